import type { FlatGraph } from '../graph/flat-graph.js';
import { numbersOf, withNumbers } from './contents.js';
import type { Stage, StateFunction } from './policy-data.js';

/**
 * Stages that repeat the decisions of one period of earlier stages, while the values grow by the same
 * amounts in each period, but for the discount. A long horizon is mostly such a run.
 */
export class SteadyRun {
  readonly stages: SteadyStage[] = [];

  /**
   * @param before The period that precedes the run.
   * @param growths For each of those stages: what the first period adds to the numbers of its values.
   */
  constructor(
    before: readonly Stage[],
    readonly growths: readonly Float64Array[],
    count: number,
    discount: number,
  ) {
    const period = before.length;
    const weights = growthWeights(discount, period, count);
    const phases = before.map(({ value, choice, ties, covered }, at) => ({
      base: { value, choice, ties, covered },
      growth: withNumbers(value, growths[at]),
      run: this,
    }));
    for (let at = 0; at < count; at++)
      this.stages.push(new SteadyStage(phases[at % period], weights[Math.floor(at / period)]));
  }
}

interface Phase {
  readonly base: Stage;
  readonly growth: StateFunction;
  readonly run: SteadyRun;
}

/** It stores no values of its own. */
export class SteadyStage implements Stage {
  readonly choice: StateFunction;
  readonly ties?: readonly StateFunction[];
  readonly covered?: FlatGraph;

  constructor(
    readonly phase: Phase,
    private readonly weight: number,
  ) {
    this.choice = phase.base.choice;
    this.ties = phase.base.ties;
    this.covered = phase.base.covered;
  }

  /** Made anew each time. */
  get value(): StateFunction {
    const { base, growth } = this.phase;
    const [start, step] = [numbersOf(base.value), numbersOf(growth)];
    const numbers = new Float64Array(start.length);
    for (let at = 0; at < numbers.length; at++) numbers[at] = start[at] + this.weight * step[at];
    return withNumbers(base.value, numbers);
  }

  valueAt(state: ArrayLike<number>): number {
    const { base, growth } = this.phase;
    return base.value.at(state) + this.weight * growth.at(state);
  }
}

/**
 * For each period of `count` stages: 1, 1 + q, 1 + q + q², …, where q is the discount over a period.
 * It only adds and multiplies, which gives the same bits on every machine.
 */
export function growthWeights(discount: number, period: number, count: number): Float64Array {
  let ratio = 1;
  for (let step = 0; step < period; step++) ratio *= discount;
  const weights = new Float64Array(Math.ceil(count / period));
  for (let at = 0, weight = 0; at < weights.length; at++) weights[at] = weight = 1 + ratio * weight;
  return weights;
}
