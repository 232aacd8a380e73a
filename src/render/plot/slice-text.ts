// A slice of a policy for the terminal: a grid over two variables, or ranges of one.
import { printable } from '../../support/printable.js';
import type { Gap } from '../chart/chart.js';
import { labelOf, letterOf } from '../chart/labels.js';
import { runsOf } from '../chart/runs.js';
import { actionScale } from './action-scale.js';
import { runsDownward } from './choose-axes.js';
import type { Answer, PlotSource } from './plot-source.js';
import { gapOf } from './slice-chart.js';
import { type Slice, type SliceAxis, sliceOf, thinningNotes, type View } from './slice.js';

const WIDTH = 100;
const MOST_LINES = 42;
/** The most values of a variable that are looked at. Each of these is tried in turn. */
const COLUMNS = [48, 32, 21, 11, 6, 3];
const ROWS = [201, 101, 41, 21];
const FIRST_ROWS = 6;
const RANGES = [1001, 201, 101, 51, 21];
const LONGEST_WORD = 7;
const SYMBOLS: Readonly<Record<Gap['fill'], string>> = { solid: '#', hatched: '.', crossed: 'x' };
const TIED = '*';

export interface SliceText {
  readonly lines: readonly string[];
  /** Where the other dimensions were fixed. */
  readonly fixed: string;
}

interface Lettering {
  readonly rows: readonly (readonly string[])[];
  readonly label: string;
  readonly legend: readonly string[];
}

/** Within a screen: wide axes are thinned out until it fits. */
export function sliceText(source: PlotSource, view: View): SliceText {
  const write = (axes: readonly number[], most: readonly number[]): SliceText => {
    const slice = sliceOf(source, { ...view, axes }, most);
    const lettering = letteringOf(source, slice);
    const body = slice.y ? grid(slice, slice.y, lettering) : ranges(slice, lettering);
    const legend = packed([...lettering.legend, ...thinningNotes(slice)].map(printable), '   ');
    return { lines: [...body, ...(legend.length > 0 ? ['', ...legend] : [])], fixed: slice.fixed };
  };
  const isShort = ({ lines }: SliceText): boolean => lines.length <= MOST_LINES;
  const within = (sizes: number[], others: number): number[] => [
    ...sizes.slice(0, -1).filter((size) => size * others <= source.mostCells),
    sizes.at(-1)!,
  ];
  if (view.axes.length === 1)
    return firstThat(within(RANGES, 1), (most) => write(view.axes, [most]), isShort);

  // A screen has room for more rows than columns, and equal rows are joined.
  const [across, up] = view.axes.map((axis) => source.dimensions[axis].values.length);
  const axes = across > COLUMNS[1] && up <= COLUMNS[1] ? [...view.axes].reverse() : view.axes;
  const isNarrow = ({ lines }: SliceText): boolean => lines.every((line) => line.length <= WIDTH);
  // Few rows rule most widths out at little cost.
  const widths = within(COLUMNS, ROWS.at(-1)!);
  const widest = widths.findIndex((columns) => isNarrow(write(axes, [columns, FIRST_ROWS])));
  return firstThat(
    widths.slice(widest),
    (columns) => firstThat(within(ROWS, columns), (rows) => write(axes, [columns, rows]), isShort),
    isNarrow,
  );
}

/** Or else the last. */
function firstThat<T>(
  sizes: readonly number[],
  make: (size: number) => T,
  fits: (made: T) => boolean,
): T {
  const made = make(sizes[0]);
  return sizes.length === 1 || fits(made) ? made : firstThat(sizes.slice(1), make, fits);
}

