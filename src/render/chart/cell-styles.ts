import { rounded } from '../../support/numbers.js';
import { type Gap, type HeatCell, type HeatMap, isGap } from './chart.js';
import { DISTINCT, GAP_FILLS, orderedScale, OTHER } from './colours.js';
import { labelOf, letterOf, widest } from './labels.js';
import { gapKeys, type LegendKey } from './surround.js';

export const CELL_FONT_SIZE = 11;
const LEAST_TEXT_HEIGHT = 13;
/** Past these, names share one line of the legend. */
const MOST_NAMES = 26;

export interface CellStyles {
  readonly keys: readonly LegendKey[];
  fillOf(cell: HeatCell | Gap): string;
  /** Undefined if cells of this size have no room for it. */
  textOf(cell: HeatCell): string | undefined;
}

/** Names that are too long for their cells are written as letters, so that colour is not the only clue. */
export function cellStyles(map: HeatMap, cellWidth: number, cellHeight: number): CellStyles {
  const all = map.rows.flat();
  const cells = all.filter((cell): cell is HeatCell => !isGap(cell));
  const counts = new Map<string, number>();
  let [least, most] = [Infinity, -Infinity];
  for (const { value } of cells) {
    if (typeof value === 'string') counts.set(value, (counts.get(value) ?? 0) + 1);
    else [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  const scale = least <= most ? orderedScale(least, most) : undefined;
  const common = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);
  // In the order of their names, so that two maps of the same names have the same colours.
  const names = [
    ...common.slice(0, DISTINCT.length).sort(),
    ...common.slice(DISTINCT.length, MOST_NAMES).sort(),
  ];
  // Blues and greens could be taken for shades of the scale.
  const palette = scale ? [DISTINCT[6], DISTINCT[1], DISTINCT[8]] : DISTINCT;
  const colourOf = (name: string): string => palette[names.indexOf(name)] ?? OTHER;

  const written = ({ value, text }: HeatCell): string =>
    text === undefined && typeof value === 'number' ? rounded(value, 3) : labelOf(text ?? value);
  const hasRoom = Math.min(cellWidth, cellHeight) >= LEAST_TEXT_HEIGHT;
  const fits = (type: string): boolean =>
    hasRoom &&
    widest(cells.filter(({ value }) => typeof value === type).map(written), CELL_FONT_SIZE) <
      cellWidth;
  const [numbersFit, namesFit] = [fits('number'), fits('string')];
  const codeOf = (name: string): string | undefined =>
    hasRoom && !namesFit && names.includes(name) ? letterOf(names.indexOf(name)) : undefined;

  const listed = hasRoom && !namesFit ? names : names.slice(0, palette.length);
  const keys: LegendKey[] = [];
  if (scale) {
    const label = map.scaleLabel ?? 'value';
    keys.push(
      least < most
        ? { shape: 'ramp', label, scale }
        : { shape: 'box', label: `${label}: ${rounded(least)}`, colour: scale.colourOf(least) },
    );
  }
  for (const label of listed)
    keys.push({ shape: 'box', label, colour: colourOf(label), code: codeOf(label) });
  if (listed.length < common.length)
    keys.push({ shape: 'box', label: `${common.length - listed.length} more`, colour: OTHER });
  keys.push(...gapKeys(all.filter(isGap)));
  if (map.dotLabel && cells.some(({ hasDot }) => hasDot))
    keys.push({ shape: 'dot', label: map.dotLabel, colour: 'currentColor' });

  return {
    keys,
    fillOf(cell) {
      if (isGap(cell)) return GAP_FILLS[cell.fill];
      return typeof cell.value === 'number' ? scale!.colourOf(cell.value) : colourOf(cell.value);
    },
    textOf(cell) {
      if (typeof cell.value === 'number') return numbersFit ? written(cell) : undefined;
      return namesFit ? written(cell) : codeOf(cell.value);
    },
  };
}
