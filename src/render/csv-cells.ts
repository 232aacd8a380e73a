// Cells that a spreadsheet shows as they are written.
import { stringify } from '#csv-stringify';
import type { Value } from '../model/variable.js';

/** A spreadsheet would run it, drop its apostrophe, or take it for a number or a date. */
const MISREAD_NAME = /^\s*[=+\-@'.\d]|^(jan|feb|mar|apr|may|ju[nl]|aug|sep|oct|nov|dec)\w*[-/ ]\d/i;

export function nameCell(text: string): string {
  return MISREAD_NAME.test(text) ? `'${text}` : text;
}

/** A label that is a number in its plainest form loses nothing by being read as one. */
export function valueCell(value: Value): string {
  const text = String(value);
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? text : nameCell(text);
}

export function csvText(rows: readonly (readonly string[])[]): string {
  // Readers guess the delimiter, and may take a semicolon or a tab for it.
  return stringify(rows as string[][], { quoted_match: /[;\t\r]/ });
}

/** Of names that are the same, each later one gets a star. */
export function headerCells(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    while (taken.has(name)) name += '*';
    taken.add(name);
    return valueCell(name);
  });
}
