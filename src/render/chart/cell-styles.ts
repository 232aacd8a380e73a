import { rounded } from '../../support/numbers.js';
import { type Gap, type HeatCell, type HeatMap, isGap } from './chart.js';
import { DISTINCT, GAP_FILLS, orderedScale, OTHER } from './colours.js';
import { labelOf, letterOf, widest } from './labels.js';
import { gapKeys, type LegendKey } from './surround.js';

export const CELL_FONT_SIZE = 11;
const LEAST_TEXT_HEIGHT = 13;
const TEXT_PADDING = 5;
/** Past these, names share one line of the legend. */
const MOST_NAMES = 26;
/** So many shades of a scale can be told apart, and looked up in a legend. */
const MOST_LEVELS = 10;

export interface CellStyles {
  readonly keys: readonly LegendKey[];
  fillOf(cell: HeatCell | Gap): string;
  /** Undefined if cells of this size have no room for it. */
  textOf(cell: HeatCell): string | undefined;
}

interface Colouring<T> {
  readonly keys: readonly LegendKey[];
  colourOf(value: T): string;
  codeOf?(value: T): string | undefined;
}

export function cellStyles(map: HeatMap, cellWidth: number, cellHeight: number): CellStyles {
  const all = map.rows.flat();
  const cells = all.filter((cell): cell is HeatCell => !isGap(cell));
  const hasRoom = Math.min(cellWidth, cellHeight) >= LEAST_TEXT_HEIGHT;
  const fits = (some: readonly HeatCell[]): boolean =>
    hasRoom && widest(some.map(written), CELL_FONT_SIZE) + TEXT_PADDING <= cellWidth;
  const [numbered, named] = ['number', 'string'].map((type) =>
    cells.filter(({ value }) => typeof value === type),
  );
  const [numbersFit, namesFit] = [fits(numbered), fits(named)];
  const numbers = numberColours(
    numbered.map(({ value }) => value as number),
    map.scaleLabel ?? 'value',
    numbersFit,
  );
  const names = nameColours(
    named.map(({ value }) => value as string),
    // Blues and greens could be taken for shades of the scale.
    numbered.length > 0 ? [DISTINCT[6], DISTINCT[1], DISTINCT[8]] : DISTINCT,
    hasRoom && !namesFit,
  );
  const keys = [...numbers.keys, ...names.keys, ...gapKeys(all.filter(isGap))];
  if (map.dotLabel && cells.some(({ hasDot }) => hasDot))
    keys.push({ shape: 'dot', label: map.dotLabel, colour: 'currentColor' });

  return {
    keys,
    fillOf(cell) {
      if (isGap(cell)) return GAP_FILLS[cell.fill];
      const { value } = cell;
      return typeof value === 'number' ? numbers.colourOf(value) : names.colourOf(value);
    },
    textOf(cell) {
      if (typeof cell.value === 'number') return numbersFit ? written(cell) : undefined;
      return namesFit ? written(cell) : names.codeOf!(cell.value);
    },
  };
}

function written({ value, text }: HeatCell): string {
  if (text !== undefined || typeof value === 'string') return labelOf(text ?? value);
  return Math.abs(value) < 100 ? rounded(value, 3) : rounded(Math.round(value), 15);
}

/** A few numbers that are not written in their cells get evenly spaced shades, each in the legend. */
function numberColours(
  all: readonly number[],
  label: string,
  areWritten: boolean,
): Colouring<number> {
  const numbers = [...new Set(all)].sort((a, b) => a - b);
  if (numbers.length > (areWritten ? 1 : MOST_LEVELS)) {
    const scale = orderedScale(numbers[0], numbers.at(-1)!);
    return { keys: [{ shape: 'ramp', label, scale }], colourOf: scale.colourOf };
  }
  const negatives = numbers.filter((number) => number < 0).length;
  const levelOf = (number: number): number =>
    numbers.indexOf(number) - negatives + Number(number > 0 && !numbers.includes(0));
  const scale = orderedScale(levelOf(numbers[0]), levelOf(numbers.at(-1)!));
  const colourOf = (number: number): string => scale.colourOf(levelOf(number));
  const keys = numbers.map((number): LegendKey => ({
    shape: 'box',
    label: rounded(number),
    colour: colourOf(number),
  }));
  return { keys: keys.length > 0 ? [{ shape: 'heading', label }, ...keys] : [], colourOf };
}

/** @param hasCodes Names that are too long for their cells get letters, so that colour is not the only clue. */
function nameColours(
  all: readonly string[],
  palette: readonly string[],
  hasCodes: boolean,
): Colouring<string> {
  const counts = new Map<string, number>();
  for (const name of all) counts.set(name, (counts.get(name) ?? 0) + 1);
  const common = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);
  // Sorted, so that two maps of the same names have the same colours.
  const names = [
    ...common.slice(0, palette.length).sort(),
    ...common.slice(palette.length, hasCodes ? MOST_NAMES : 0).sort(),
  ];
  const colourOf = (name: string): string => palette[names.indexOf(name)] ?? OTHER;
  const codeOf = (name: string): string | undefined =>
    hasCodes && names.includes(name) ? letterOf(names.indexOf(name)) : undefined;
  const keys = names.map((label): LegendKey => ({
    shape: 'box',
    label,
    colour: colourOf(label),
    code: codeOf(label),
  }));
  if (names.length < common.length)
    keys.push({ shape: 'box', label: `${common.length - names.length} more`, colour: OTHER });
  return { keys, colourOf, codeOf };
}
