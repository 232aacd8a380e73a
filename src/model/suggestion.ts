import { distance } from 'fastest-levenshtein';

const MOST_LISTED = 12;
const LONGEST_COMPARED = 200;

/** The sentence that follows "unknown name": the nearest known one, or else a list of them. */
export function suggest(name: string, known: readonly string[]): string {
  const nearest = nearestName(name, known);
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  return known.length === 0 ? 'There are none.' : `Expected one of: ${listSome(known)}.`;
}

export function listSome(items: readonly (string | number | boolean)[]): string {
  const shown = items.slice(0, MOST_LISTED).join(', ');
  return items.length > MOST_LISTED ? `${shown} and ${items.length - MOST_LISTED} more` : shown;
}

function nearestName(name: string, known: readonly string[]): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  let nearest: string | undefined;
  // Swapped letters count as two edits, so names of four letters or more are allowed two.
  let bar = name.length < 4 ? Math.min(name.length, 2) : Math.max(3, name.length / 3 + 1);
  for (const candidate of known) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < bar) [nearest, bar] = [candidate, edits];
  }
  return nearest;
}
