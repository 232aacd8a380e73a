import { FlatGraph } from './flat-graph.js';
import { type Combiner, FunctionGraphs, LEAF } from './function-graphs.js';
import { type Meter, UNMETERED } from './meter.js';
import { HEADER, LEAF_LEVEL, NodeStore, ONE, ZERO } from './node-store.js';
import { OperationCache } from './operation-cache.js';

/** A node of one `Diagrams` family. Equal functions are equal numbers. */
export type Diagram = number;

// The third part of a cache key: a node for `mix`, and otherwise one of these.
const ADD = -1;
const MAX = -2;
const MIN = -3;
const SINK = -4;
const FIRST_FREE_TAG = -5;

const MOST_SINKING_CHILDREN = 1 << 23;

/** Reduced ordered multi-valued decision diagrams. */
export class Diagrams extends FunctionGraphs<Diagram> {
  readonly store: NodeStore;
  readonly cache: OperationCache;
  /** By variable. Level 0 is the top. */
  readonly levels: Int32Array;
  /** Children of nodes under construction. Operations nest a few deep at each level. */
  readonly pending: Int32Array;
  pendingEnd = 0;
  private nextTag = FIRST_FREE_TAG;
  private readonly combinerTags = new WeakMap<Combiner, number>();
  private combiner: Combiner = Math.max;
  private readonly restrictionTag = this.newTag(this.sizes.length);
  private offsets = new Int32Array(0);

  /** @param order The variables from the top down. */
  constructor(
    sizes: Int32Array,
    readonly order: readonly number[] = [...sizes.keys()],
    private readonly meter: Meter = UNMETERED,
  ) {
    super(sizes);
    this.levels = new Int32Array(sizes.length);
    order.forEach((variable, level) => (this.levels[variable] = level));
    const arities = Int32Array.from(order, (variable) => sizes[variable]);
    this.cache = new OperationCache(meter);
    this.store = new NodeStore(arities, meter, (cells) => this.cache.fit(cells));
    const total = arities.reduce((sum, arity) => sum + arity, 0);
    const sinking = Math.min(arities.length * Math.max(0, ...arities), MOST_SINKING_CHILDREN);
    this.pending = new Int32Array(2 * (4 * total + sinking));
  }

  /** Reserves cache tags for an operation: the one returned, and `count − 1` below it. */
  newTag(count = 1): number {
    this.nextTag -= count;
    return this.nextTag + count;
  }

  constant(value: number): Diagram {
    return this.store.leaf(value);
  }

  variableOf(f: Diagram): number {
    const level = this.store.cells[f];
    return level === LEAF_LEVEL ? LEAF : this.order[level];
  }

  childOf(f: Diagram, index: number): Diagram {
    return this.store.cells[f + HEADER + index];
  }

  valueOf(leaf: Diagram): number {
    return this.store.valueOf(leaf);
  }

  branch(variable: number, children: readonly Diagram[]): Diagram {
    const start = this.pendingEnd;
    for (const child of children) this.pending[this.pendingEnd++] = child;
    return this.finishBranch(this.levels[variable], start);
  }

  /** `branch` on the children that are pending from `start`, which it takes off. */
  finishBranch(level: number, start: number): Diagram {
    const { pending } = this;
    const { cells, arities } = this.store;
    const end = start + arities[level];
    let top = level;
    for (let at = start; at < end; at++) {
      if (cells[pending[at]] === level) pending[at] = cells[pending[at] + HEADER + at - start];
      else if (cells[pending[at]] < top) top = cells[pending[at]];
    }
    if (top === level) return this.finishNode(level, start);
    const result = this.sink(level, start, top);
    this.pendingEnd = start;
    return result;
  }

  /** The node on the children that are pending from `start`, all of them below the level. */
  finishNode(level: number, start: number): Diagram {
    this.pendingEnd = start;
    return this.store.node(level, this.pending, start);
  }

  add(f: Diagram, g: Diagram): Diagram {
    return this.combine(ADD, f, g);
  }

  max(f: Diagram, g: Diagram): Diagram {
    return this.combine(MAX, f, g);
  }

  min(f: Diagram, g: Diagram): Diagram {
    return this.combine(MIN, f, g);
  }

  apply(combiner: Combiner, f: Diagram, g: Diagram): Diagram {
    if (!this.combinerTags.has(combiner)) this.combinerTags.set(combiner, this.newTag());
    this.combiner = combiner;
    return this.combine(this.combinerTags.get(combiner)!, f, g);
  }

  map(f: Diagram, change: (value: number) => number): Diagram {
    this.combiner = (value) => change(value);
    return this.combine(this.newTag(), f, ZERO);
  }

  mix(weight: Diagram, f: Diagram, g: Diagram): Diagram {
    if (weight === ONE || f === g) return f;
    if (weight === ZERO) return g;
    const { store, cache } = this;
    const { cells } = store;
    const weightLevel = cells[weight];
    const fLevel = cells[f];
    const gLevel = cells[g];
    const level = Math.min(weightLevel, fLevel, gLevel);
    if (level === LEAF_LEVEL) {
      const share = store.valueOf(weight);
      return store.leaf(share * store.valueOf(f) + (1 - share) * store.valueOf(g));
    }
    const known = cache.get(f, g, weight);
    if (known !== 0) return known;

    const arity = store.arities[level];
    const start = this.pendingEnd;
    this.pendingEnd += arity;
    for (let i = 0; i < arity; i++) {
      this.pending[start + i] = this.mix(
        weightLevel === level ? cells[weight + HEADER + i] : weight,
        fLevel === level ? cells[f + HEADER + i] : f,
        gLevel === level ? cells[g + HEADER + i] : g,
      );
    }
    return cache.put(f, g, weight, this.finishNode(level, start));
  }

