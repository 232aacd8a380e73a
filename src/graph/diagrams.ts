import { ADD, type Exports, LEAF_LEVEL, MAX, MIN, SUBTRACT, ZERO } from '../kernel/exports.js';
import { Kernel } from '../kernel/kernel.js';
import { type Meter, UNMETERED } from '../support/meter.js';
import { FlatGraph } from './flat-graph.js';
import { type Combiner, FunctionGraphs, LEAF } from './function-graphs.js';

export { ONE, ZERO } from '../kernel/exports.js';

/** A node of one `Diagrams` family. Equal functions are equal numbers. */
export type Diagram = number;

/**
 * Reduced ordered multi-valued decision diagrams; kernel/assembly/store.ts explains their memory. A
 * *set* is a diagram whose leaves are 0 and 1.
 */
export class Diagrams extends FunctionGraphs<Diagram> {
  readonly kernel: Kernel;
  /** By variable. Level 0 is the top. */
  readonly levels: Int32Array;
  private readonly core: Exports;
  private readonly tags = new WeakMap<Combiner, number>();

  /** @param order The variables from the top down. */
  constructor(
    sizes: Int32Array,
    readonly order: readonly number[] = [...sizes.keys()],
    readonly meter: Meter = UNMETERED,
  ) {
    super(sizes);
    this.levels = new Int32Array(sizes.length);
    order.forEach((variable, level) => (this.levels[variable] = level));
    this.kernel = new Kernel(meter);
    this.core = this.kernel.exports;
    this.core.open(order.length, this.kernel.pass([...order, ...sizes]));
  }

  /** The integers that the nodes take. */
  get cellsInUse(): number {
    return this.core.cellsInUse();
  }

  constant(value: number): Diagram {
    return this.core.leaf(value);
  }

  variableOf(f: Diagram): number {
    const level = this.core.levelOf(f);
    return level === LEAF_LEVEL ? LEAF : this.order[level];
  }

  childOf(f: Diagram, index: number): Diagram {
    return this.core.childOf(f, index);
  }

  valueOf(leaf: Diagram): number {
    return this.core.valueOf(leaf);
  }

  branch(variable: number, children: ArrayLike<Diagram>): Diagram {
    return this.core.branch(this.levels[variable], this.kernel.pass(children));
  }

  add(f: Diagram, g: Diagram): Diagram {
    return this.core.combine(ADD, f, g);
  }

  max(f: Diagram, g: Diagram): Diagram {
    return this.core.combine(MAX, f, g);
  }

  min(f: Diagram, g: Diagram): Diagram {
    return this.core.combine(MIN, f, g);
  }

  override subtract(f: Diagram, g: Diagram): Diagram {
    return this.core.combine(SUBTRACT, f, g);
  }

  override nearlyReaches(f: Diagram, g: Diagram, tolerance: number): Diagram {
    return this.core.nearlyReaches(f, g, tolerance);
  }

  apply(combine: Combiner, f: Diagram, g: Diagram): Diagram {
    if (!this.tags.has(combine)) this.tags.set(combine, this.core.newTag(1));
    this.kernel.host.combine = combine;
    return this.core.combine(this.tags.get(combine)!, f, g);
  }

  map(f: Diagram, change: (value: number) => number): Diagram {
    this.kernel.host.combine = (value) => change(value);
    return this.core.combine(this.core.newTag(1), f, ZERO);
  }

  mix(weight: Diagram, f: Diagram, g: Diagram): Diagram {
    return this.core.mix(weight, f, g);
  }

  restrict(f: Diagram, variable: number, index: number): Diagram {
    return this.core.restrict(f, this.levels[variable], index);
  }

  union(set: Diagram, other: Diagram): Diagram {
    return this.core.union(set, other);
  }

  intersection(set: Diagram, other: Diagram): Diagram {
    return this.core.mix(set, other, ZERO);
  }

  without(set: Diagram, other: Diagram): Diagram {
    return this.core.mix(other, ZERO, set);
  }

  /**
   * Returns an operation: the intersection of two sets, projected off some variables. Each of the
   * `raised` variables then takes the place of the one just above it, which must be gone by then.
   */
  projection(
    removed: readonly number[],
    raised: readonly number[] = [],
  ): (f: Diagram, g: Diagram) => Diagram {
    const levels = this.kernel.pass(
      [...removed, ...raised].map((variable) => this.levels[variable]),
    );
    const projection = this.core.addProjection(levels, removed.length, raised.length);
    return (f, g) => this.core.project(projection, f, g);
  }

  /** A function that agrees with `f` on a set that is not empty, and is usually smaller. */
  simplify(f: Diagram, set: Diagram): Diagram {
    return this.core.simplify(f, set);
  }

  /** Makes every diagram so far permanent. */
  pin(): void {
    this.core.pin();
  }

  /** Invalidates every diagram but the pinned ones, and returns the roots under their new numbers. */
  collect(roots: readonly Diagram[]): Diagram[] {
    const address = this.kernel.pass(roots);
    this.core.collect(address, roots.length);
    return [...this.kernel.ints(address, roots.length)];
  }

  recover(): void {
    this.core.unwind();
  }

  override freeze(f: Diagram): FlatGraph {
    const { core, kernel } = this;
    const summary = kernel.pass([0, 0, 0, 0]);
    core.freeze(f, summary);
    const [length, leafCount, root, size] = kernel.ints(summary, 4);
    const cells = kernel.ints(core.cellsOfFlat(), length).slice();
    const leaves = kernel.doubles(core.leavesOfFlat(), leafCount).slice();
    return new FlatGraph(this.sizes, cells, leaves, root, size);
  }

  override thaw(flat: FlatGraph): Diagram {
    this.upload(flat);
    return this.core.thaw();
  }

  /** Makes it the flat graph that the kernel works on. */
  upload({ cells, leaves, root }: FlatGraph): void {
    const { core, kernel } = this;
    core.openFlat(cells.length, leaves.length, root);
    kernel.ints(core.cellsOfFlat(), cells.length).set(cells);
    kernel.doubles(core.leavesOfFlat(), leaves.length).set(leaves);
  }
}
