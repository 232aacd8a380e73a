import { gridOf } from '../analysis/rules/grid.js';
import type { RuleTable } from '../analysis/rules/rule-table.js';

const HOW_TO_READ = 'Take the first rule that matches. An empty cell matches any value.';
/** What starts markup, a formula, an emoji or a link. An underscore inside a word starts nothing. */
const MARKUP = /[\\`*[\]<>|&~$:@]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=www)\./giu;
/** The index of a family's member, as in `wear[3]`, is no link unless a target follows it. */
const INDEX = /((?<=[\p{L}\p{N}])\[[\p{L}\p{N},-]+\](?![([]))/u;
/** A longer cell sticks out rather than widening its column. */
const WIDEST = 40;

/** A table with a column for each variable, under the sentences that explain it. */
export function rulesToMarkdown(table: RuleTable): string {
  const [header, ...rows] = gridOf(table).map((row) => row.map(escaped));
  const widths = header
    .map((name, column) =>
      rows.reduce((most, row) => Math.max(most, row[column].length), Math.max(name.length, 3)),
    )
    .map((width) => Math.min(width, WIDEST));
  const lines = [header, widths.map((width) => '-'.repeat(width)), ...rows].map(
    (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`,
  );
  return [HOW_TO_READ, ...table.notes, '', ...lines, ''].join('\n');
}

function escaped(cell: string): string {
  const pieces = cell.split(INDEX);
  return pieces.map((piece, at) => (at % 2 ? piece : piece.replace(MARKUP, '\\$&'))).join('');
}