  restrict(f: Diagram, variable: number, index: number): Diagram {
    const { cells, arities } = this.store;
    const level = cells[f];
    if (level > this.levels[variable]) return f;
    if (level === this.levels[variable]) return cells[f + HEADER + index];
    const tag = this.restrictionTag - variable;
    const known = this.cache.get(f, index, tag);
    if (known !== 0) return known;

    const start = this.pendingEnd;
    this.pendingEnd += arities[level];
    for (let i = 0; i < arities[level]; i++) {
      this.pending[start + i] = this.restrict(cells[f + HEADER + i], variable, index);
    }
    return this.cache.put(f, index, tag, this.finishNode(level, start));
  }

  /** Invalidates every diagram but the pinned ones, and returns the roots under their new numbers. */
  collect(roots: readonly Diagram[]): Diagram[] {
    // An operation that a meter stopped leaves its children behind.
    this.pendingEnd = 0;
    this.cache.clear();
    return this.store.collect(roots);
  }

  override freeze(f: Diagram): FlatGraph {
    const { cells, arities } = this.store;
    const offsets = this.scratch(cells.length / 2);
    const nodes: Diagram[] = [];
    let length = 0;
    let leafCount = 0;
    // An offset is kept one too high, so that 0 can mean "not visited".
    const visit = (node: Diagram): void => {
      const arity = cells[node] === LEAF_LEVEL ? 0 : arities[cells[node]];
      for (let at = node + HEADER; at < node + HEADER + arity; at++) {
        if (offsets[cells[at] >> 1] === 0) visit(cells[at]);
      }
      offsets[node >> 1] = arity === 0 ? ~leafCount++ : length + 1;
      if (arity > 0) length += 1 + arity;
      nodes.push(node);
    };
    visit(f);

    const flat = new Int32Array(length);
    const leaves = new Float64Array(leafCount);
    for (const node of nodes) {
      const offset = offsets[node >> 1];
      if (offset < 0) {
        leaves[~offset] = this.store.valueOf(node);
        continue;
      }
      flat[offset - 1] = this.order[cells[node]];
      for (let i = 0; i < arities[cells[node]]; i++) {
        const child = offsets[cells[node + HEADER + i] >> 1];
        flat[offset + i] = child < 0 ? child : child - 1;
      }
    }
    const root = length === 0 ? ~0 : offsets[f >> 1] - 1;
    for (const node of nodes) offsets[node >> 1] = 0;
    return new FlatGraph(this.sizes, flat, leaves, root);
  }

  override thaw({ cells, leaves, root }: FlatGraph): Diagram {
    const made = new Int32Array(leaves.length + cells.length);
    const base = leaves.length;
    for (let leaf = 0; leaf < base; leaf++) made[base + ~leaf] = this.store.leaf(leaves[leaf]);
    for (let node = 0; node < cells.length; node += 1 + this.sizes[cells[node]]) {
      const start = this.pendingEnd;
      for (let i = 1; i <= this.sizes[cells[node]]; i++) {
        this.pending[this.pendingEnd++] = made[base + cells[node + i]];
      }
      made[base + node] = this.finishBranch(this.levels[cells[node]], start);
    }
    return made[base + root];
  }

  private combine(tag: number, f: Diagram, g: Diagram): Diagram {
    if (tag === ADD) {
      if (f === ZERO) return g;
      if (g === ZERO) return f;
    } else if (f === g && tag >= MIN) return f;
    const { store, cache } = this;
    const { cells } = store;
    const fLevel = cells[f];
    const gLevel = cells[g];
    const level = Math.min(fLevel, gLevel);
    if (level === LEAF_LEVEL) {
      const a = store.valueOf(f);
      const b = store.valueOf(g);
      if (tag === MAX) return a < b ? g : f;
      if (tag === MIN) return a > b ? g : f;
      return store.leaf(tag === ADD ? a + b : this.combiner(a, b));
    }
    const known = cache.get(f, g, tag);
    if (known !== 0) return known;

    const arity = store.arities[level];
    const start = this.pendingEnd;
    this.pendingEnd += arity;
    for (let i = 0; i < arity; i++) {
      this.pending[start + i] = this.combine(
        tag,
        fLevel === level ? cells[f + HEADER + i] : f,
        gLevel === level ? cells[g + HEADER + i] : g,
      );
    }
    return cache.put(f, g, tag, this.finishNode(level, start));
  }

  /** Moves a test of `level` below `top`, the highest level among its pending children. */
  private sink(level: number, start: number, top: number): Diagram {
    const { pending, store } = this;
    // Out of order, and so no diagram, but it gives the children one number to be cached under.
    const key = store.node(level, pending, start);
    if (key === pending[start]) return key;
    const known = this.cache.get(key, 0, SINK);
    if (known !== 0) return known;

    const { cells, arities } = store;
    const results = this.pendingEnd;
    this.pendingEnd += arities[top];
    if (this.pendingEnd + arities[level] > pending.length / 2) this.meter.reserve(Infinity);
    for (let i = 0; i < arities[top]; i++) {
      const cofactors = this.pendingEnd;
      for (let at = start; at < start + arities[level]; at++) {
        const child = pending[at];
        pending[this.pendingEnd++] = cells[child] === top ? cells[child + HEADER + i] : child;
      }
      pending[results + i] = this.finishBranch(level, cofactors);
    }
    return this.cache.put(key, 0, SINK, this.finishNode(top, results));
  }

  private scratch(length: number): Int32Array {
    if (this.offsets.length < length) this.offsets = new Int32Array(length);
    return this.offsets;
  }
}
