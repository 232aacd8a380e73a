import type { FlatGraph } from './flat-graph.js';
import type { Meter } from './meter.js';
import { scramble } from './node-store.js';

/** A variable stops moving in one direction once the diagram has grown by this factor. */
const MOST_GROWTH = 1.15;
const NO_VARIABLE = -1;

export interface Sifted {
  readonly order: number[];
  /** Inner nodes under the old order, and under the new one. */
  readonly before: number;
  readonly after: number;
}

/**
 * Rudell's sifting: moves each variable through the order, and leaves it where the diagram is
 * smallest. It works on a copy and only returns the order. The widest levels go first, so that it
 * can stop when the work is used up.
 */
export function sift(
  diagram: FlatGraph,
  order: readonly number[],
  mostWork: number,
  meter: Meter,
): Sifted {
  const levels = new Levels(diagram, order, meter);
  const before = levels.size;
  const widthOf = (variable: number): number => levels.nodes[variable].length;
  for (const variable of order.filter(widthOf).sort((a, b) => widthOf(b) - widthOf(a))) {
    if (levels.work > mostWork) break;
    const start = levels.order.indexOf(variable);
    let level = start;
    let best = start;
    let least = levels.size;
    const move = (step: number): void => {
      levels.swap(step > 0 ? level : level - 1);
      level += step;
    };
    for (const step of start < order.length / 2 ? [-1, 1] : [1, -1]) {
      while (level !== start) move(step);
      while (
        level + step >= 0 &&
        level + step < order.length &&
        levels.size <= MOST_GROWTH * least
      ) {
        move(step);
        if (levels.size < least) [best, least] = [level, levels.size];
      }
    }
    while (level !== best) move(Math.sign(best - level));
  }
  return { order: levels.order, before, after: levels.size };
}

/** A diagram with counted references, in which two neighbouring levels can change places. */
class Levels {
  readonly order: number[];
  /** By variable. */
  readonly nodes: number[][];
  size = 0;
  work = 0;
  private readonly sizes: Int32Array;
  // By node. Leaves are nodes without a variable.
  private readonly variables: number[] = [];
  private readonly references: number[] = [];
  private readonly firstChild: number[] = [];
  private children: Int32Array;
  private childrenEnd = 0;
  private readonly free: number[] = [];
  /** The unique table of the one level that a swap makes nodes for. */
  private table = new Int32Array(64);
  private mask = 0;

  constructor(
    diagram: FlatGraph,
    order: readonly number[],
    private readonly meter: Meter,
  ) {
    this.sizes = diagram.sizes;
    this.order = [...order];
    this.nodes = order.map(() => []);
    this.children = new Int32Array(4 * diagram.cells.length);
    for (let leaf = 0; leaf < diagram.leaves.length; leaf++) this.create(NO_VARIABLE, 0, 0);
    const ids = new Int32Array(diagram.cells.length);
    for (let node = 0; node < diagram.cells.length; node = diagram.after(node)) {
      const variable = diagram.variableOf(node);
      for (let i = 0; i < this.sizes[variable]; i++) {
        const child = diagram.cells[node + 1 + i];
        this.children[this.childrenEnd + i] = child < 0 ? ~child : ids[child];
      }
      ids[node] = this.create(variable, this.childrenEnd, this.sizes[variable]);
    }
    if (diagram.root >= 0) this.references[ids[diagram.root]]++;
  }

