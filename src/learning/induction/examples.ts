const CHUNK_BITS = 12;
const CHUNK_ROWS = 1 << CHUNK_BITS;

/** Rows of value indices, each with a real number, kept once for all the trees that learn from them. */
export class Examples {
  count = 0;
  // In chunks, so that growing never copies.
  private readonly cells: Int32Array[] = [];
  private readonly numbers: Float64Array[] = [];

  constructor(readonly width: number) {}

  /** Returns the example's id. */
  add(row: ArrayLike<number>, number: number): number {
    const place = this.count % CHUNK_ROWS;
    if (place === 0) {
      this.cells.push(new Int32Array(CHUNK_ROWS * this.width));
      this.numbers.push(new Float64Array(CHUNK_ROWS));
    }
    this.cells.at(-1)!.set(row, place * this.width);
    this.numbers.at(-1)![place] = number;
    return this.count++;
  }

  cell(id: number, column: number): number {
    return this.cells[id >> CHUNK_BITS][(id & (CHUNK_ROWS - 1)) * this.width + column];
  }

  number(id: number): number {
    return this.numbers[id >> CHUNK_BITS][id & (CHUNK_ROWS - 1)];
  }
}

/** The ids of the examples in a leaf. */
export class IdList {
  private ids = new Int32Array(4);
  private length = 0;

  push(id: number): void {
    if (this.length === this.ids.length) {
      const larger = new Int32Array(Math.ceil(1.5 * this.length));
      larger.set(this.ids);
      this.ids = larger;
    }
    this.ids[this.length++] = id;
  }

  view(): Int32Array {
    return this.ids.subarray(0, this.length);
  }
}
