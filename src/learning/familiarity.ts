import type { FormulaBuilder } from '../model/formula-builder.js';
import type { Formula } from '../model/formula.js';
import type { Forest, Subject } from './forest.js';
import { NO_TEST, type Node } from './induction/incremental-tree.js';

const LEAST_KNOWN_VISITS = 30;
const VISITS_PER_VALUE = 5;

export function defaultKnownVisits(sizes: ArrayLike<number>): number {
  return Math.max(LEAST_KNOWN_VISITS, VISITS_PER_VALUE * Math.max(...Array.from(sizes)));
}

/**
 * Tells what is known. A state and action is known when each leaf that it falls in has enough visits.
 * A leaf may be large only because its tree has not split yet, so it speaks for a state only if a
 * share of those visits had each of the state's values.
 */
export class Familiarity {
  private readonly visitsPerValue: number;

  constructor(
    private readonly forest: Forest,
    private readonly sizes: Int32Array,
    private readonly visits: number = defaultKnownVisits(sizes),
  ) {
    this.visitsPerValue = Math.ceil((VISITS_PER_VALUE * visits) / defaultKnownVisits(sizes));
  }

  /** The least share of the visits needed that any leaf has: 1 or more if the pair is known. */
  of(state: Int32Array, action: number): number {
    let least = Infinity;
    for (const { tree, columns } of this.subjectsOf(action)) {
      let node = tree.root;
      while (this.testsPresent(node, columns)) node = node.children[state[node.test] ?? action];
      least = Math.min(least, node.tally.count / this.visits);
      for (let variable = 0; variable < state.length; variable++) {
        const count = node.tally.countIn(tree.rowOf(variable, state[variable]));
        least = Math.min(least, count / this.visitsPerValue);
      }
    }
    return least;
  }

  /** Holds in the states where the action is known. */
  formula(formulas: FormulaBuilder, action: number): Formula {
    const { sizes } = this;
    const conditions = this.subjectsOf(action).map(({ tree, columns }) => {
      const within = (node: Node, decided: readonly number[]): Formula => {
        if (node.tally.count < this.visits) return formulas.number(0);
        if (this.testsPresent(node, columns)) {
          if (node.test === sizes.length) return within(node.children[action], decided);
          const children = node.children.slice(0, -1);
          return formulas.switch(
            node.test,
            children.map((child) => within(child, [...decided, node.test])),
          );
        }
        const open = [...sizes.keys()].filter((variable) => !decided.includes(variable));
        const isSeen = (variable: number): Formula[] =>
          Array.from({ length: sizes[variable] }, (_, value) =>
            formulas.number(
              Number(node.tally.countIn(tree.rowOf(variable, value)) >= this.visitsPerValue),
            ),
          );
        return formulas.binary(
          '&&',
          open.map((variable) => formulas.switch(variable, isSeen(variable))),
        );
      };
      return within(tree.root, []);
    });
    return formulas.binary('&&', [...new Set(conditions)]);
  }

  /** The share of the leaves of an action's effects that have enough visits. */
  knownShare(action: number): number {
    const leavesOf = (node: Node): Node[] =>
      node.test === NO_TEST ? [node] : node.children.slice(0, -1).flatMap(leavesOf);
    const leaves = this.forest.effects[action].flatMap(({ tree }) => leavesOf(tree.root));
    const occupied = leaves.filter(({ tally }) => tally.count > 0);
    return (
      occupied.filter(({ tally }) => tally.count >= this.visits).length /
      Math.max(occupied.length, 1)
    );
  }

  private subjectsOf(action: number): Subject[] {
    return [...this.forest.effects[action], this.forest.reward];
  }

  /** A test of a next value cannot be followed beforehand, so its node counts as one leaf. */
  private testsPresent({ test }: Node, columns: readonly number[]): boolean {
    return (
      test !== NO_TEST && (test < this.sizes.length || columns[test] === this.forest.actionColumn)
    );
  }
}
