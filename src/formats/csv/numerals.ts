import { parseDecimal } from '../checks.js';
import { narrowed } from './full-width.js';
import type { DecimalMark } from './log-options.js';

const GROUPED = {
  point: /^[-+]?[1-9]\d{0,2}(?:[,'’\s]\d{3})+(?:\.\d*)?$/,
  comma: /^[-+]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d*)?$/,
};
const SEPARATORS = { point: /[,'’\s]/g, comma: /[.'’\s]/g };

/** The finite number that a cell spells, with or without separators of thousands. */
export function parseNumeral(cell: string, mark: DecimalMark): number | undefined {
  let text = narrowed(cell).trim().replace('−', '-');
  if (GROUPED[mark].test(text)) text = text.replace(SEPARATORS[mark], '');
  else if (mark === 'comma' && text.includes('.')) return undefined;
  const value = parseDecimal(mark === 'comma' ? text.replace(',', '.') : text);
  // Adding zero turns -0 into 0.
  return Number.isFinite(value) ? value! + 0 : undefined;
}

export function isNumeral(cell: string): boolean {
  return (parseNumeral(cell, 'point') ?? parseNumeral(cell, 'comma')) !== undefined;
}

/** 1 for `true`, `yes` or 1, and 0 for their opposites. */
export function parseTruth(cell: string): number | undefined {
  if (/^(true|t|yes|y|1([.,]0+)?)$/i.test(cell.trim())) return 1;
  return /^(false|f|no|n|0([.,]0+)?)$/i.test(cell.trim()) ? 0 : undefined;
}

/**
 * The decimal mark of a column, or else the index of a cell that could be two numbers.
 * @param allColumns Asked for only if the column's own cells do not tell.
 */
export function findMark(
  cells: readonly string[],
  allColumns: () => readonly (readonly string[])[],
  delimiter: string,
): DecimalMark | { readonly doubtful: number } {
  const known = evidentMark(cells);
  if (known) return known;
  const mayGroup = delimiter === ';' || (delimiter !== ',' && suggestsThousands(cells));
  const doubtful = cells.findIndex((text) => isAmbiguous(text) && (mayGroup || text.includes(',')));
  if (doubtful < 0 && delimiter === ',') return 'point';
  const shown = new Set(allColumns().flatMap((column) => evidentMark(column) ?? []));
  if (shown.size === 1) return [...shown][0];
  return doubtful < 0 ? 'point' : { doubtful };
}

/** Such as `1,234`, which is another number under each mark. */
function isAmbiguous(cell: string): boolean {
  const [point, comma] = [parseNumeral(cell, 'point'), parseNumeral(cell, 'comma')];
  return point !== undefined && comma !== undefined && point !== comma;
}

/** The mark of the first cell that is a number under only one. */
function evidentMark(cells: readonly string[]): DecimalMark | undefined {
  for (const cell of cells) {
    const [point, comma] = [parseNumeral(cell, 'point'), parseNumeral(cell, 'comma')];
    if (point === undefined && comma !== undefined) return 'comma';
    if (comma === undefined && point !== undefined) return 'point';
  }
  return undefined;
}

/**
 * Whether `1.500` stands beside whole numbers in a way that suggests thousands. Programs write
 * decimals either all to one length, or with no zero at the end.
 */
function suggestsThousands(cells: readonly string[]): boolean {
  const wholes = cells.map((cell) => cell.trim()).filter((cell) => /^[-+]?\d{1,3}$/.test(cell));
  const isPadded = cells.some((cell) => isAmbiguous(cell) && cell.trim().endsWith('0'));
  return wholes.some((cell) => isPadded || /\d{3}/.test(cell));
}
