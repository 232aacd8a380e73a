import { areEqual, clamped, hashOf, Ints, newRecord } from './memory';

const FIRST_TABLE = 256;

/** Numbers distinct tuples in the order they were added. Laid out as graph/tuple-index.ts reads it. */
@unmanaged
export class TupleIndex {
  width: i32;
  count: i32;
  tuples: Ints;
  table: Ints;
  mask: i32;

  static open(width: i32): TupleIndex {
    const index = newRecord<TupleIndex>();
    index.width = width;
    index.resize(FIRST_TABLE);
    return index;
  }

  /** The tuple's number, or -1. */
  indexOf(tuple: Ints): i32 {
    return this.table[this.probe(tuple)] - 1;
  }

  /** Returns the tuple's number, whether it is new or not. */
  add(tuple: Ints): i32 {
    let place = this.probe(tuple);
    if (this.table[place] !== 0) return this.table[place] - 1;
    if (2 * (this.count + 1) > this.mask) {
      this.resize(2 * (this.mask + 1));
      place = this.probe(tuple);
    }
    const copy = this.at(this.count);
    for (let i = 0; i < this.width; i++) copy[i] = tuple[i];
    this.table[place] = ++this.count;
    return this.count - 1;
  }

  at(index: i32): Ints {
    return this.tuples.from(index * this.width);
  }

  private probe(tuple: Ints): i32 {
    let place = hashOf(1, tuple, this.width) & this.mask;
    while (
      this.table[place] !== 0 &&
      !areEqual(this.at(this.table[place] - 1), tuple, this.width)
    ) {
      place = (place + 1) & this.mask;
    }
    return place;
  }

  private resize(length: i32): void {
    this.tuples = this.tuples.holding(clamped(<f64>(length / 2) * this.width));
    this.table = this.table.renewed(length);
    this.mask = length - 1;
    for (let index = 0; index < this.count; index++)
      this.table[this.probe(this.at(index))] = index + 1;
  }
}
