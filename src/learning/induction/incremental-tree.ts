import { type Examples, IdList } from './examples.js';
import { idleAttributes } from './relevance.js';
import type { SplitTest } from './split-tests.js';
import {
  bestTest,
  branchOf,
  type Candidate,
  candidateOn,
  isSameTest,
  type Test,
  widthOf,
} from './tests.js';
import { Tally } from './tally.js';

/** A smaller tree has hardly split on chance. */
const LEAVES_WORTH_ELIMINATING = 6;
/** Idle attributes are sought again when the examples have grown by this factor. */
const ELIMINATION_GROWTH = 1.25;

interface TreeSettings {
  readonly examples: Examples;
  /** By attribute: its column in the examples, where -1 is a missing value, and its size. */
  readonly columns: readonly number[];
  readonly sizes: readonly number[];
  readonly outcomeOf: (id: number) => number;
  readonly test: SplitTest;
  /** The chance that a node is split although no attribute matters. */
  readonly significance: number;
}

export interface Node {
  tally: Tally;
  /** Absent in a leaf. */
  test?: Test;
  /** By branch; the examples that lack the value wait in one more child, which is never split. */
  children: Node[];
  examples?: IdList;
  isStale: boolean;
  /** By attribute: its best test here, if that is significant. */
  candidates?: readonly (Candidate | undefined)[];
}

/** A learned function. A branch that no example has taken is undefined; a diagram shares its parts. */
export type Shape = { readonly count: number } & (
  | { readonly attribute: number; readonly children: readonly (Shape | undefined)[] }
  | { readonly tally: Tally }
);

/**
 * Utgoff's incremental tree induction. Every node keeps a tally and every leaf its examples. An
 * example marks its path stale; `update` revisits only stale nodes, and installs a better test by
 * transposing subtrees. The result is the tree that the same examples give in one batch.
 */
export class IncrementalTree {
  root: Node;
  /** How often a test was installed by transposing, and how many examples were ever sorted again. */
  readonly effort = { transpositions: 0, examplesMoved: 0 };
  protected sizes: readonly number[];
  private firstRows: number[] = [];
  private rowCount = 0;
  private readonly rows: Int32Array;
  private origin?: number;
  private isNoiseless = false;
  private idle: readonly number[] = [];
  private eliminatedAt = 0;
  private nextElimination = 0;

  constructor(protected readonly settings: TreeSettings) {
    this.sizes = settings.sizes;
    this.rows = new Int32Array(1 + settings.columns.length);
    this.layOutRows();
    this.root = this.newLeaf();
  }

  /** The row of a tally for an attribute's value, which may be missing. */
  rowOf(attribute: number, value: number): number {
    return this.firstRows[attribute] + value;
  }

  add(id: number): void {
    const outcome = this.settings.outcomeOf(id);
    if (this.settings.test === 'least-squares' && this.origin === undefined) {
      this.origin = outcome;
      this.root = this.newLeaf();
    }
    const rows = this.rowsOf(id);
    for (let node = this.root; ; node = this.childFor(node, id)) {
      node.tally.add(rows, outcome);
      node.isStale = true;
      node.candidates = undefined;
      if (node.examples) return node.examples.push(id);
    }
  }

  /** Makes room for values that have appeared late. */
  widen(sizes: readonly number[]): void {
    this.sizes = [...sizes];
    this.layOutRows();
    const recount = (node: Node): Tally => {
      node.tally = this.newTally();
      for (const id of node.examples?.view() ?? [])
        node.tally.add(this.rowsOf(id), this.settings.outcomeOf(id));
      while (node.test && node.children.length <= widthOf(node.test, sizes)) {
        node.children.splice(-1, 0, this.newLeaf());
      }
      for (const child of node.children) node.tally.absorb(recount(child));
      return node.tally;
    };
    recount(this.root);
  }

  /** Where equal inputs always give equal outcomes, one exception is reason enough to split. */
  assumeNoiseless(isNoiseless: boolean): void {
    if (isNoiseless === this.isNoiseless) return;
    this.isNoiseless = isNoiseless;
    this.nextElimination = 0;
    this.ignore([]);
  }

  update(): void {
    if (!this.root.isStale) return;
    const { count } = this.root.tally;
    this.restructure();
    if (!this.isNoiseless) return;
    const leaves = this.leaves();
    if (this.idle.length > 0 && leaves.some(({ isPure }) => !isPure) && count > this.eliminatedAt) {
      this.ignore([]);
      this.nextElimination = 0;
      return this.update();
    }
    if (count < this.nextElimination || leaves.length < LEAVES_WORTH_ELIMINATING) return;
    this.eliminatedAt = count;
    this.nextElimination = ELIMINATION_GROWTH * count;
    const strengths = this.candidatesAt(this.root).map((candidate) => candidate?.strength ?? -1);
    const suspects = [...strengths.keys()].sort((a, b) => strengths[a] - strengths[b]);
    const before = this.idle;
    this.ignore(idleAttributes(this.settings, examplesUnder(this.root).view(), suspects));
    this.restructure();
    if (this.leaves().length <= leaves.length) return;
    this.ignore(before);
    this.restructure();
  }

