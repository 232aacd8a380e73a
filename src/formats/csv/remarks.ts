import { nameKey } from './column-names.js';
import type { Header } from './header.js';
import { Records } from './records.js';

const USUAL_NAME = /(?:note|comment|remark|memo|annotation|description)s?$/;
const FEWEST_WORDS = 3;

/**
 * Those of some columns that hold remarks: by their name, or because they have words and are
 * either mostly empty or have a sentence.
 */
export function remarksAmong(header: Header, positions: readonly number[]): number[] {
  const unnamed = positions.filter((at) => !USUAL_NAME.test(nameKey(header.headings[at])));
  if (unnamed.length === 0) return [...positions];
  const tallies = unnamed.map((at) => ({ at, filled: 0, worded: 0, hasSentence: false }));
  const rows = new Records(header.origin, header.delimiter).forEach((cells) => {
    for (const tally of tallies) {
      const text = cells[tally.at]?.trim() ?? '';
      if (text !== '') tally.filled++;
      if (!/\p{L}{2}/u.test(text)) continue;
      tally.worded++;
      tally.hasSentence ||= text.split(/\s+/, FEWEST_WORDS).length === FEWEST_WORDS;
    }
  });
  const others = tallies
    .filter((it) => 2 * it.worded < it.filled || (2 * it.filled > rows && !it.hasSentence))
    .map(({ at }) => at);
  return positions.filter((at) => !others.includes(at));
}
