import { scale } from '@observablehq/plot';
import type { Gap } from './chart.js';

/** Okabe and Ito's colours, and then two of Paul Tol's: the colour-blind can tell them apart. */
export const DISTINCT = [
  ...['#56b4e9', '#e69f00', '#009e73', '#f0e442', '#0072b2', '#d55e00', '#cc79a7'],
  ...['#332288', '#882255'],
];
/** For names past those. */
export const OTHER = '#bbbbbb';
export const GAP_FILLS: Readonly<Record<Gap['fill'], string>> = {
  solid: '#4a4f57',
  hatched: 'url(#fmdp-hatched)',
  crossed: 'url(#fmdp-crossed)',
};
/** More shades could not be seen, and neighbours of one shade are drawn as one rectangle. */
const SHADES = 128;

export interface OrderedScale {
  readonly least: number;
  readonly most: number;
  colourOf(value: number): string;
}

/** From light to dark; or from red through white to blue, where the sign of the numbers differs. */
export function orderedScale(least: number, most: number): OrderedScale {
  const isSigned = least < 0 && most > 0;
  const reach = Math.max(-least, most);
  const [from, to] = isSigned ? [-reach, reach] : [least, most];
  const scheme = isSigned ? 'rdbu' : 'ylgnbu';
  const { apply } = scale({
    color: {
      type: 'linear',
      scheme,
      domain: [0, SHADES],
      range: isSigned ? [0.08, 0.92] : [0, 0.85],
    },
  });
  const shades = Array.from({ length: SHADES + 1 }, (_, shade) => apply(shade) as string);
  // Halves, since the difference of two large numbers may overflow.
  const shareOf = (value: number): number => (value / 2 - from / 2) / (to / 2 - from / 2) || 0;
  return { least, most, colourOf: (value) => shades[Math.round(SHADES * shareOf(value))] };
}

/** Black or white, whichever can be read on `#rrggbb` or `rgb(r, g, b)`. */
export function inkOn(colour: string): string {
  const [red, green, blue] = colour.startsWith('#')
    ? colour.match(/\w\w/g)!.map((digits) => parseInt(digits, 16))
    : colour.match(/\d+/g)!.map(Number);
  return 0.299 * red + 0.587 * green + 0.114 * blue > 125 ? '#111' : '#fff';
}
