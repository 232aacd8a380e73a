import { quote } from '../checks.js';
import type { Column } from './column.js';
import type { Layout } from './layout.js';
import { isNumeral } from './numerals.js';
import type { Table } from './table.js';

export const NO_ROW = -1;

/**
 * For each row, the one that holds its next state, or `NO_ROW`. Episodes may be interleaved.
 * @param ends Whether the log says that the episode ends with a row.
 */
export function followingRows(
  table: Table,
  { roles }: Layout,
  ends: (row: number) => boolean,
): Int32Array {
  const following = new Int32Array(table.rows).fill(NO_ROW);
  const episodeAt = episodeReader(table, roles.episode);
  const latest = new Map<string, number>();
  for (let row = 0; row < table.rows; row++) {
    const episode = episodeAt(row);
    const previous = latest.get(episode);
    if (previous !== undefined && !ends(previous)) following[previous] = row;
    latest.set(episode, row);
  }
  if (roles.step !== undefined) cutAtGaps(table, table.column(roles.step), following);
  return following;
}

function episodeReader(table: Table, position: number | undefined): (row: number) => string {
  if (position === undefined) return () => '';
  const column = table.column(position);
  const unnamed = column.texts.findIndex((text) => table.isMissing(text));
  const names = column.texts.map((text) => text.trim());
  if (unnamed < 0) return (row) => names[column.codes[row]];
  // A row of no known episode may belong to the one before it, so nothing is linked across it.
  let interruptions = 0;
  return (row) => {
    const name = names[column.codes[row]];
    return table.isMissing(name) ? `${interruptions++}` : `${interruptions} ${name}`;
  };
}

/** Unlinks rows between which the step count starts again, or skips a step that was not logged. */
function cutAtGaps(table: Table, column: Column, following: Int32Array): void {
  if (!column.texts.every((text) => table.isMissing(text) || isNumeral(text))) return;
  const steps = table.numbersOf(column);
  const strides = steps.map((step, row) => steps[following[row]] - step);
  const first = steps.reduce((least, step) => (step < least ? step : least), Infinity);
  // Other strides than 1 mean that the column is a clock, in which gaps are no loss.
  const known = strides.filter((stride) => stride > 0);
  const countsSteps = known.filter((stride) => stride === 1).length > known.length / 2;
  strides.forEach((stride, row) => {
    const next = following[row];
    if (stride <= 0 && steps[next] !== first) {
      throw table.fault(
        `Step ${steps[next]} comes after step ${steps[row]} of the same episode. Sort the rows, ` +
          `name the episode's column with --episode, or give --ignore ${quote(column.heading)}.`,
        column,
        next,
      );
    }
    if (stride <= 0 || (countsSteps && stride > 1)) following[row] = NO_ROW;
  });
}
