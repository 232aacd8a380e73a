/** The cells of one column, each kept as the small number of its text. */
export class Column {
  /** The distinct texts, by code. */
  readonly texts: string[] = [];
  /** By code. */
  readonly counts: number[] = [];
  /** By row. */
  codes: Uint8Array | Uint16Array | Uint32Array;
  /** By row. Takes the place of the codes in a column of very many distinct numbers. */
  numbers?: Float64Array;
  private readonly codesByText = new Map<string, number>();

  constructor(
    readonly heading: string,
    readonly position: number,
    capacity: number,
  ) {
    this.codes = new Uint8Array(capacity);
  }

  set(row: number, text: string): void {
    const code = this.codesByText.get(text) ?? this.declare(text);
    this.codes[row] = code;
    this.counts[code]++;
  }

  firstRowOf(code: number): number {
    return this.codes.indexOf(code);
  }

  private declare(text: string): number {
    const code = this.texts.push(text) - 1;
    if (code === 2 ** 8) this.codes = new Uint16Array(this.codes);
    if (code === 2 ** 16) this.codes = new Uint32Array(this.codes);
    this.counts.push(0);
    this.codesByText.set(text, code);
    return code;
  }
}
