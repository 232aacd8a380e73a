import { scramble } from '../../support/hash.js';
import type { Examples } from './examples.js';

/** With fewer examples than this to each combination, fitting them proves nothing. */
const EXAMPLES_PER_COMBINATION = 3;

/**
 * Attributes that a noiseless outcome does not depend on, by backward elimination. A test of one
 * attribute cannot see that two matter together, as in "a equals b", and so splits on chance
 * differences; ruling out the idle attributes leaves it only the right ones.
 *
 * @param suspects All attributes, those that seem to matter least first.
 */
export function idleAttributes(
  {
    examples,
    columns,
    outcomeOf,
  }: { examples: Examples; columns: readonly number[]; outcomeOf: (id: number) => number },
  ids: Int32Array,
  suspects: readonly number[],
): number[] {
  // A combination's key is a sum, so that taking an attribute out is one subtraction.
  const part = (id: number, attribute: number): number => {
    const high = scramble(scramble(attribute + 1, examples.cell(id, columns[attribute])), 1);
    return (high >>> 12) * 2 ** 20 + (scramble(high, attribute) >>> 12);
  };
  const isComplete = (id: number): boolean =>
    columns.every((column) => examples.cell(id, column) >= 0);
  let distinct = new Map<number, number>();
  for (const id of ids.filter(isComplete)) {
    distinct.set(
      suspects.reduce((key, attribute) => key + part(id, attribute), 0),
      id,
    );
  }
  const idle = suspects.filter((attribute) => {
    const fewer = new Map<number, number>();
    for (const [key, id] of distinct) {
      const shorter = key - part(id, attribute);
      if (outcomeOf(fewer.get(shorter) ?? id) !== outcomeOf(id)) return false;
      fewer.set(shorter, id);
    }
    distinct = fewer;
    return true;
  });
  return distinct.size > 0 && EXAMPLES_PER_COMBINATION * distinct.size <= ids.length ? idle : [];
}
