import { distance } from 'fastest-levenshtein';

export const MOST_LISTED = 12;
const LONGEST_COMPARED = 200;

/** The sentence that follows "unknown name": the nearest known one, or else a list of them. */
export function suggest(name: string, known: readonly string[]): string {
  const nearest = nearestName(name, known);
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  return known.length === 0 ? 'There are none.' : `Expected one of: ${listSome(known)}.`;
}

/** @param count Of all items, if only the first are given. */
export function listSome(
  items: readonly (string | number | boolean)[],
  count: number = items.length,
): string {
  const shown = items.slice(0, MOST_LISTED).join(', ');
  return count > MOST_LISTED ? `${shown} and ${count - MOST_LISTED} more` : shown;
}

/** The known name that this one is most likely a slip for, if any is near enough. */
export function nearestName<Name extends string>(
  name: string,
  known: readonly Name[],
): Name | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  const written = name.toLowerCase();
  let nearest: Name | undefined;
  let bar = name.length < 4 ? Math.min(name.length, 2) : Math.max(3, name.length / 3 + 1);
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= bar) continue;
    const meant = candidate.toLowerCase();
    let edits = distance(written, meant);
    if (edits === 2 && isSwap(written, meant)) edits = 1;
    if (edits < bar) [nearest, bar] = [candidate, edits];
  }
  return nearest;
}

/** Whether two different texts are the same but for the order of two neighbouring letters. */
function isSwap(a: string, b: string): boolean {
  let at = 0;
  while (a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}

/** "0 to 20" for whole numbers in a row, and otherwise a list. */
export function listRange(values: readonly (string | number | boolean)[]): string {
  const isRange =
    values.length > 4 && values.every((value, at) => value === Number(values[0]) + at);
  return isRange ? `${values[0]} to ${values.at(-1)}` : listSome(values);
}
