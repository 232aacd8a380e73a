import { ModelError } from '../../support/errors.js';
import type { Origin } from '../../support/source.js';
import { quote } from '../checks.js';
import { withoutLabelMark } from '../csv/column-names.js';
import { Column } from '../csv/column.js';
import type { Header } from '../csv/header.js';
import type { DecimalMark } from '../csv/log-options.js';
import { findMark, isNumeral, parseNumeral, parseTruth } from '../csv/numerals.js';
import { Records } from '../csv/records.js';
import { forEachRow } from '../csv/rows.js';
import { NUMBER_ROLES, type TransitionRole } from '../csv/transition-columns.js';
import { parseInfinity } from './transitions.js';

type NumberRole = (typeof NUMBER_ROLES)[number];

/** No separator of thousands has four digits after it, so this point can only be a decimal mark. */
const LONG_DECIMAL = /^-?\d{1,15}\.\d{4,}(?:[eE][-+]?\d{1,3})?$/;

/** Computed numbers seldom repeat, so they are not kept as texts: the first stands for them all. */
class NumberColumn extends Column {
  private readonly longDecimals = new Float64Array(this.codes.length).fill(NaN);
  private first?: string;

  override set(row: number, text: string): void {
    const number = LONG_DECIMAL.test(text) ? Number(text) : NaN;
    if (!Number.isFinite(number)) return super.set(row, text);
    this.longDecimals[row] = number;
    super.set(row, (this.first ??= text));
  }

  withLongDecimals(numbers: Float64Array): Float64Array {
    const { longDecimals } = this;
    return numbers.map((other, row) =>
      Number.isNaN(longDecimals[row]) ? other : longDecimals[row],
    );
  }
}

/** The cells of a table of transitions. Each distinct text of a column is looked at once. */
export class TableCells {
  readonly rows: number;
  private readonly records: Records;
  private readonly columns = new Map<TransitionRole, Column>();

  constructor(
    private readonly header: Header,
    positions: ReadonlyMap<TransitionRole, number>,
  ) {
    this.records = new Records(header.origin, header.delimiter, ModelError);
    const capacity = this.records.countLines();
    for (const [role, at] of positions) {
      const Kind = NUMBER_ROLES.includes(role as NumberRole) ? NumberColumn : Column;
      this.columns.set(role, new Kind(header.headings[at], at, capacity));
    }
    const columns = [...this.columns.values()];
    this.rows = forEachRow(header, this.records, (cells, row) => {
      for (const column of columns) column.set(row, cells[column.position]);
    });
  }

  has(role: TransitionRole): boolean {
    return this.columns.has(role);
  }

  column(role: TransitionRole): Column {
    return this.columns.get(role)!;
  }

  placeOf(row: number, role: TransitionRole): Origin {
    return this.records.placeOf(row, this.column(role).position);
  }

  /** By the code of the cell's text. */
  names(role: TransitionRole): string[] {
    return this.readTexts(role, (text) => withoutLabelMark(text), 'a name');
  }

  /** By row. */
  truths(role: TransitionRole): Float64Array {
    return this.byRow(role, this.readTexts(role, parseTruth, 'true or false'));
  }

  /** By row. */
  numbers(role: NumberRole): Float64Array {
    const mark = this.markOf(role);
    const forbidding = { probability: undefined, reward: -Infinity, cost: Infinity }[role];
    const parse = (text: string): number | undefined => {
      const number = parseNumeral(text, mark);
      if (number !== undefined) return number;
      if (role === 'probability') return parseShare(text, mark);
      return parseInfinity(text) === forbidding ? forbidding : undefined;
    };
    const expected = (text: string): string =>
      isNumeral(text)
        ? `a number with the decimal ${mark} of the others`
        : 'a number, written as in 0.25 or -3';
    const numbers = this.byRow(role, this.readTexts(role, parse, expected));
    return (this.column(role) as NumberColumn).withLongDecimals(numbers);
  }

  byRow(role: TransitionRole, byCode: readonly number[]): Float64Array {
    const { codes } = this.column(role);
    const values = new Float64Array(this.rows);
    for (let row = 0; row < this.rows; row++) values[row] = byCode[codes[row]];
    return values;
  }

  private readTexts<T>(
    role: TransitionRole,
    parse: (text: string) => T | undefined,
    expected: string | ((text: string) => string),
  ): T[] {
    const column = this.column(role);
    const heading = quote(column.heading);
    return column.texts.map((cell, code) => {
      const text = cell.trim();
      const isRepeatedHeader = role === 'probability' && text === column.heading.trim();
      const value = text === '' || isRepeatedHeader ? undefined : parse(text);
      if (value !== undefined) return value;
      const wanted = typeof expected === 'string' ? expected : expected(text);
      let reason = `The column ${heading} must hold ${wanted}, not ${quote(text)}.`;
      if (isRepeatedHeader) reason = 'The header is repeated here: remove this row.';
      if (text === '') {
        reason = `This row has no ${heading}. Fill every cell; a terminal state needs no row.`;
      }
      throw new ModelError(reason, this.placeOf(column.firstRowOf(code), role));
    });
  }

  private markOf(role: NumberRole): DecimalMark {
    const numeralsOf = (it: NumberRole): string[] =>
      this.columns.get(it)?.texts.map((text) => text.replace('%', '')) ?? [];
    const all = (): string[][] => NUMBER_ROLES.map(numeralsOf);
    const found = findMark(numeralsOf(role), all, this.header.delimiter);
    if (typeof found === 'string') return found;
    // No probability has thousands.
    const text = this.column(role).texts[found.doubtful];
    if (role === 'probability') return text.includes(',') ? 'comma' : 'point';
    throw new ModelError(
      `${quote(text)} could be ${parseNumeral(text, 'point')} or ${parseNumeral(text, 'comma')}. ` +
        'Write it with no separator of thousands, or with one more decimal.',
      this.placeOf(this.column(role).firstRowOf(found.doubtful), role),
    );
  }
}

/** Such as `12.5%` or `1/3`. */
function parseShare(text: string, mark: DecimalMark): number | undefined {
  const parts = text.endsWith('%') ? [text.slice(0, -1), '100'] : text.split('/');
  const [above = NaN, below = NaN] = parts.map((part) => parseNumeral(part, mark));
  return parts.length === 2 && Number.isFinite(above / below) ? above / below : undefined;
}
