import { FormulaBuilder } from '../../model/formula-builder.js';
import { branchesOf, type Formula } from '../../model/formula.js';
import { Intervals, rangeOf } from '../../model/interval.js';
import { times } from '../../model/operators.js';
import type { ModelParts } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { substitution } from '../../model/substitution.js';
import type { Term } from '../../problem/reward-terms.js';
import type { Allowance } from '../../support/budget.js';
import { ROUNDING } from './setup.js';

/** After this many steps, any value is taken to be possible. */
const MOST_STEPS = 100;
/** More than the slack with which a computed number finds a listed value. */
const SLACK = 1e-6;

/** What is known of the states up to one step. */
interface View {
  /** Fills in the variables that can have only one value. */
  readonly fix: (formula: Formula) => Formula;
  readonly intervals: Intervals;
}

/** For each value of each variable, a step before which no policy can bring it about. */
export class Reach {
  /** By variable, then by value index. Infinity if the value never occurs. */
  readonly earliest: readonly Float64Array[];
  /** By step. The last holds for all later ones. */
  private readonly views: View[] = [];
  private readonly signature: Signature;
  private readonly builder: FormulaBuilder;

  constructor(
    { signature, initial, dynamics, actions }: ModelParts,
    private readonly meter: Allowance,
    mostWork: number,
  ) {
    this.signature = signature;
    this.builder = new FormulaBuilder(signature);
    this.earliest = signature.variables.map(({ values }) =>
      new Float64Array(values.length).fill(Infinity),
    );
    const effects = signature.variables.map(() => new Set<Formula>());
    for (const own of [dynamics, ...actions.map((action) => action.effects)])
      for (const [target, { formula }] of own) effects[target]?.add(formula);

    const unknown: View = { fix: (formula) => formula, intervals: new Intervals(signature) };
    initial!.forEach(({ formula }, variable) => this.mark(variable, formula, unknown, 0));
    const deadline = meter.work + mostWork;
    for (let step = 1; ; step++) {
      const view = this.view();
      this.views.push(view);
      if (step > MOST_STEPS || meter.work > deadline) {
        for (const steps of this.earliest)
          steps.forEach((known, index) => (steps[index] = Math.min(known, step)));
        this.views.push(unknown);
        return;
      }
      let found = 0;
      effects.forEach((formulas, variable) => {
        for (const effect of formulas) found += this.mark(variable, effect, view, step);
      });
      if (found === 0) return;
    }
  }

  /** The value indices that a variable can have. */
  valuesOf(variable: number): number[] {
    const steps = this.earliest[variable];
    return [...steps.keys()].filter((index) => steps[index] < Infinity);
  }

  /** By step, the last for all later ones: the most that some terms add up to. It may be infinite. */
  mostOf(terms: readonly Term[]): number[] {
    if (terms.length === 0) return [0];
    return this.views.map(({ fix, intervals }) =>
      terms.reduce((sum, { weight, formula }) => {
        this.charge(formula);
        const { min, max } = intervals.of(fix(formula));
        const most = times(weight, weight > 0 ? max : min);
        return sum + most + ROUNDING * Math.abs(most);
      }, 0),
    );
  }

  /** A step before which a condition cannot hold. */
  firstStepOf(condition: Formula): number {
    const first = this.views.findIndex(({ fix, intervals }) => {
      this.charge(condition);
      return intervals.truthOf(fix(condition)) !== false;
    });
    return first < 0 ? Infinity : first;
  }

  private view(): View {
    const fixed = new Map<number, number>();
    const ranges = this.earliest.map((steps, variable) => {
      const indices = this.valuesOf(variable);
      if (indices.length === 1) fixed.set(variable, indices[0]);
      const codes = indices.map((index) => this.signature.codes[variable][index]);
      this.meter.spend(10 + steps.length);
      return { ...rangeOf(codes), isWhole: codes.every(Number.isInteger) };
    });
    return {
      fix: substitution(this.builder, fixed),
      intervals: new Intervals(this.signature, (slot) => ranges[slot]),
    };
  }

  /** Marks the values that an effect may give, and counts those that are new. */
  private mark(variable: number, effect: Formula, { fix, intervals }: View, step: number): number {
    const steps = this.earliest[variable];
    if (!steps.includes(Infinity)) return 0;
    this.charge(effect);
    let found = 0;
    const endings = new Set([fix(effect)]);
    for (const ending of endings) {
      const branches =
        ending.kind === 'chance' ? ending.outcomes.map(({ value }) => value) : branchesOf(ending);
      for (const branch of branches) endings.add(branch);
      if (branches.length > 0) continue;
      const { min, max } = intervals.of(ending);
      this.meter.spend(1 + steps.length / 8);
      this.signature.codes[variable].forEach((code, index) => {
        if (steps[index] < Infinity || code < min - SLACK || code > max + SLACK) return;
        steps[index] = step;
        found++;
      });
    }
    return found;
  }

  private charge({ cost }: Formula): void {
    this.meter.spend(10 * Math.min(cost, 10_000));
  }
}
