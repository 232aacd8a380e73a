// What a report hands to its own script, as JSON.
import type { FormulaRecord } from '../../formats/policy/formula-record.js';
import type { JsonObject } from '../../formats/policy/layout.js';
import type { ActionSchema } from '../../model/decision.js';
import type { Variable } from '../../model/variable.js';

export interface PageData {
  readonly variables: readonly Variable[];
  /** Absent if the policy is too large for the file. */
  readonly policy?: PackedPolicy;
  /** The text of its file, in place of `policy` and `convergence`. */
  readonly anytimePolicy?: string;
  readonly convergence?: readonly ConvergencePoint[];
  readonly forecast?: ForecastCharts;
  /** Present if the page is to plot `policy`, in place of a decision diagram. */
  readonly plot?: PagePlot;
}

export interface PagePlot {
  /** The positions of the first axes' variables. The steps left come after the last variable. */
  readonly axes: readonly number[];
  readonly declaredActions?: readonly ActionSchema[];
}

export interface PackedPolicy {
  readonly actions: readonly string[];
  readonly actionSets: readonly (readonly number[])[];
  readonly horizon?: number;
  readonly graphs: readonly PackedGraph[];
  /** An index into `graphs`, like the numbers in a stage. */
  readonly planned?: number;
  /** The states that are worth minus infinity. */
  readonly lost?: number;
  /** For the average objective: the graph of the gain, and a bound on its error. */
  readonly gain?: { readonly graph: number; readonly error: number };
  /** From the last stage of the policy backwards, as far as there is room. */
  readonly stages: readonly PackedStage[];
  /** Of the whole policy. */
  readonly stageCount: number;
  /** The values with no steps left, where the model's `finalReward` is better read from a graph. */
  readonly finalValue?: number;
  /** Absent if there is no room for it, and then no action has a value. */
  readonly model?: PackedModel;
}

export interface PackedGraph {
  readonly cells: JsonObject;
  readonly leaves: JsonObject;
  readonly root: number;
}

export interface PackedStage {
  /** The states that it holds for, if those are not all the planned ones. */
  readonly covered?: number;
  readonly choice: number;
  readonly ties?: readonly number[];
  readonly value?: number;
}

/** Enough of a model to look one step ahead. A formula is an index into `formulas`. */
export interface PackedModel {
  readonly draws: readonly Variable[];
  readonly discount: number;
  /** The horizon, if formulas read the step. */
  readonly stepCount?: number;
  readonly finalReward?: number;
  readonly labels: readonly string[];
  readonly formulas: readonly FormulaRecord[];
  /** Paid whichever action is taken. */
  readonly reward: readonly PackedTerm[];
  readonly actions: readonly PackedAction[];
}

export type PackedTerm = readonly [weight: number, formula: number];

export interface PackedAction {
  readonly when?: number;
  readonly reward: readonly PackedTerm[];
  readonly effects: readonly (readonly [target: number, formula: number])[];
  readonly coupled: readonly number[];
}

export interface ConvergencePoint {
  readonly backup: number;
  readonly residual: number | null;
  readonly errorBound: number | null;
}

export interface ForecastCharts {
  /** The step of each point in the charts of variables. */
  readonly steps: readonly number[];
  readonly rewards: readonly { readonly step: number; readonly reward: number }[];
  readonly variables: readonly VariableChart[];
}

/** Shares of a whole for a variable with few values; a mean and a range for one with many numbers. */
export interface VariableChart {
  readonly name: string;
  readonly kind: 'shares' | 'range';
  readonly isOrdered: boolean;
  /** For a range: the mean, the lower end and the upper end. */
  readonly series: readonly { readonly label: string; readonly points: readonly number[] }[];
}
