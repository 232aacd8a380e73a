import { slotsOf } from '../../model/formula.js';
import type { ConditionedAction } from './conditioning.js';

/** Sets of variables are the bits of an integer. */
export const MOST_DENSE_VARIABLES = 30;

export interface Elimination {
  /** The variables whose next values are summed out, first to last. */
  readonly order: readonly number[];
  /** By variable: the set of variables whose present value its effects read. */
  readonly parents: readonly number[];
  /** The products in one backup. */
  readonly products: number;
}

interface Prefix {
  readonly order: readonly number[];
  readonly summed: number;
  readonly read: number;
  /** By conditioned action: those with one number have had the same effects, and share their sums. */
  readonly groups: readonly number[];
  readonly products: number;
  /** The products so far, and a guess at those to come. */
  readonly score: number;
}

/** A beam search for the order that keeps the tables small and lets actions share sums for long. */
export function eliminationOrder(
  sizes: Int32Array,
  conditionings: readonly ConditionedAction[],
  beam: number,
): Elimination {
  const variables = [...sizes.keys()];
  const distinct = variables.map((at) => [
    ...new Set(conditionings.map(({ effects }) => effects[at])),
  ]);
  const kinds = variables.map((at) =>
    conditionings.map(({ effects }) => distinct[at].indexOf(effects[at])),
  );
  const parents = distinct.map((effects) =>
    effects.flatMap(slotsOf).reduce((set, slot) => set | (1 << slot), 0),
  );
  const sizeOf = (set: number): number => {
    let size = 1;
    for (let at = 0; at < sizes.length; at++) if ((set >> at) & 1) size *= sizes[at];
    return size;
  };
  const extend = (prefix: Prefix, variable: number): Prefix => {
    const summed = prefix.summed | (1 << variable);
    const read = prefix.read | parents[variable];
    const numbers = new Map<number, number>();
    const groups = prefix.groups.map((group, conditioning) => {
      const key = group * conditionings.length + kinds[variable][conditioning];
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      return numbers.get(key)!;
    });
    const cells = numbers.size * sizeOf(~summed) * sizeOf(read);
    const products = prefix.products + cells * sizes[variable];
    return {
      order: [...prefix.order, variable],
      summed,
      read,
      groups,
      products,
      score: products + 4 * cells,
    };
  };

  let prefixes: Prefix[] = [
    { order: [], summed: 0, read: 0, groups: conditionings.map(() => 0), products: 0, score: 0 },
  ];
  for (let depth = 0; depth < variables.length; depth++) {
    const bySet = new Map<number, Prefix>();
    for (const prefix of prefixes) {
      for (const variable of variables) {
        if ((prefix.summed >> variable) & 1) continue;
        const longer = extend(prefix, variable);
        if (longer.score < (bySet.get(longer.summed)?.score ?? Infinity))
          bySet.set(longer.summed, longer);
      }
    }
    prefixes = [...bySet.values()].sort((a, b) => a.score - b.score).slice(0, beam);
  }
  return { order: prefixes[0].order, parents, products: prefixes[0].products };
}
