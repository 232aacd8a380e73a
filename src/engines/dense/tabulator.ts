import type { Meter } from '../../support/meter.js';
import { type Formula, slotsOf } from '../../model/formula.js';
import { stridesOf } from '../../policy/tables.js';
import type { Action, Problem } from '../../problem/problem.js';
import type { Term } from '../../problem/reward-terms.js';
import { Stepper } from '../../problem/stepper.js';
import { cellsOf, offsetsOf } from './blocking.js';
import { ancestorsOf } from '../../model/step.js';

/** A function of a few present variables, with `layers` numbers for each of their states. */
interface Factor {
  readonly variables: readonly number[];
  readonly layers: number;
  readonly entries: Float64Array;
}

/** The present variables on which a formula depends, also through the outcomes that it reads. */
export function supportOf({ signature }: Problem, formula: Formula, action?: Action): number[] {
  const targets = action ? ancestorsOf(signature, action, formula) : [];
  const formulas = [formula, ...targets.map((target) => action!.effects.get(target)!.formula)];
  return [...new Set(formulas.flatMap(slotsOf))].filter((slot) => signature.targetOf(slot) < 0);
}

/** Evaluates each formula only over the variables that it reads, and spreads the result from there. */
export class Tabulator {
  private readonly stepper: Stepper;
  private readonly sizes: Int32Array;

  constructor(
    private readonly problem: Problem,
    private readonly meter: Meter,
  ) {
    this.stepper = new Stepper(problem, () => meter.spend(1));
    this.sizes = problem.signature.space.sizes;
  }

  /** A layer for each value of the slot: the probability that the effect puts it there. */
  probabilities(effect: Formula, slot: number): Factor {
    const { evaluator } = this.stepper;
    const layers = this.problem.signature.sizes[slot];
    return this.tabulate(slotsOf(effect), layers, (entries, at) => {
      const { indices, probabilities } = evaluator.lottery(effect, slot);
      for (let i = 0; i < indices.length; i++) entries[at + indices[i]] = probabilities[i];
    });
  }

  truth(formula: Formula): Factor {
    return this.tabulate(slotsOf(formula), 1, (entries, at) => {
      entries[at] = Number(this.stepper.evaluator.holds(formula));
    });
  }

  /** Adds the expectation of some terms to a table over all variables, which are in this order. */
  addTerms(
    table: Float64Array,
    order: readonly number[],
    terms: readonly Term[],
    action?: Action,
  ): void {
    for (const term of terms) {
      const alone = action && { ...action, reward: [term] };
      const factor = this.tabulate(
        supportOf(this.problem, term.formula, action),
        1,
        (entries, at) => {
          entries[at] = alone ? this.stepper.reward(alone) : this.stepper.sum([term]);
        },
      );
      const offsets = this.offsets(factor, order);
      for (let cell = 0; cell < offsets.length; cell++)
        table[cell] += factor.entries[offsets[cell]];
    }
  }

  /** For each cell of a table in this order, where the factor has its first layer. */
  offsets({ variables, layers }: Factor, order: readonly number[]): Int32Array {
    const strides = stridesOf(this.sizes, variables).map((stride) => stride * layers);
    this.meter.spend(cellsOf(this.sizes, order) / 8);
    return offsetsOf(this.sizes, order, strides);
  }

  private tabulate(
    variables: readonly number[],
    layers: number,
    fill: (entries: Float64Array, at: number) => void,
  ): Factor {
    const { evaluator } = this.stepper;
    const entries = new Float64Array(layers * cellsOf(this.sizes, variables));
    for (const variable of variables) evaluator.set(variable, 0);
    for (let at = 0; at < entries.length; at += layers) {
      fill(entries, at);
      for (let position = variables.length - 1; position >= 0; position--) {
        const variable = variables[position];
        evaluator.set(variable, (evaluator.slots[variable] + 1) % this.sizes[variable]);
        if (evaluator.slots[variable] !== 0) break;
      }
      this.meter.spend(2);
    }
    return { variables, layers, entries };
  }
}
