/** The Cholesky factor L of a matrix of inner products, which grows by a row with each feature. */
export class GrowingCholesky {
  private readonly rows: Float64Array[] = [];

  get size(): number {
    return this.rows.length;
  }

  /**
   * The row that a new feature would add, in the place of its inner products with the others and then
   * itself. The last entry stays a square: that of the part of it which the others cannot make.
   */
  rowFor(products: Float64Array): Float64Array {
    const { size } = this;
    this.forward(products);
    products[size] -= dot(products, products, size);
    return products;
  }

  add(row: Float64Array): void {
    row[this.size] = Math.sqrt(row[this.size]);
    this.rows.push(row);
  }

  /** Solves `L·x = b` in place. */
  forward(b: Float64Array): Float64Array {
    const { rows } = this;
    for (let i = 0; i < rows.length; i++) b[i] = (b[i] - dot(rows[i], b, i)) / rows[i][i];
    return b;
  }

  /** Solves `L·Lᵀ·x = b` in place. */
  solve(b: Float64Array): Float64Array {
    const { rows } = this;
    this.forward(b);
    for (let i = rows.length - 1; i >= 0; i--) {
      const row = rows[i];
      const x = (b[i] /= row[i]);
      for (let j = 0; j < i; j++) b[j] -= x * row[j];
    }
    return b;
  }
}

export function dot(a: Float64Array, b: Float64Array, length: number): number {
  let [even, odd] = [0, 0];
  for (let at = 1; at < length; at += 2) {
    even += a[at - 1] * b[at - 1];
    odd += a[at] * b[at];
  }
  return even + odd + (length % 2 === 1 ? a[length - 1] * b[length - 1] : 0);
}