  swap(level: number): void {
    const { order, nodes, variables, references, firstChild } = this;
    const upper = order[level];
    const lower = order[level + 1];
    order[level] = lower;
    order[level + 1] = upper;
    const upperArity = this.sizes[upper];
    const lowerArity = this.sizes[lower];
    const uppers = nodes[upper];
    const lowers = nodes[lower];
    const work = 1 + (uppers.length * upperArity * lowerArity) / 4;
    this.work += work;
    this.meter.spend(work);
    if (lowers.length === 0) return;
    this.makeRoom(
      uppers.length * (upperArity + 1) * lowerArity + upperArity,
      uppers.length * lowerArity,
    );

    const { children } = this;
    const rising: number[] = [];
    nodes[upper] = [];
    for (const node of uppers) {
      let i = 0;
      while (i < upperArity && variables[children[firstChild[node] + i]] !== lower) i++;
      if (i < upperArity) rising.push(node);
      else {
        nodes[upper].push(node);
        this.table[this.probe(firstChild[node], upperArity)] = node + 1;
      }
    }
    // A node keeps its number and its function, so that its parents need not change.
    for (const node of rising) this.rewrite(node, upper, lower);
    for (const node of rising) variables[node] = lower;
    for (const node of lowers) {
      if (references[node] > 0) {
        rising.push(node);
        continue;
      }
      for (let i = 0; i < lowerArity; i++) references[children[firstChild[node] + i]]--;
      this.free.push(node);
      this.size--;
    }
    nodes[lower] = rising;
  }

  private rewrite(node: number, upper: number, lower: number): void {
    const { children, variables, references, firstChild } = this;
    const upperArity = this.sizes[upper];
    const old = firstChild[node];
    const fresh = this.childrenEnd;
    this.childrenEnd += this.sizes[lower];
    for (let j = 0; j < this.sizes[lower]; j++) {
      const start = this.childrenEnd;
      let areAlike = true;
      for (let i = 0; i < upperArity; i++) {
        const child = children[old + i];
        children[start + i] = variables[child] === lower ? children[firstChild[child] + j] : child;
        areAlike &&= children[start + i] === children[start];
      }
      let below = children[start];
      if (!areAlike) {
        const place = this.probe(start, upperArity);
        if (this.table[place] === 0) this.table[place] = this.create(upper, start, upperArity) + 1;
        below = this.table[place] - 1;
      }
      children[fresh + j] = below;
      references[below]++;
    }
    for (let i = 0; i < upperArity; i++) references[children[old + i]]--;
    firstChild[node] = fresh;
  }

  /** The children must already stand at the end of `children`. */
  private create(variable: number, start: number, arity: number): number {
    const node = this.free.pop() ?? this.variables.length;
    this.variables[node] = variable;
    this.references[node] = 0;
    this.firstChild[node] = start;
    if (variable === NO_VARIABLE) return node;
    for (let i = 0; i < arity; i++) this.references[this.children[start + i]]++;
    this.childrenEnd += arity;
    this.nodes[variable].push(node);
    this.size++;
    return node;
  }

  private probe(start: number, arity: number): number {
    const { children, table, mask } = this;
    let hash = 1;
    for (let i = 0; i < arity; i++) hash = scramble(hash, children[start + i]);
    for (let place = hash & mask; ; place = (place + 1) & mask) {
      if (table[place] === 0) return place;
      const other = this.firstChild[table[place] - 1];
      let same = 0;
      while (same < arity && children[other + same] === children[start + same]) same++;
      if (same === arity) return place;
    }
  }

  /** Empties the unique table, and drops the children of rewritten nodes if space is short. */
  private makeRoom(cells: number, nodeCount: number): void {
    this.mask = -1 >>> Math.clz32(2 * nodeCount + 1);
    if (this.mask >= this.table.length) this.table = new Int32Array(this.mask + 1);
    else this.table.fill(0, 0, this.mask + 1);
    if (this.childrenEnd + cells <= this.children.length) return;

    const live = this.order.reduce((sum, at) => sum + this.nodes[at].length * this.sizes[at], 0);
    const length = 4 * live + 2 * cells;
    this.meter.reserve(4 * length);
    this.meter.reserve(-4 * length);
    const children = new Int32Array(length);
    this.childrenEnd = 0;
    for (const node of this.nodes.flat()) {
      const old = this.firstChild[node];
      this.firstChild[node] = this.childrenEnd;
      for (let i = 0; i < this.sizes[this.variables[node]]; i++) {
        children[this.childrenEnd++] = this.children[old + i];
      }
    }
    this.children = children;
  }
}
