import { dot, frame, type Markish, plot, rect, ruleX, ruleY, text } from '@observablehq/plot';
import { indexScale, MARGIN_RIGHT, tickTexts, X_AXIS_HEIGHT, yAxisWidth } from './axes.js';
import { CELL_FONT_SIZE, cellStyles } from './cell-styles.js';
import { type Gap, type HeatCell, type HeatMap, isGap } from './chart.js';
import { inkOn } from './colours.js';
import { runsOf } from './runs.js';
import { type Canvas, Surround } from './surround.js';

const MOST_HEIGHT = 480;
const LARGEST_CELL = { width: 96, height: 48 };
/** In smaller cells, dots run together into a dotted line. */
const LEAST_DOTTED_CELL = 7;

/** Cells in a row that have the same key, from edge to edge. */
interface Span<T> {
  readonly line: number;
  readonly from: number;
  readonly to: number;
  readonly key: T;
}

export function drawHeatMap(map: HeatMap, canvas: Canvas): ReturnType<typeof plot> {
  const { x, y, rows, cursor } = map;
  const marginLeft = yAxisWidth(tickTexts(y));
  const room = Math.max(canvas.width - marginLeft - MARGIN_RIGHT, 100);
  const cellWidth = cellSize(room, x.values.length, LARGEST_CELL.width);
  const cellHeight = cellSize(Math.min(MOST_HEIGHT, 1.5 * room), rows.length, LARGEST_CELL.height);
  const { keys, fillOf, textOf } = cellStyles(map, cellWidth, cellHeight);
  const surround = new Surround(canvas, map, keys);
  const marginBottom = X_AXIS_HEIGHT + surround.bottom;
  const height = Math.ceil(surround.top + cellHeight * rows.length + marginBottom);

  const placed = rows.flatMap((row, y) =>
    row.flatMap((cell, x) => (isGap(cell) ? [] : { x, y, cell, ink: inkOn(fillOf(cell)) })),
  );
  const dotInk = (cell: HeatCell | Gap): string | false =>
    !isGap(cell) && cell.hasDot === true && inkOn(fillOf(cell));
  const dots =
    Math.min(cellWidth, cellHeight) >= LEAST_DOTTED_CELL
      ? dot(
          placed.filter(({ cell }) => cell.hasDot),
          { x: 'x', y: 'y', fill: 'ink', r: 2, dx: cellWidth / 2 - 4, dy: 4 - cellHeight / 2 },
        )
      : ruleY(spansOf(rows.map((row) => row.map(dotInk))), {
          ...{ y: 'line', x1: 'from', x2: 'to', stroke: 'key' },
          ...{ strokeWidth: 1.5, strokeDasharray: '1.5 2.5' },
        });
  const svg = plot({
    document: canvas.document,
    width: canvas.width,
    height,
    marginTop: surround.top,
    marginBottom,
    marginLeft,
    marginRight: canvas.width - marginLeft - cellWidth * x.values.length,
    x: { ...indexScale(x, 'x', cellWidth), labelOffset: X_AXIS_HEIGHT - 10 },
    y: { ...indexScale(y, 'y', cellHeight), labelOffset: marginLeft - 12, reverse: y.isDownward },
    color: { type: 'identity' },
    marks: [
      rect(spansOf(rows.map((row) => row.map(fillOf))), {
        ...{ x1: 'from', x2: 'to', fill: 'key', shapeRendering: 'crispEdges' },
        y1: ({ line }: Span<string>) => line - 0.5,
        y2: ({ line }: Span<string>) => line + 0.5,
      }),
      map.hasContours && cellWidth * cellHeight >= 25 ? contours(rows) : null,
      text(
        placed.filter(({ cell }) => textOf(cell) !== undefined),
        { x: 'x', y: 'y', text: ({ cell }) => textOf(cell), fill: 'ink', fontSize: CELL_FONT_SIZE },
      ),
      dots,
      frame({ strokeOpacity: 0.5 }),
      cursor && outline(cursor, Math.max(0.5, 4 / cellWidth), Math.max(0.5, 4 / cellHeight)),
    ],
  });
  return surround.addTo(svg, height);
}

/** Whole pixels where that wastes little, so that edges are sharp. */
function cellSize(room: number, count: number, largest: number): number {
  const size = Math.min(room / count, largest);
  return size >= 8 ? Math.floor(size) : size;
}

function spansOf<T>(lines: readonly (readonly (T | false)[])[]): Span<T>[] {
  return lines.flatMap((keys, line) =>
    runsOf(keys).flatMap(({ first, last, key }) =>
      key === false ? [] : { line, from: first - 0.5, to: last + 0.5, key },
    ),
  );
}

function contours(rows: HeatMap['rows']): Markish {
  const keys = rows.map((row) => row.map((cell) => (isGap(cell) ? cell.fill : cell.value)));
  const between = (lines: typeof keys): Span<boolean>[] =>
    spansOf(lines.slice(1).map((line, at) => line.map((key, place) => key !== lines[at][place])));
  const columns = keys[0].map((_, x) => keys.map((row) => row[x]));
  const edge = ({ line }: Span<boolean>): number => line + 0.5;
  const style = { stroke: '#111', strokeOpacity: 0.6 };
  return [
    ruleY(between(keys), { y: edge, x1: 'from', x2: 'to', ...style }),
    ruleX(between(columns), { x: edge, y1: 'from', y2: 'to', ...style }),
  ];
}

/** Black on white, so that it shows on any colour. */
function outline([x, y]: readonly number[], across: number, up: number): Markish {
  const box = { x1: x - across, x2: x + across, y1: y - up, y2: y + up, className: 'cursor' };
  return [
    rect([box], { ...box, stroke: '#fff', strokeWidth: 5 }),
    rect([box], { ...box, stroke: '#111', strokeWidth: 2 }),
  ];
}
