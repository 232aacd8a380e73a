import type { LeafStyle } from '../graph/dot.js';
import { listItem } from '../graph/value-list.js';
import type { PolicyData } from './policy-data.js';
import { significant } from '../support/numbers.js';

export const TERMINAL_LABEL = '(terminal)';

/** Light enough for black text. */
const PALETTE = [
  ...['#a6d3f2', '#ffcf87', '#a9dfb4', '#f7b2b0', '#d2bff0', '#f7ee94'],
  ...['#97e0da', '#f6bfe2', '#dcc3a5', '#d3e690', '#b4bdf5', '#ffb48f'],
];
/** Light to dark, so that the order survives grey print and colour blindness. */
const SCALE = [
  [255, 250, 205],
  [190, 228, 178],
  [98, 190, 196],
  [38, 110, 175],
];
const GOLDEN_ANGLE = 137.508;

/** A colour for each set of actions among `choices`. */
export function actionStyles(
  { actions, actionSets }: PolicyData,
  choices: readonly number[],
): (choice: number) => LeafStyle {
  const ranks = new Map([...choices].sort((a, b) => a - b).map((choice, rank) => [choice, rank]));
  return (choice) => {
    const items = actionSets[choice].map((action) => listItem(actions[action]));
    if (items.length === 0) return { items: [TERMINAL_LABEL], fill: '#e1e4e8', doubleBorder: true };
    const rank = ranks.get(choice)!;
    const hue = ((rank * GOLDEN_ANGLE) % 360) / 360;
    return { items, fill: PALETTE[rank] ?? `${hue.toFixed(4)} ${rank % 2 ? 0.22 : 0.4} 0.96` };
  };
}

/** A colour scale from the least of `values` to the greatest. */
export function valueStyles(values: readonly number[]): (value: number) => LeafStyle {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const range = values.reduce((a, b) => Math.max(a, b), -Infinity) - least;
  let digits = 6;
  const round = (value: number): string => String(significant(value, digits));
  while (digits < 10 && new Set(values.map(round)).size < values.length) digits++;
  return (value) => {
    const share = range > 0 ? (value - least) / range : 0;
    return { items: [round(value)], fill: colourAt(share), ink: share > 0.88 ? 'white' : 'black' };
  };
}

function colourAt(share: number): string {
  const position = share * (SCALE.length - 1);
  const stop = Math.min(Math.floor(position), SCALE.length - 2);
  const channels = SCALE[stop].map((from, channel) =>
    Math.round(from + (SCALE[stop + 1][channel] - from) * (position - stop)),
  );
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}
