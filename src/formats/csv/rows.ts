import { quote } from '../checks.js';
import type { Header } from './header.js';
import type { Records } from './records.js';

/** Visits the rows, each of which must have a cell for every heading and no other. Counts them. */
export function forEachRow(
  { headings, delimiter }: Header,
  records: Records,
  visit: (cells: readonly string[], row: number) => void,
): number {
  // A first column without a name is the row number that pandas and R write.
  const nameless = [...headings.keys()].filter((at) => at > 0 && !headings[at]);
  const width = headings.findLastIndex(Boolean) + 1;
  const checkWidth = (cells: readonly string[], row: number): void => {
    if (cells.length >= width && cells.slice(width).every((cell) => cell === '')) return;
    const advice =
      cells.length < width
        ? 'Leave a missing value empty, but keep its separator.'
        : `A cell that holds ${quote(delimiter)} must be in quotes.`;
    const counts = `This row has ${cells.length} ${cells.length === 1 ? 'cell' : 'cells'}, but the header has ${headings.length}.`;
    throw records.fault(`${counts} ${advice}`, row);
  };
  return records.forEach((cells, row) => {
    if (cells.length !== headings.length) checkWidth(cells, row);
    for (const at of nameless) {
      if (cells[at]) throw records.fault('This column has no name in the header.', row, at);
    }
    visit(cells, row);
  });
}
