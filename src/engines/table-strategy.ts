import { functionOf } from '../model/evaluator.js';
import type { Formula } from '../model/formula.js';
import type { Range } from '../model/interval.js';
import type { StateFunction } from '../policy/policy-data.js';
import type { Problem } from '../problem/problem.js';
import type { Merged } from './operator-strategy.js';

/** What the strategies have in common whose value function is an array, an entry for each state. */
export abstract class TableStrategy {
  readonly engine = 'table';
  protected abstract readonly problem: Problem;

  abstract load(f: Pick<StateFunction, 'at'>): Float64Array;

  tabulate(formula: Formula): Float64Array {
    return this.load(functionOf(this.problem.signature, formula));
  }

  distance(next: Float64Array, previous: Float64Array): Range {
    return this.extremes(next, previous);
  }

  range(value: Float64Array): Range {
    return this.extremes(value);
  }

  size(value: Float64Array): number {
    return value.length;
  }

  combine(
    f: Float64Array,
    g: Float64Array,
    combine: (a: number, b: number) => number,
  ): Float64Array {
    const result = new Float64Array(f.length);
    for (let state = 0; state < f.length; state++) result[state] = combine(f[state], g[state]);
    return result;
  }

  reorganise(value: Float64Array): Float64Array {
    return value;
  }

  /** Equal values take no less room in a table. */
  merge(value: Float64Array): Merged<Float64Array> {
    return { value, error: 0 };
  }

  /** The least and the greatest of `f`, or of `f − g`. */
  protected abstract extremes(f: Float64Array, g?: Float64Array): Range;
}
