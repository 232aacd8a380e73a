import { CsvError, type Options, parse } from '#csv-parse';
import { FmdpError } from '../../support/errors.js';
import type { Origin, Source } from '../../support/source.js';

/** Text is parsed a piece at a time, so that only the cells of one piece are ever strings. */
const PIECE_LENGTH = 1 << 16;
const LINE_ENDINGS = ['\r\n', '\n', '\r'];
const PADDED_QUOTES = /(?<![^\t\r\n]) *("[^"]*(?:""[^"]*){0,999}") */g;

interface Piece {
  readonly start: number;
  readonly end: number;
  /** The number of rows before it. */
  readonly firstRow: number;
}

/** The offset at which the line after the one at `offset` starts. */
export function nextLine(text: string, offset: number): number {
  const ending = /\r\n?|\n/g;
  ending.lastIndex = offset;
  return ending.test(text) ? ending.lastIndex : text.length;
}

/** The cells of the record that starts at `offset`; none if it is not CSV. */
export function recordAt(text: string, offset: number, delimiter: string): string[] {
  const piece = text.slice(offset, nextLine(text, nextLine(text, offset) + PIECE_LENGTH / 16));
  try {
    return split(piece, delimiter, { to: 1 })[0] ?? [];
  } catch (error) {
    if (error instanceof CsvError) return [];
    throw error;
  }
}

/** The rows below a header that are not empty. Lines are counted only when an error needs them. */
export class Records {
  private readonly pieces: Piece[] = [];

  constructor(
    private readonly header: Origin,
    private readonly delimiter: string,
    private readonly Fault: typeof FmdpError = FmdpError,
  ) {}

  /** There are no more rows than this. */
  countLines(): number {
    const ending = /\r\n?|\n/g;
    let count = 1;
    while (ending.test(this.source.text)) count++;
    return count;
  }

  /** Returns the number of rows. */
  forEach(visit: (cells: readonly string[], row: number) => void): number {
    let row = -1;
    for (let start = this.header.offset; start < this.source.text.length;) {
      const [end, records] = this.pieceAt(start);
      this.pieces.push({ start, end, firstRow: row });
      for (const cells of records) {
        if (isBlank(cells)) continue;
        if (row >= 0) visit(cells, row);
        row++;
      }
      start = end;
    }
    return row;
  }

  /** An error that points at a cell of a row that was visited; the header is row -1. */
  fault(reason: string, row: number, position: number = 0): FmdpError {
    return new this.Fault(reason, this.placeOf(row, position));
  }

  placeOf(row: number, position: number): Origin {
    const { source } = this;
    let offset = row < 0 ? this.header.offset : this.startOf(row);
    for (let passed = 0, isQuoted = false; passed < position && offset < source.text.length;) {
      const character = source.text[offset++];
      if (character === '"') isQuoted = !isQuoted;
      else if (character === this.delimiter && !isQuoted) passed++;
    }
    return { source, offset };
  }

  private get source(): Source {
    return this.header.source;
  }

  private startOf(row: number): number {
    const { start, end, firstRow } = this.pieces.findLast((piece) => piece.firstRow <= row)!;
    const records = split(this.source.text.slice(start, end), this.delimiter);
    let present = firstRow;
    const wanted = records.findIndex((cells) => !isBlank(cells) && present++ === row);
    return this.skip(start, records.slice(0, wanted));
  }

  /** The offset after these records, whose quoted cells may hold line endings. */
  private skip(start: number, records: readonly (readonly string[])[]): number {
    const lines = records.reduce((sum, cells) => sum + cells.join().split(/\r\n?|\n/).length, 0);
    let offset = start;
    for (let line = 0; line < lines; line++) offset = nextLine(this.source.text, offset);
    return offset;
  }

  /** A piece grows until it does not end inside quotes. */
  private pieceAt(start: number): [end: number, records: string[][]] {
    const { text } = this.source;
    for (let length = PIECE_LENGTH; ; length *= 2) {
      const end = nextLine(text, start + length);
      const piece = text.slice(start, end);
      const plain = splitPlain(piece, this.delimiter);
      if (plain) return [end, plain];
      try {
        return [end, split(piece, this.delimiter, { skip_empty_lines: true })];
      } catch (error) {
        if (!(error instanceof CsvError)) throw error;
        const isOpen = error.code === 'CSV_QUOTE_NOT_CLOSED';
        if (!isOpen || end === text.length) throw this.quoteFault(start, end, isOpen);
      }
    }
  }

  private quoteFault(start: number, end: number, isOpen: boolean): FmdpError {
    const sound: string[][] = [];
    try {
      const keep = (cells: string[]): null => (sound.push(cells), null);
      split(this.source.text.slice(start, end), this.delimiter, { on_record: keep });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
    }
    const reason = isOpen
      ? 'A quote in this row is never closed. The file may be cut short.'
      : 'A quote in this row is out of place. Put the whole cell in quotes, and double those in it.';
    return new this.Fault(reason, { source: this.source, offset: this.skip(start, sound) });
  }
}

function split(text: string, delimiter: string, options: Options = {}): string[][] {
  // Trimming would swallow the tabs round an empty cell that follows a quoted one.
  const trim = !/\s/.test(delimiter);
  const format = { delimiter, record_delimiter: LINE_ENDINGS, relax_column_count: true, trim };
  return parse(delimiter === '\t' ? text.replace(PADDED_QUOTES, '$1') : text, {
    ...format,
    ...options,
  });
}

/**
 * Several times as fast as the parser, on text as programs write it. Undefined if a cell has a quote
 * or a line ending in it, or space at its edge.
 */
function splitPlain(text: string, delimiter: string): string[][] | undefined {
  if (!/^[,;\t|]$/.test(delimiter)) return undefined;
  const bare = `[^"\\s${delimiter}]+`;
  const cell = new RegExp(`"[^"\\r\\n]*"|(?:${bare}(?: ${bare}){0,99})?`, 'y');
  const records: string[][] = [[]];
  for (let start = 0; start <= text.length; start = cell.lastIndex + 1) {
    cell.lastIndex = start;
    cell.test(text);
    const end = cell.lastIndex;
    const quotes = text[start] === '"' ? 1 : 0;
    records[records.length - 1].push(text.slice(start + quotes, end - quotes));
    // After a carriage return, a line feed makes an empty record, which is skipped as any other.
    if (text[end] === '\n' || text[end] === '\r') records.push([]);
    else if (end < text.length && text[end] !== delimiter) return undefined;
  }
  return records;
}

function isBlank(cells: readonly string[]): boolean {
  return cells.every((cell) => cell.trim() === '');
}