function letteringOf(source: PlotSource, slice: Slice): Lettering {
  const { label, names, choiceOf } = actionScale(slice, source.declaredActions);
  const firsts = new Set(slice.rows.flat().map((cell) => (cell as Answer).actions?.[0]));
  const shown = names.filter((name) => firsts.has(name)).sort();
  const words = new Map(shown.map((name) => [name, String(choiceOf(name) ?? name)]));
  const named = shown.filter((name) => typeof choiceOf(name) !== 'number');
  const areWordsClear =
    new Set(words.values()).size === shown.length &&
    named.every(
      (name) => /^\w\w+$/.test(words.get(name)!) && words.get(name)!.length <= LONGEST_WORD,
    ) &&
    (!slice.y || slice.x.indices.length * (LONGEST_WORD + 1) < WIDTH);
  const legend = new Set<string>();
  if (
    label &&
    slice.y &&
    shown.some((name) => choiceOf(name) !== undefined && (areWordsClear || !named.includes(name)))
  )
    legend.add(`Cells show ${label}.`);
  if (!areWordsClear) {
    named.forEach((name, at) => {
      words.set(name, letterOf(at));
      legend.add(`${letterOf(at)} ${labelOf(name, WIDTH / 2)}`);
    });
  }
  const rows = slice.rows.map((row) =>
    row.map((cell) => {
      const gap = gapOf(cell);
      if (gap) {
        legend.add(`${SYMBOLS[gap.fill]} ${gap.label}`);
        return `${SYMBOLS[gap.fill]} `;
      }
      const { actions } = cell as Answer;
      if (actions.length > 1) legend.add(`${TIED} tied with other actions`);
      return words.get(actions[0]) + (actions.length > 1 ? TIED : ' ');
    }),
  );
  return { rows, label: label ?? 'action', legend: [...legend] };
}

function grid({ x }: Slice, y: SliceAxis, { rows }: Lettering): string[] {
  const joined = runsOf(rows.map((row) => row.join('\n')));
  if (!runsDownward(y.variable)) joined.reverse();
  const table = [
    [`${labelOf(y.variable.name)} `, ...x.indices.map((_, at) => `${rangeOf(x, at, at)} `)],
    ...joined.map(({ first, last }) => [`${rangeOf(y, first, last)} `, ...rows[first]]),
  ];
  const [head, ...body] = rightAligned(table);
  const left = Math.max(...table.map(([first]) => first.length));
  const ruled = (line: string): string => `${line.slice(0, left)}│ ${line.slice(left)}`.trimEnd();
  return [
    `${' '.repeat(left)}│ ${labelOf(x.variable.name)}`,
    ruled(head),
    `${'─'.repeat(left)}┼${'─'.repeat(head.length - left)}`,
    ...body.map(ruled),
  ];
}

/** Values above their actions, in as many blocks as it takes. */
function ranges({ x }: Slice, { rows: [row], label }: Lettering): string[] {
  const heads = [labelOf(x.variable.name), labelOf(label)];
  const left = Math.max(...heads.map((head) => head.length));
  const columns = runsOf(row).map(({ first, last, key }) => [`${rangeOf(x, first, last)} `, key]);
  const width = 1 + Math.max(...columns.flat().map((text) => text.length));
  const perBlock = Math.max(Math.floor((WIDTH - left - 2) / width), 1);
  const lines: string[] = [];
  for (let start = 0; start < columns.length; start += perBlock) {
    if (start > 0) lines.push('');
    heads.forEach((head, at) => {
      const cells = columns
        .slice(start, start + perBlock)
        .map((column) => column[at].padStart(width));
      lines.push(`${head.padEnd(left)} │${cells.join('')}`.trimEnd());
    });
  }
  return lines;
}

function rangeOf({ variable, indices }: SliceAxis, first: number, last: number): string {
  const [from, to] = [first, last].map((at) => labelOf(variable.values[indices[at]], 16));
  return first === last ? from : `${from}..${to}`;
}

/** The columns after the first are equally wide. Each text ends in a space or in a tie's mark. */
function rightAligned(table: readonly (readonly string[])[]): string[] {
  const widthOf = (texts: readonly string[]): number =>
    Math.max(...texts.map(({ length }) => length));
  const left = widthOf(table.map(([first]) => first));
  const cells = table.flatMap((row) => row.slice(1));
  const width = widthOf(cells) + Number(cells.some((text) => text.endsWith(TIED)));
  return table.map((row) => row.map((text, at) => text.padStart(at === 0 ? left : width)).join(''));
}

function packed(items: readonly string[], separator: string): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const longer = lines.at(-1) + separator + item;
    if (lines.length > 0 && longer.length <= WIDTH) lines[lines.length - 1] = longer;
    else lines.push(item);
  }
  return lines;
}
