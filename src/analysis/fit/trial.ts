import { Model } from '../../model/model.js';
import { DivergenceError } from '../../planning/objectives/cycle-errors.js';
import { type QFunction, Solution } from '../solution.js';
import type { AnalysisContext } from '../analysis-context.js';
import type { Inequality } from './linear-program.js';
import { significant } from '../../support/numbers.js';

/** A preference, by indices. */
export interface EncodedPreference {
  readonly state: Int32Array;
  readonly action: number;
}

/** By allowed action: what it is worth in one state, as a linear function of the factors. */
interface Lines {
  /** Without the actions that are worth minus infinity. */
  readonly values: ReadonlyMap<number, Inequality>;
  /** Present for the average objective. */
  readonly gains?: ReadonlyMap<number, Inequality>;
}

/** A fitted weight is rounded to this many digits, and a preferred action must lead by more. */
const DIGITS = 7;
const RELATIVE_MARGIN = 1e-5;

/** The goals that can be fitted. A weight of 0 has no sign to keep but its own. */
export function freeWeights(model: Model): number[] {
  return model.parts.goals.map(({ weight }) => weight).filter((weight) => weight !== 0);
}

/** One set of weights, planned. Under its policy, the value of an action is linear in the weights. */
export class Trial {
  readonly model: Model;
  /** By preference. */
  readonly areMet: readonly boolean[];
  /** The sum of the changes of the weights. */
  readonly distance: number;
  private readonly factors: readonly number[];
  private readonly margin: number;
  /** By goal: how much of a difference between two slopes may be error. */
  private readonly noise: readonly number[];
  /** By preference. */
  private readonly lines: readonly Lines[];

  constructor(
    analysis: AnalysisContext,
    original: Model,
    private readonly preferences: readonly EncodedPreference[],
    factors: readonly number[],
  ) {
    const weights = freeWeights(original);
    this.model = reweighed(original, factors);
    const fitted = freeWeights(this.model);
    this.factors = fitted.map((weight, goal) => weight / weights[goal]);
    this.distance = fitted.reduce((sum, weight, goal) => sum + Math.abs(weight - weights[goal]), 0);

    const solution = new Solution(analysis, this.model);
    const { policy } = solution;
    this.areMet = preferences.map(({ state, action }) =>
      policy.actions(policy.space.decode(state)).includes(policy.actionNames[action]),
    );
    const parts = solution.rewardParts.filter(({ weight }) => weight !== 0);
    const qFunctions = parts
      .filter(({ goal }) => goal)
      .map((part) => {
        const qFunction = solution.qFunctionOf(part);
        if (qFunction) return qFunction;
        throw new DivergenceError(
          `The goal "${part.name}" has no finite sum of its own on a run that never ends, so its weight cannot be fitted. ` +
            'Give a horizon or a discount below 1, or use --objective shortest-path or average.',
          { file: original.parts.file },
        );
      });
    this.noise = qFunctions.map(
      ({ errorBound }, goal) =>
        2 * Math.abs(weights[goal]) * (errorBound ?? solution.epsilon / 100),
    );
    let magnitude = 0;
    const linesOf = (read: (of: QFunction) => Map<number, number>): Map<number, Inequality> => {
      const byGoal = qFunctions.map(read);
      const lines = new Map<number, Inequality>();
      for (const [action, total] of read(solution.qFunction)) {
        if (total === -Infinity) continue;
        const slopes = byGoal.map((values, goal) => weights[goal] * values.get(action)!);
        const ofGoals = slopes.map((slope, goal) => slope * this.factors[goal]);
        const rest = ofGoals.reduce((left, part) => left - part, total);
        magnitude = Math.max(magnitude, ...ofGoals.map(Math.abs));
        lines.set(action, { slopes, constant: parts.length > qFunctions.length ? rest : 0 });
      }
      return lines;
    };
    this.lines = preferences.map(({ state }) => ({
      values: linesOf(({ at }) => at(state)),
      gains: solution.qFunction.gainsAt && linesOf(({ gainsAt }) => gainsAt!(state)),
    }));
    this.margin = Math.max(10 * solution.epsilon, RELATIVE_MARGIN * magnitude);
  }

  /**
   * What it takes for one preference to be met if this policy follows it. No policy earns more than the
   * optimal one, so each other action must lose under the policy of every trial.
   */
  inequalities(preference: number, trials: readonly Trial[]): Inequality[] {
    const { action } = this.preferences[preference];
    const { values, gains } = this.lines[preference];
    if (gains) {
      // Biases under different policies cannot be compared, and they decide only among equal gains.
      return [...gains.keys()].flatMap((other) => {
        const lines = values.has(action) && values.has(other) ? values : gains;
        return other === action ? [] : this.leading(lines.get(action)!, lines.get(other)!, this);
      });
    }
    const own = values.get(action);
    // No weights make up for minus infinity.
    if (!own) return [{ slopes: this.factors.map(() => 0), constant: -1 }];
    return trials.flatMap((trial) =>
      [...trial.lines[preference].values].flatMap(([other, rival]) =>
        other === action ? [] : this.leading(own, rival, trial),
      ),
    );
  }

  /** @param trial The one that the rival's line is from. */
  private leading(own: Inequality, rival: Inequality, trial: Trial): Inequality {
    const slopes = own.slopes.map((slope, goal) => {
      const difference = slope - rival.slopes[goal];
      return Math.abs(difference) > Math.max(this.noise[goal], trial.noise[goal]) ? difference : 0;
    });
    const lead = own.constant - rival.constant;
    // An action that amounts to the same can only be tied with.
    const isTied = slopes.every((slope) => slope === 0);
    return { slopes, constant: lead + (trial === this && !isTied ? -1 : 0.1) * this.margin };
  }
}

function reweighed({ parts, warnings }: Model, factors: readonly number[]): Model {
  let free = 0;
  const goals = parts.goals.map((goal) => {
    const factor = goal.weight === 0 ? 1 : factors[free++];
    return factor === 1 ? goal : { ...goal, weight: significant(goal.weight * factor, DIGITS) };
  });
  return new Model({ ...parts, goals }, warnings);
}
