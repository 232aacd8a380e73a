// Finds the axes that say most about a policy, from a bounded number of questions.
import { kindOf, type Variable } from '../../model/variable.js';
import type { Cell, PlotSource, Point } from './plot-source.js';
import { spacedIndices } from './slice.js';

const ROUNDS = 12;
const POINTS_PER_LINE = 26;
/** With fewer values, a variable reads well as a test in a tree. */
const LEAST_WIDE = 8;
/** A slice of a policy that rests on more variables says little, unless both its axes are wide. */
const MOST_VARIABLES = 3;
/** Its multiples spread evenly over the unit interval, without a random generator. */
const GOLDEN_RATIO = 0.6180339887;

export function isWide(variable: Variable): boolean {
  return variable.values.length >= LEAST_WIDE && kindOf(variable) === 'number';
}

/**
 * The free dimensions along which the action was seen to change, those with the most changes first,
 * and the time last. A walk looks along each dimension in turn, and moves to a state on that line.
 */
export function decidingDimensions(
  source: PlotSource,
  start: Point,
  free: readonly number[],
): number[] {
  const { dimensions } = source;
  const lines = byWidth(source, free).map((dimension) => ({
    dimension,
    indices: spacedIndices(dimensions[dimension], POINTS_PER_LINE),
    changes: 0,
  }));
  const point = [...start];
  let questionsLeft = source.mostCells / 2;
  for (let turn = 0; turn < ROUNDS * lines.length && questionsLeft > 0; turn++) {
    const line = lines[turn % lines.length];
    const { dimension, indices } = line;
    const acting: number[] = [];
    const borders: number[] = [];
    let before: string | undefined;
    for (const index of indices) {
      point[dimension] = index;
      const action = actionIn(source.at(point));
      if (action === undefined) continue;
      if (before !== undefined && before !== action) borders.push(index);
      before = action;
      acting.push(index);
    }
    // A change on a thinned line may stand for several.
    line.changes += (borders.length * dimensions[dimension].values.length) / indices.length;
    questionsLeft -= indices.length;
    // In turn: the start, which matters most; any state; and one where the action has just
    // changed, since another variable is likeliest to change it there.
    const round = Math.floor(turn / lines.length);
    const stops = [[], acting, borders.length > 0 ? borders : acting][round % 3];
    const place = Math.floor(((turn * GOLDEN_RATIO) % 1) * stops.length);
    point[dimension] = stops[place] ?? start[dimension];
  }
  return lines
    .filter(({ changes }) => changes > 0)
    .sort((a, b) => timeLast(source, a.dimension, b.dimension) || b.changes - a.changes)
    .map(({ dimension }) => dimension);
}

/** Whether a plot shows the policy better than a tree does. */
export function suitsPlot(source: PlotSource, deciding: readonly number[]): boolean {
  const variables = deciding.filter((dimension) => !isTime(source, dimension));
  const wide = variables.slice(0, 2).filter((at) => isWide(source.dimensions[at])).length;
  return wide === 2 || (wide === 1 && variables.length <= MOST_VARIABLES);
}

/** x, and perhaps y: at most two of those that decide, and the widest others up to `least`. */
export function axesAmong(
  source: PlotSource,
  deciding: readonly number[],
  free: readonly number[],
  least: number = 1,
): number[] {
  const count = Math.max(Math.min(deciding.length, 2), least);
  const chosen = [...new Set([...deciding, ...byWidth(source, free)])].slice(0, count);
  if (chosen.length < 2) return chosen;
  // As in a matrix, the first variable picks the row, unless names or shapes say otherwise.
  const [first, second] = chosen.sort((a, b) => a - b);
  const [a, b] = [first, second].map((dimension) => source.dimensions[dimension]);
  const isAcross = ({ name }: Variable): boolean => /^(x|col|column)$/i.test(name);
  const isFirstAcross =
    !isTime(source, second) &&
    (isAcross(a) || (!isAcross(b) && a.values.length > 2 * b.values.length));
  return isFirstAcross ? [first, second] : [second, first];
}

/** Rows of a map are counted from the top. */
export function runsDownward(variable: Variable): boolean {
  return /^row$/i.test(variable.name) || kindOf(variable) === 'label';
}

function isTime({ hasTime, dimensions }: PlotSource, dimension: number): boolean {
  return hasTime && dimension === dimensions.length - 1;
}

function timeLast(source: PlotSource, a: number, b: number): number {
  return Number(isTime(source, a)) - Number(isTime(source, b));
}

function byWidth(source: PlotSource, free: readonly number[]): number[] {
  const widthOf = (dimension: number): number => source.dimensions[dimension].values.length;
  return [...free].sort((a, b) => timeLast(source, a, b) || widthOf(b) - widthOf(a));
}

function actionIn(cell: Cell): string | undefined {
  return typeof cell === 'object' ? cell.actions[0] : undefined;
}
