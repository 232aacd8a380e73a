import type { Meter } from './meter.js';

/*
 * Memory layout. A node is an even offset into `cells`:
 *
 *   inner node   level, link, one child for each value, padding to an even length
 *   leaf         LEAF_LEVEL, link, a double (read through `doubles`, a view of the same buffer)
 *
 * `link` chains the nodes of one bucket of the unique table, and offset 0 ends a chain. Children are
 * made before their parents, so they have lower offsets. Growth replaces the arrays, but a node
 * never changes between collections: an old reference to `cells` still reads the nodes it had.
 */

export const LEAF_LEVEL = 0x3fffffff;
export const HEADER = 2;
export const ZERO = 2;
export const ONE = 6;

const LEAF_LENGTH = 4;
const FIRST_CELLS = 1 << 16;
/** Offsets must stay small integers for the JavaScript engine. */
const MOST_CELLS = 1 << 30;
const CELLS_PER_BUCKET = 4;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Keeps each distinct node once, which is what makes diagrams canonical. */
export class NodeStore {
  cells = new Int32Array(FIRST_CELLS);
  doubles = new Float64Array(this.cells.buffer);
  /** The first free cell. */
  end = 2;
  private buckets = new Int32Array(FIRST_CELLS / CELLS_PER_BUCKET);
  private pinnedEnd = 0;

  /** @param arities The number of children at each level. */
  constructor(
    readonly arities: Int32Array,
    private readonly meter: Meter,
    private readonly onGrowth: (cells: number) => void,
  ) {
    this.leaf(0);
    this.leaf(1);
    this.pin();
  }

  leaf(value: number): number {
    // One zero and one NaN, whatever their bits.
    double[0] = value === value ? value + 0 : NaN;
    return this.twoCells(LEAF_LEVEL, halves[0], halves[1]);
  }

  valueOf(leaf: number): number {
    return this.doubles[(leaf >> 1) + 1];
  }

  pair(level: number, first: number, second: number): number {
    return first === second ? first : this.twoCells(level, first, second);
  }

  /** The node whose children are at `children[start]` and after. */
  node(level: number, children: Int32Array, start: number): number {
    const arity = this.arities[level];
    const first = children[start];
    if (arity === 2) return this.pair(level, first, children[start + 1]);
    let alike = 1;
    while (alike < arity && children[start + alike] === first) alike++;
    if (alike === arity) return first;

    const hash = hashOf(level, children, start, arity);
    const { cells } = this;
    for (let node = this.buckets[hash & (this.buckets.length - 1)]; node; node = cells[node + 1]) {
      if (cells[node] !== level) continue;
      let same = 0;
      while (same < arity && cells[node + HEADER + same] === children[start + same]) same++;
      if (same === arity) return node;
    }
    const node = this.allocate(level, (HEADER + arity + 1) & ~1, hash);
    for (let i = 0; i < arity; i++) this.cells[node + HEADER + i] = children[start + i];
    return node;
  }

  /** Makes every node so far permanent. */
  pin(): void {
    this.pinnedEnd = this.end;
  }

  /** Drops all nodes that are neither pinned nor under a root, and returns where the roots moved. */
  collect(roots: readonly number[]): number[] {
    const { cells, arities, pinnedEnd } = this;
    // The links are rebuilt afterwards, so meanwhile they hold marks, and then new offsets.
    const mark = (node: number): void => {
      if (node < pinnedEnd || cells[node + 1] < 0) return;
      cells[node + 1] = -1;
      if (cells[node] === LEAF_LEVEL) return;
      for (let i = arities[cells[node]]; i-- > 0;) mark(cells[node + HEADER + i]);
    };
    roots.forEach(mark);
    const moved = (node: number): number => (node < pinnedEnd ? node : ~cells[node + 1]);

    let end = pinnedEnd;
    for (let node = pinnedEnd; node < this.end; node += this.lengthOf(node)) {
      if (cells[node + 1] >= 0) continue;
      cells[node + 1] = ~end;
      end += this.lengthOf(node);
      if (cells[node] === LEAF_LEVEL) continue;
      const last = node + HEADER + arities[cells[node]];
      for (let at = node + HEADER; at < last; at++) cells[at] = moved(cells[at]);
    }
    const movedRoots = roots.map(moved);
    for (let node = pinnedEnd, length = 0; node < this.end; node += length) {
      length = this.lengthOf(node);
      if (cells[node + 1] >= 0) continue;
      const place = ~cells[node + 1];
      for (let i = 0; i < length; i++) cells[place + i] = cells[node + i];
    }
    this.end = end;
    this.buckets.fill(0);
    this.relink();
    return movedRoots;
  }

  private twoCells(level: number, first: number, second: number): number {
    const hash = scramble(scramble(level, first), second);
    const { cells } = this;
    for (let node = this.buckets[hash & (this.buckets.length - 1)]; node; node = cells[node + 1]) {
      if (cells[node + 2] === first && cells[node + 3] === second && cells[node] === level) {
        return node;
      }
    }
    const node = this.allocate(level, LEAF_LENGTH, hash);
    this.cells[node + 2] = first;
    this.cells[node + 3] = second;
    return node;
  }

  private allocate(level: number, length: number, hash: number): number {
    const node = this.end;
    while (node + length > this.cells.length) this.grow();
    const bucket = hash & (this.buckets.length - 1);
    this.cells[node] = level;
    this.cells[node + 1] = this.buckets[bucket];
    this.buckets[bucket] = node;
    this.end = node + length;
    return node;
  }

  private lengthOf(node: number): number {
    const level = this.cells[node];
    return level === LEAF_LEVEL ? LEAF_LENGTH : (HEADER + this.arities[level] + 1) & ~1;
  }

  private grow(): void {
    const length = this.cells.length * 2;
    const bytes = 4 * (length + length / CELLS_PER_BUCKET);
    this.meter.reserve(length > MOST_CELLS ? Infinity : bytes);
    const cells = new Int32Array(length);
    cells.set(this.cells);
    this.cells = cells;
    this.doubles = new Float64Array(cells.buffer);
    this.buckets = new Int32Array(length / CELLS_PER_BUCKET);
    this.meter.reserve(-bytes / 2);
    this.relink();
    this.onGrowth(length);
  }

  private relink(): void {
    const { cells, buckets, arities, end } = this;
    for (let node = ZERO; node < end; node += this.lengthOf(node)) {
      const level = cells[node];
      const arity = level === LEAF_LEVEL ? 2 : arities[level];
      const bucket = hashOf(level, cells, node + HEADER, arity) & (buckets.length - 1);
      cells[node + 1] = buckets[bucket];
      buckets[bucket] = node;
      // This takes seconds in a large store. If stopped, it loses sharing but no function.
      if ((node & 0xffffc) === 0) this.meter.poll();
    }
  }
}

export function scramble(hash: number, next: number): number {
  const product = Math.imul(Math.imul(hash, 0x2c1b3c6d) + next, 0x297a2d39);
  return product ^ (product >>> 15);
}

function hashOf(level: number, children: Int32Array, start: number, arity: number): number {
  let hash = level;
  for (let i = 0; i < arity; i++) hash = scramble(hash, children[start + i]);
  return hash;
}