  /** Those that have examples, as of the last update. */
  leaves(node: Node = this.root): Tally[] {
    if (node.test) return node.children.slice(0, -1).flatMap((child) => this.leaves(child));
    return node.tally.count > 0 ? [node.tally] : [];
  }

  /** As of the last update; undefined without any example. */
  shape(): Shape | undefined {
    const shapeOf = ({ tally, test, children }: Node): Shape | undefined => {
      if (tally.count === 0) return undefined;
      if (!test) return { tally, count: tally.count };
      const branches = children.slice(0, -1).map(shapeOf);
      const byValue = Array.from(
        { length: this.sizes[test.attribute] },
        (_, value) => branches[branchOf(test, value)],
      );
      return { attribute: test.attribute, children: byValue, count: tally.count };
    };
    return shapeOf(this.root);
  }

  protected restructure(): void {
    const revisit = (node: Node): void => {
      if (!node.isStale) return;
      this.install(node, bestTest(this.candidatesAt(node)));
      node.children.slice(0, -1).forEach(revisit);
      node.isStale = false;
    };
    revisit(this.root);
  }

  protected candidatesAt(node: Node, isWholeOnly = false): readonly (Candidate | undefined)[] {
    const { test, significance } = this.settings;
    const level = this.isNoiseless ? 1 : significance / this.sizes.length;
    return (node.candidates ??= this.sizes.map((size, attribute) => {
      const rows = {
        attribute,
        attributeCount: this.sizes.length,
        start: this.firstRows[attribute],
        size,
      };
      return node.tally.isPure || this.idle.includes(attribute)
        ? undefined
        : candidateOn(node.tally, rows, test, level, isWholeOnly);
    }));
  }

  protected install(node: Node, test: Test | undefined): void {
    if (isSameTest(node.test, test)) return;
    if (!test) this.collapse(node);
    else if (node.examples) this.split(node, test);
    else this.transpose(node, test);
    node.test = test;
    node.isStale = true;
  }

  protected newTally(): Tally {
    return new Tally(this.rowCount, this.origin);
  }

  private ignore(idle: readonly number[]): void {
    this.idle = idle;
    const spoil = (node: Node): void => {
      node.isStale = true;
      node.candidates = undefined;
      node.children.forEach(spoil);
    };
    spoil(this.root);
  }

  private collapse(node: Node): void {
    node.examples = examplesUnder(node);
    node.children = [];
  }

  private split(node: Node, test: Test): void {
    const ids = node.examples!.view();
    node.test = test;
    node.examples = undefined;
    node.children = Array.from({ length: widthOf(test, this.sizes) + 1 }, () => this.newLeaf());
    for (const id of ids) {
      const child = this.childFor(node, id);
      child.tally.add(this.rowsOf(id), this.settings.outcomeOf(id));
      child.examples!.push(id);
    }
    this.effort.examplesMoved += ids.length;
  }

  /** Brings the test to the top of each child, and then swaps the two levels. */
  private transpose(node: Node, test: Test): void {
    const old = node.children;
    for (const child of old) if (child.tally.count > 0) this.install(child, test);
    node.children = Array.from({ length: widthOf(test, this.sizes) + 1 }, (_, value) => {
      const children = old.map((child) =>
        child.tally.count > 0 ? child.children[value] : this.newLeaf(),
      );
      const occupied = children.filter(({ tally }) => tally.count > 0);
      if (occupied.length <= 1)
        return Object.assign(occupied[0] ?? this.newLeaf(), { isStale: true });
      const tally = occupied.reduce((sum, child) => sum.absorb(child.tally), this.newTally());
      return { tally, test: node.test, children, isStale: true };
    });
    this.effort.transpositions++;
  }

  private childFor({ test, children }: Node, id: number): Node {
    const value = this.settings.examples.cell(id, this.settings.columns[test!.attribute]);
    return children[value < 0 ? children.length - 1 : branchOf(test!, value)];
  }

  private rowsOf(id: number): Int32Array {
    const { rows, firstRows } = this;
    const { examples, columns } = this.settings;
    for (let at = 0; at < columns.length; at++)
      rows[at + 1] = firstRows[at] + examples.cell(id, columns[at]);
    return rows;
  }

  /** The total comes first, and each attribute has a row for its missing values before its others. */
  private layOutRows(): void {
    this.rowCount = 1;
    this.firstRows = this.sizes.map((size) => (this.rowCount += size + 1) - size);
  }

  private newLeaf(): Node {
    return {
      tally: this.newTally(),
      children: [],
      examples: new IdList(),
      isStale: true,
    };
  }
}

function examplesUnder(node: Node, list: IdList = new IdList()): IdList {
  for (const id of node.examples?.view() ?? []) list.push(id);
  for (const child of node.children) examplesUnder(child, list);
  return list;
}
