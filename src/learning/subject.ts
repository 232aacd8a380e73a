import type { IncrementalTree } from './induction/incremental-tree.js';

/** The class of a next value that is the present one. */
export const UNCHANGED = -1;

/** One thing that is learned. Its attributes are columns of a `Forest`. */
export interface Subject {
  readonly tree: IncrementalTree;
  readonly columns: readonly number[];
  readonly outcomeOf: (id: number) => number;
  /** The examples in which something happened. */
  events: number;
  /** How often the same inputs gave the same outcome again, and whether they ever gave another. */
  repeats: number;
  isNoisy: boolean;
}

/**
 * What one action does to one variable. If it mostly leaves a variable of many values alone, a tree
 * of next values must learn the exceptions anew for each value, where a tree of changes learns them
 * once; for a variable that is reset it is the other way round. So both are grown.
 */
export class Effect {
  /** As of the last update. */
  best: Subject;

  constructor(
    readonly byValue: Subject,
    readonly byChange?: Subject,
  ) {
    this.best = byValue;
  }

  update(): Subject {
    const { byValue, byChange } = this;
    byValue.tree.update();
    byChange?.tree.update();
    this.best = byChange && costOf(byChange.tree) <= costOf(byValue.tree) ? byChange : byValue;
    return this.best;
  }
}

/** The Bayesian information criterion, for each example. */
function costOf(tree: IncrementalTree): number {
  const { count } = tree.root.tally;
  let cost = 0;
  for (const leaf of tree.leaves()) {
    for (const [, share] of leaf.shares())
      cost += Math.log(count) / 2 - leaf.count * share * Math.log(share);
  }
  return cost / Math.max(count, 1);
}
