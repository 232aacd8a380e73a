/** An exact fraction in lowest terms, whose denominator is positive. */
export class Rational {
  static readonly ZERO = new Rational(0n, 1n);
  static readonly ONE = new Rational(1n, 1n);

  private constructor(
    private readonly top: bigint,
    private readonly bottom: bigint,
  ) {}

  static of(top: number | bigint, bottom: number | bigint = 1) {
    let [a, b] = [BigInt(top), BigInt(bottom)];
    while (b !== 0n) [a, b] = [b, a % b];
    const divisor = a < 0n === bottom < 0 ? a : -a;
    return new Rational(BigInt(top) / divisor, BigInt(bottom) / divisor);
  }

  get sign() {
    return Math.sign(Number(this.top));
  }

  plus({ top, bottom }: Rational) {
    return top === 0n
      ? this
      : Rational.of(this.top * bottom + top * this.bottom, this.bottom * bottom);
  }

  minus({ top, bottom }: Rational) {
    return this.plus(new Rational(-top, bottom));
  }

  times({ top, bottom }: Rational) {
    return top === 0n ? Rational.ZERO : Rational.of(this.top * top, this.bottom * bottom);
  }

  over({ top, bottom }: Rational) {
    return Rational.of(this.top * bottom, this.bottom * top);
  }

  toNumber() {
    return Number(this.top) / Number(this.bottom);
  }
}

export const sumOf = (terms: Rational[]) =>
  terms.reduce((sum, term) => sum.plus(term), Rational.ZERO);

export const dot = (a: Rational[], b: Rational[]) =>
  sumOf(a.map((entry, at) => b[at].times(entry)));

/** Gauss-Jordan elimination. Each equation has its coefficients, and then its right side. */
export function solveExactly(equations: Rational[][]) {
  const rows = [...equations];
  for (const column of rows.keys()) {
    const found = rows.findIndex((row, at) => at >= column && row[column].sign !== 0);
    const pivot = rows[found].map((entry) => entry.over(rows[found][column]));
    rows[found] = rows[column];
    rows[column] = pivot;
    for (const [at, row] of rows.entries()) {
      if (at !== column && row[column].sign !== 0)
        rows[at] = row.map((entry, place) => entry.minus(row[column].times(pivot[place])));
    }
  }
  return rows.map((row) => row[rows.length]);
}
