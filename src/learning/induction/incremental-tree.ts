import { type Examples, IdList } from './examples.js';
import { compareRows, isSignificant, type SplitTest, strengthOf } from './split-tests.js';
import { Tally } from './tally.js';

export const NO_TEST = -1;
/** Strengths this near are a tie, so that the order of adding up cannot choose the test. */
const TIE = 1e-7;

export interface TreeSettings {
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
  test: number;
  /** By value; the examples that lack the value wait in one more child, which is never split. */
  children: Node[];
  examples?: IdList;
  isStale: boolean;
  /** By attribute: the strength of its split, or NaN if that is not significant. */
  strengths?: readonly number[];
}

/** A learned function. A branch that no example has taken is undefined; a diagram shares its parts. */
export type Shape =
  | { readonly attribute: number; readonly children: readonly (Shape | undefined)[] }
  | { readonly tally: Tally };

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
      node.strengths = undefined;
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
      while (!node.examples && node.children.length <= sizes[node.test]) {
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
    const spoil = (node: Node): void => {
      node.isStale = true;
      node.strengths = undefined;
      node.children.forEach(spoil);
    };
    spoil(this.root);
  }

  update(): void {
    const revisit = (node: Node): void => {
      if (!node.isStale) return;
      this.install(node, strongest(this.strengthsAt(node)));
      node.children.slice(0, -1).forEach(revisit);
      node.isStale = false;
    };
    revisit(this.root);
  }

  /** As of the last update; undefined without any example. */
  shape(): Shape | undefined {
    const shapeOf = ({ tally, test, children }: Node): Shape | undefined => {
      if (tally.count === 0) return undefined;
      return test === NO_TEST
        ? { tally }
        : { attribute: test, children: children.slice(0, -1).map(shapeOf) };
    };
    return shapeOf(this.root);
  }

  /** Of each test that a node makes. */
  protected get level(): number {
    return this.isNoiseless ? 1 : this.settings.significance / this.sizes.length;
  }

  protected strengthsAt(node: Node): readonly number[] {
    return (node.strengths ??= this.sizes.map((size, attribute) => {
      if (node.tally.isPure) return NaN;
      const start = this.firstRows[attribute];
      const evidence = compareRows(this.settings.test, node.tally, start, start + size);
      return isSignificant(evidence, this.level) ? strengthOf(evidence) : NaN;
    }));
  }

  protected install(node: Node, test: number): void {
    if (node.test === test) return;
    if (test === NO_TEST) this.collapse(node);
    else if (node.examples) this.split(node, test);
    else this.transpose(node, test);
    node.test = test;
    node.isStale = true;
  }

  protected newTally(): Tally {
    return new Tally(this.rowCount, this.origin);
  }

  private collapse(node: Node): void {
    const examples = new IdList();
    const gather = (part: Node): void => {
      for (const id of part.examples?.view() ?? []) examples.push(id);
      part.children.forEach(gather);
    };
    gather(node);
    node.examples = examples;
    node.children = [];
  }

  private split(node: Node, test: number): void {
    const ids = node.examples!.view();
    node.test = test;
    node.examples = undefined;
    node.children = Array.from({ length: this.sizes[test] + 1 }, () => this.newLeaf());
    for (const id of ids) {
      const child = this.childFor(node, id);
      child.tally.add(this.rowsOf(id), this.settings.outcomeOf(id));
      child.examples!.push(id);
    }
    this.effort.examplesMoved += ids.length;
  }

  /** Brings the test to the top of each child, and then swaps the two levels. */
  private transpose(node: Node, test: number): void {
    const old = node.children;
    for (const child of old) if (child.tally.count > 0) this.install(child, test);
    node.children = Array.from({ length: this.sizes[test] + 1 }, (_, value) => {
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
    const value = this.settings.examples.cell(id, this.settings.columns[test]);
    return children[value < 0 ? children.length - 1 : value];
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
      test: NO_TEST,
      children: [],
      examples: new IdList(),
      isStale: true,
    };
  }
}

/** The first of the strongest attributes, or `NO_TEST`. */
export function strongest(strengths: readonly number[]): number {
  const most = Math.max(...strengths.filter((strength) => !Number.isNaN(strength)));
  return strengths.findIndex((strength) => strength >= most - TIE * Math.max(1, Math.abs(most)));
}
