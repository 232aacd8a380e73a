import { type Range, rangeOf } from '../../model/interval.js';
import type { Merged } from '../operator-strategy.js';

/** What the strategies have in common whose value function is an array, an entry for each state. */
export abstract class TableStrategy {
  readonly engine = 'table';

  distance(next: Float64Array, previous: Float64Array): Range {
    let min = Infinity;
    let max = -Infinity;
    for (let state = 0; state < next.length; state++) {
      const change = next[state] - previous[state];
      if (change < min) min = change;
      if (change > max) max = change;
    }
    return { min, max };
  }

  range(value: Float64Array): Range {
    return rangeOf(value);
  }

  size(value: Float64Array): number {
    return value.length;
  }

  combine(
    f: Float64Array,
    g: Float64Array,
    combine: (a: number, b: number) => number,
  ): Float64Array {
    return f.map((value, state) => combine(value, g[state]));
  }

  reorganise(value: Float64Array): Float64Array {
    return value;
  }

  /** Equal values take no less room in a table. */
  merge(value: Float64Array): Merged<Float64Array> {
    return { value, error: 0 };
  }
}
