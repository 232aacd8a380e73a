// Text in a chart. There may be no browser to measure it, so its width is estimated.
import type { Value } from '../../model/variable.js';
import { rounded } from '../../support/numbers.js';
import { printable } from '../../support/printable.js';
import { roundStride, zeroAt } from './runs.js';

export const FONT_SIZE = 12;
const LONGEST_LABEL = 40;

export function textWidth(text: string, fontSize: number = FONT_SIZE): number {
  let ems = 0;
  for (const character of text)
    ems += character > '\u2e7f' ? 1 : /[mwA-Z=]/.test(character) ? 0.8 : 0.6;
  return Math.ceil(ems * fontSize);
}

export function widest(texts: Iterable<string>, fontSize?: number): number {
  let most = 0;
  for (const text of texts) most = Math.max(most, textWidth(text, fontSize));
  return most;
}

/** On one line, and cut short if it is long. */
export function labelOf(value: Value, longest: number = LONGEST_LABEL): string {
  if (typeof value === 'number') return rounded(value, 12);
  const characters = [...printable(String(value))];
  return characters.length > longest
    ? `${characters.slice(0, longest - 1).join('')}…`
    : characters.join('');
}

/** Breaks a sentence at its spaces. */
export function wrapped(text: string, width: number, fontSize?: number): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, fontSize) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** The indices of the values that get a tick, at least `apart` from each other, and through zero. */
export function tickIndices(values: readonly Value[], apart: number): number[] {
  const stride = typeof values[0] === 'number' ? roundStride(apart) : Math.ceil(apart);
  const offset = zeroAt(values, stride);
  return [...values.keys()].filter((index) => index % stride === offset);
}

/** A to Z, and then AA, AB and so on. */
export function letterOf(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : letterOf(Math.floor(index / 26) - 1) + last;
}
