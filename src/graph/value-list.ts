import type { Value, Variable } from '../model/variable.js';

const SHORTEST_RANGE = 3;

/** A variable's values, or some, for people: whole numbers in a row become a range like `2..5`. */
export function valueList({ values }: Variable, indices?: readonly number[]): string[] {
  const chosen = indices?.map((index) => values[index]) ?? values;
  const items: string[] = [];
  for (let start = 0; start < chosen.length;) {
    let end = start + 1;
    while (end < chosen.length && follows(chosen[end - 1], chosen[end])) end++;
    if (end - start < SHORTEST_RANGE) end = start + 1;
    items.push(
      end === start + 1 ? listItem(chosen[start]) : `${chosen[start]}..${chosen[end - 1]}`,
    );
    start = end;
  }
  return items;
}

/** Quotes a name that would read as several, or as none, in a list. */
export function listItem(value: Value): string {
  return typeof value === 'string' && /, |^\s|\s$|^$/.test(value) ? `'${value}'` : String(value);
}

function follows(before: Value, value: Value): boolean {
  return typeof before === 'number' && Number.isInteger(before) && value === before + 1;
}
