import type { FlatGraph } from '../../graph/flat-graph.js';
import { type Tree, Trees } from '../../graph/trees.js';
import { kindOf, type Variable } from '../../model/variable.js';

/** A state, by value indices, and the class or the number that a tree should give it. */
export interface Example {
  readonly state: Int32Array;
  readonly target: number;
}

/** Few enough to take in at a glance. */
const MOST_LEAVES = 16;
/** A test must remove this share of the whole impurity, or it would mostly fit noise. */
const LEAST_GAIN = 0.004;

interface Test {
  readonly variable: number;
  readonly passes: (index: number) => boolean;
  readonly gain: number;
}

interface Node {
  readonly examples: readonly Example[];
  readonly test?: Test;
  children?: readonly [passing: Node, failing: Node];
}

/**
 * A small tree, grown by the best test first (CART: Breiman, Friedman, Olshen and Stone, 1984).
 * @param examples At least one.
 */
export function fitTree(
  variables: readonly Variable[],
  examples: readonly Example[],
  kind: 'classes' | 'numbers',
): FlatGraph {
  const nodeOf = (own: readonly Example[]): Node => ({
    examples: own,
    test: bestTest(variables, own, kind),
  });
  const root = nodeOf(examples);
  const least = LEAST_GAIN * new Tally(kind, examples).impurity;
  const leaves = [root];
  while (leaves.length < MOST_LEAVES) {
    leaves.sort((a, b) => (b.test?.gain ?? 0) - (a.test?.gain ?? 0));
    const [{ test, examples: own }] = leaves;
    if (!test || test.gain <= least) break;
    const side = (isPassing: boolean): Node =>
      nodeOf(own.filter(({ state }) => test.passes(state[test.variable]) === isPassing));
    leaves.push(...(leaves.shift()!.children = [side(true), side(false)]));
  }

  const trees = new Trees(Int32Array.from(variables, ({ values }) => values.length));
  const treeOf = ({ examples: own, test, children }: Node): Tree => {
    if (!children) return trees.constant(new Tally(kind, own).typical);
    const [passing, failing] = children.map(treeOf);
    const { variable, passes } = test!;
    return trees.branch(
      variable,
      variables[variable].values.map((_, index) => (passes(index) ? passing : failing)),
    );
  };
  return trees.freeze(treeOf(root));
}

/** A threshold on a number, or else one value against the others. */
function bestTest(
  variables: readonly Variable[],
  examples: readonly Example[],
  kind: Tally['kind'],
): Test | undefined {
  const whole = new Tally(kind, examples);
  const { impurity } = whole;
  let best: Test | undefined;
  variables.forEach((declared, variable) => {
    const isOrdered = kindOf(declared) !== 'label';
    const groups: Example[][] = [];
    for (const example of examples) (groups[example.state[variable]] ??= []).push(example);
    const [passing, failing] = [new Tally(kind), whole.copy()];
    groups.forEach((group, index) => {
      passing.take(group, failing);
      const gain = impurity - passing.impurity - failing.impurity;
      if (failing.count > 0 && gain > (best?.gain ?? 0))
        best = { variable, gain, passes: (at) => (isOrdered ? at <= index : at === index) };
      if (!isOrdered) failing.take(group, passing);
    });
  });
  return best;
}

/** Sums over some examples. The Gini impurity of classes is the variance of their indicators. */
class Tally {
  count = 0;
  /** By class: its examples. For numbers: their sum alone. */
  private sums: number[] = [];
  private squares = 0;

  constructor(
    readonly kind: 'classes' | 'numbers',
    examples: readonly Example[] = [],
  ) {
    for (const { target } of examples) this.add(target, 1);
  }

  /** Times the count. */
  get impurity(): number {
    const { count, sums, squares } = this;
    return count && squares - sums.reduce((total, sum) => total + sum * sum, 0) / count;
  }

  /** The commonest class, or the mean. */
  get typical(): number {
    const { sums } = this;
    if (this.kind === 'numbers') return sums[0] / this.count;
    return sums.indexOf(sums.reduce((most, sum) => Math.max(most, sum)));
  }

  copy(): Tally {
    return Object.assign(new Tally(this.kind), this, { sums: this.sums.slice() });
  }

  take(examples: readonly Example[], from: Tally): void {
    for (const { target } of examples) {
      this.add(target, 1);
      from.add(target, -1);
    }
  }

  private add(target: number, times: number): void {
    const isClass = this.kind === 'classes';
    const place = isClass ? target : 0;
    const amount = isClass ? 1 : target;
    this.count += times;
    this.sums[place] = (this.sums[place] ?? 0) + times * amount;
    this.squares += times * amount * amount;
  }
}
