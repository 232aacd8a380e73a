import { type Combiner, FunctionGraphs, LEAF } from './function-graphs.js';
import { type Meter, UNMETERED, WORK_BATCH } from '../support/meter.js';
import { scramble } from '../support/hash.js';

/** A decision tree. No path tests a variable twice, and no node has children that all agree. */
export interface Tree {
  readonly variable: number;
  readonly children: readonly Tree[];
  readonly value: number;
  /** Inner nodes and leaves, counting a subtree each time that it occurs. */
  readonly size: number;
  readonly hash: number;
}

const UNDECIDED = -1;
const NO_CHILDREN: readonly Tree[] = [];
/** A node on the JavaScript heap, with its list of children. */
const NODE_BYTES = 120;
/** Trees live on the heap, which ends the process when it is full. */
const LARGEST_TREE = 4_000_000;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/**
 * Decision trees, in which each branch has its own order of tests. Merging grafts one tree onto the
 * leaves of another, and prunes the tests that the path has decided.
 */
export class Trees extends FunctionGraphs<Tree> {
  /** The value index that the current path gives each variable. */
  private readonly decided = new Int32Array(this.sizes.length).fill(UNDECIDED);
  private untilReport = WORK_BATCH;
  private largest = 0;

  constructor(
    sizes: Int32Array,
    private readonly meter: Meter = UNMETERED,
  ) {
    super(sizes);
  }

  constant(value: number): Tree {
    double[0] = value === value ? value + 0 : NaN;
    const hash = scramble(halves[0], halves[1]) >> 2;
    return { variable: LEAF, children: NO_CHILDREN, value: double[0], size: 1, hash };
  }

  variableOf(f: Tree): number {
    return f.variable;
  }

  childOf(f: Tree, index: number): Tree {
    return f.children[index];
  }

  valueOf(leaf: Tree): number {
    return leaf.value;
  }

  branch(variable: number, children: readonly Tree[]): Tree {
    return this.split(variable, (index) => this.prune(children[index]));
  }

  restrict(f: Tree, variable: number, index: number): Tree {
    this.decided[variable] = index;
    const restricted = this.prune(f);
    this.decided[variable] = UNDECIDED;
    return restricted;
  }

  map(f: Tree, change: (value: number) => number): Tree {
    return this.graft(f, (leaf) => this.constant(change(leaf.value)));
  }

  apply(combine: Combiner, f: Tree, g: Tree): Tree {
    return this.graft(f, (a) => this.graft(g, (b) => this.constant(combine(a.value, b.value))));
  }

  add(f: Tree, g: Tree): Tree {
    return g.variable === LEAF && g.value === 0 ? f : this.apply((a, b) => a + b, f, g);
  }

  max(f: Tree, g: Tree): Tree {
    return this.graft(f, (a) => this.graft(g, (b) => (a.value < b.value ? b : a)));
  }

  mix(weight: Tree, f: Tree, g: Tree): Tree {
    if (f === g) return f;
    return this.graft(weight, ({ value: share }) => {
      if (share === 1 || share === 0) return this.prune(share === 1 ? f : g);
      return this.apply((a, b) => (a === b ? a : share * a + (1 - share) * b), f, g);
    });
  }

  recover(): void {
    this.decided.fill(UNDECIDED);
  }

  private prune(f: Tree): Tree {
    return this.graft(f, (leaf) => leaf);
  }

  private graft(f: Tree, replace: (leaf: Tree) => Tree): Tree {
    while (f.variable !== LEAF && this.decided[f.variable] !== UNDECIDED) {
      f = f.children[this.decided[f.variable]];
    }
    if (f.variable === LEAF) return replace(f);
    const { variable, children } = f;
    return this.split(variable, (index) => this.graft(children[index], replace));
  }

  private split(variable: number, childAt: (index: number) => Tree): Tree {
    const children: Tree[] = [];
    let size = 1;
    let hash = variable;
    for (let index = 0; index < this.sizes[variable]; index++) {
      this.decided[variable] = index;
      const child = childAt(index);
      children.push(child);
      size += child.size;
      hash = scramble(hash, child.hash) >> 2;
    }
    this.decided[variable] = UNDECIDED;
    this.account(size);
    if (children.every((child) => agree(child, children[0]))) return children[0];
    return { variable, children, value: NaN, size, hash };
  }

  private account(size: number): void {
    if (--this.untilReport > 0 && size <= 2 * this.largest) return;
    const work = 4 * (WORK_BATCH - this.untilReport);
    this.untilReport = WORK_BATCH;
    this.meter.spend(work);
    if (size <= this.largest) return;
    this.meter.reserve(size > LARGEST_TREE ? Infinity : (size - this.largest) * NODE_BYTES);
    this.largest = size;
  }
}

function agree(f: Tree, g: Tree): boolean {
  if (f === g) return true;
  if (f.hash !== g.hash || f.variable !== g.variable) return false;
  return Object.is(f.value, g.value) && f.children.every((c, i) => agree(c, g.children[i]));
}
