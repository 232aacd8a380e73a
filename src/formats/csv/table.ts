import type { FmdpError } from '../../support/errors.js';
import { quote } from '../checks.js';
import { Column } from './column.js';
import type { Header } from './header.js';
import type { Layout } from './layout.js';
import type { DecimalMark, LogOptions } from './log-options.js';
import { findMark, isNumeral, parseNumeral } from './numerals.js';
import { Records } from './records.js';
import { forEachRow } from './rows.js';

const MISSING_MARKS = ['', '?', 'NA'];
/** Past this many distinct texts, a column of numbers is kept as numbers. */
const MOST_TEXTS = 2000;

/** The columns of a log that are used, and what their cells mean as numbers or missing marks. */
export class Table {
  readonly rows: number;
  private readonly columns = new Map<number, Column>();
  private readonly records: Records;
  private readonly missingMarks: ReadonlySet<string>;
  private readonly marks = new Map<Column, DecimalMark>();

  constructor(
    private readonly header: Header,
    private readonly layout: Layout,
    private readonly options: LogOptions,
  ) {
    const { roles, variables, hasNextColumns } = layout;
    this.records = new Records(header.origin, header.delimiter);
    this.missingMarks = new Set([...MISSING_MARKS, ...(options.missing ?? [])]);
    const { episode, step, truncated, ...taught } = roles;
    const linking = hasNextColumns ? [] : [episode, step, truncated];
    const capacity = this.records.countLines();
    for (const at of [...Object.values(taught), ...linking, ...variables.flatMap(positionsOf)]) {
      if (at !== undefined) this.columns.set(at, new Column(header.headings[at], at, capacity));
    }

    const countable = variables.filter(({ override }) => !(override && 'labels' in override));
    const numeric = new Set([roles.reward, ...countable.flatMap(positionsOf)]);
    const columns = [...this.columns.values()];
    this.rows = forEachRow(header, this.records, (cells, row) => {
      for (const column of columns) {
        const text = cells[column.position];
        if (column.numbers) column.numbers[row] = this.numberIn(column, text, () => row);
        else column.set(row, text);
        if (column.texts.length === MOST_TEXTS && !column.numbers && numeric.has(column.position)) {
          this.keepAsNumbers(column, row + 1);
        }
      }
    });
  }

  column(position: number): Column {
    return this.columns.get(position)!;
  }

  /** Only `simulate --log` means the spaces inside its quotes. */
  tidy(text: string): string {
    return this.layout.isSimulated && this.header.delimiter === ',' ? text : text.trim();
  }

  isMissing(text: string): boolean {
    return this.missingMarks.has(this.tidy(text));
  }

  /** By row; NaN where the cell is missing. */
  numbersOf(column: Column, rows: number = this.rows): Float64Array {
    if (column.numbers) return column.numbers.subarray(0, rows);
    const byCode = column.texts.map((text, code) =>
      this.numberIn(column, text, () => column.firstRowOf(code)),
    );
    const numbers = new Float64Array(rows);
    for (let row = 0; row < rows; row++) numbers[row] = byCode[column.codes[row]];
    return numbers;
  }

  fault(reason: string, column: Column, row: number): FmdpError {
    return this.records.fault(reason, row, column.position);
  }

  tooManyValues({ heading, position }: Column, count: string, isNumeric: boolean): FmdpError {
    const name = quote(heading);
    const keep = isNumeric
      ? `cut it into bins with --bins ${quote(`${heading}=5`)}, or keep every value with --range`
      : `keep every value with --labels ${name}`;
    return this.records.fault(
      `The column ${name} has ${count} distinct values, too many to learn from. If it is an ID ` +
        `or a time, leave it out with --ignore ${name}; if it names the episode, give ` +
        `--episode ${name}. Otherwise ${keep}.`,
      -1,
      position,
    );
  }

  private keepAsNumbers(column: Column, rows: number): void {
    if (column.texts.filter(isNumeral).length < MOST_TEXTS / 2) {
      throw this.tooManyValues(column, `${MOST_TEXTS} or more`, false);
    }
    const numbers = new Float64Array(column.codes.length);
    numbers.set(this.numbersOf(column, rows));
    column.numbers = numbers;
  }

  private numberIn(column: Column, text: string, rowOf: () => number): number {
    if (this.isMissing(text)) return NaN;
    const mark = this.markOf(column);
    const value = parseNumeral(text, mark);
    if (value !== undefined) return value;
    const what = `${quote(text)} in the column ${quote(column.heading)}`;
    const reason = isNumeral(text)
      ? `${what} does not have the decimal ${mark} of the other numbers. Write them all one ` +
        'way; --decimal point or --decimal comma says which.'
      : `${what} is not a number. ${this.adviceOn(column, text)}`;
    throw this.fault(reason, column, rowOf());
  }

  private adviceOn({ heading, position }: Column, text: string): string {
    if (text.trim() === heading.trim()) return 'The header is repeated here: remove this row.';
    const labels =
      position === this.layout.roles.reward
        ? ''
        : ' If the column holds labels, name it with --labels.';
    // To call such a cell missing would drop a value.
    if (/\d/.test(text)) return `Write it with no unit or brackets, as in -5 or 2.5.${labels}`;
    return `If it marks a missing value, give --missing ${quote(text)}.${labels}`;
  }

  private markOf(column: Column): DecimalMark {
    if (!this.marks.has(column)) this.marks.set(column, this.findMark(column));
    return this.marks.get(column)!;
  }

  private findMark(column: Column): DecimalMark {
    const all = (): string[][] => [...this.columns.values()].map(({ texts }) => texts);
    const found = this.options.decimal ?? findMark(column.texts, all, this.header.delimiter);
    if (typeof found === 'string') return found;
    const { doubtful } = found;
    const text = column.texts[doubtful];
    throw this.fault(
      `${quote(text)} could be ${parseNumeral(text, 'point')} or ${parseNumeral(text, 'comma')}. ` +
        'Say which with --decimal point or --decimal comma.',
      column,
      column.firstRowOf(doubtful),
    );
  }
}

function positionsOf({ positions }: Layout['variables'][number]): readonly number[] {
  return positions;
}
