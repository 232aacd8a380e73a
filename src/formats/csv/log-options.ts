/** How the cells of a column become the values of a variable. */
export type ColumnOverride =
  /** The labels that occur, or these. A listed label is never a missing mark. */
  | { readonly labels: true | readonly string[] }
  | { readonly min: number; readonly max: number }
  /** About this many bins, with about as many cells in each. */
  | { readonly bins: number }
  /** Each cut point is the least number of a bin. */
  | { readonly cuts: readonly number[] };

export type DecimalMark = 'point' | 'comma';

/** How to read a log. What is not given is found from the text. */
export interface LogOptions {
  /** The name that errors give the text. */
  readonly file?: string;
  /** The name of the column that holds the action. */
  readonly action?: string;
  readonly reward?: string;
  readonly episode?: string;
  readonly terminated?: string;
  /** Columns to leave out, each with its next column. */
  readonly ignore?: readonly string[];
  /** By the name of the variable. */
  readonly columns?: Readonly<Record<string, ColumnOverride>>;
  /** Marks of a missing value, besides an empty cell, `?` and `NA`. */
  readonly missing?: readonly string[];
  readonly delimiter?: string;
  readonly decimal?: DecimalMark;
  /** Keeps apart labels that differ only in letter case or spacing. */
  readonly exactLabels?: boolean;
}
