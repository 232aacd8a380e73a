import { scramble } from '../support/hash.js';

const FIRST_CAPACITY = 256;

/** Numbers distinct tuples of integers, all of one width, in the order they were added. */
export class TupleIndex {
  count = 0;
  /** The tuples end to end, with room to spare. */
  tuples: Int32Array;
  /** Open addressing; an entry is a tuple's number plus one. */
  private table: Int32Array = new Int32Array(2 * FIRST_CAPACITY);

  constructor(readonly width: number) {
    this.tuples = new Int32Array(width * FIRST_CAPACITY);
  }

  /** The tuple's number, or -1. */
  indexOf(tuple: Int32Array): number {
    return this.table[this.probe(tuple, 0)] - 1;
  }

  /** Returns the tuple's number, whether it is new or not. */
  add(tuple: Int32Array): number {
    const place = this.probe(tuple, 0);
    if (this.table[place] !== 0) return this.table[place] - 1;
    const { tuples, width, count } = this;
    for (let i = 0; i < width; i++) tuples[count * width + i] = tuple[i];
    this.table[place] = ++this.count;
    if (2 * this.count === this.table.length) this.grow();
    return count;
  }

  /** Takes over an index that the kernel built. Nothing more may be added to it. */
  adopt(tuples: Int32Array, table: Int32Array): void {
    this.tuples = tuples;
    this.table = table;
    this.count = tuples.length / this.width;
  }

  private probe(source: Int32Array, start: number): number {
    const { table, tuples, width } = this;
    let hash = 1;
    for (let i = 0; i < width; i++) hash = scramble(hash, source[start + i]);
    for (let place = hash & (table.length - 1); ; place = (place + 1) & (table.length - 1)) {
      if (table[place] === 0) return place;
      const offset = (table[place] - 1) * width;
      let same = 0;
      while (same < width && tuples[offset + same] === source[start + same]) same++;
      if (same === width) return place;
    }
  }

  private grow(): void {
    const tuples = new Int32Array(2 * this.tuples.length);
    tuples.set(this.tuples);
    this.tuples = tuples;
    this.table = new Int32Array(2 * this.table.length);
    for (let index = 0; index < this.count; index++) {
      this.table[this.probe(tuples, index * this.width)] = index + 1;
    }
  }
}
