import { dot, line, plot, rect, ruleX, type ScaleOptions } from '@observablehq/plot';
import { rounded } from '../../support/numbers.js';
import { indexScale, MARGIN_RIGHT, tickTexts, titled, X_AXIS_HEIGHT, yAxisWidth } from './axes.js';
import type { Axis, LineChart } from './chart.js';
import { DISTINCT, GAP_FILLS } from './colours.js';
import { labelOf, widest } from './labels.js';
import { type Run, runsOf } from './runs.js';
import { type Canvas, gapKeys, type LegendKey, Surround } from './surround.js';

const HEIGHT = 300;
const ROW_HEIGHT = 40;
const MOST_DOTS = 150;
/** The darker ones first, since a thin line of a light colour is faint. */
const COLOURS = [4, 5, 2, 6, 1, 0, 7, 8].map((at) => DISTINCT[at]);
const RING_COLOUR = DISTINCT[5];

export function drawLineChart(chart: LineChart, canvas: Canvas): ReturnType<typeof plot> {
  const { x, y, series, gaps = [], rings, cursor } = chart;
  const colourOf = (at: number): string => COLOURS[at % COLOURS.length];
  const keys: LegendKey[] = series.flatMap(({ label }, at) =>
    label === undefined ? [] : { shape: 'box', label, colour: colourOf(at) },
  );
  if (rings?.points.length) keys.push({ shape: 'ring', label: rings.label, colour: RING_COLOUR });
  keys.push(...gapKeys(gaps.flatMap((gap) => gap ?? [])));
  const surround = new Surround(canvas, chart, keys);

  const named = y.names && { label: y.label, values: y.names };
  const plotHeight = named ? Math.min(ROW_HEIGHT * named.values.length, 1.5 * HEIGHT) : HEIGHT;
  const heights = series.flatMap(({ heights }) => heights.flatMap((height) => height ?? []));
  const marginLeft = yAxisWidth(named ? tickTexts(named) : heights.map((one) => rounded(one, 4)));
  const marginBottom = X_AXIS_HEIGHT + surround.bottom;
  const height = surround.top + plotHeight + marginBottom;
  const room = canvas.width - marginLeft - MARGIN_RIGHT;
  const places = placesOf(x);
  const edge = (index: number, side: 1 | -1): number =>
    places[index] +
    (side *
      Math.abs(
        places[index] - (places[index + side] ?? places[index - side] ?? places[index] + 1),
      )) /
      2;
  const xScale: ScaleOptions =
    places === x.values
      ? {
          ...numberScale(x.label, places, room / (widest(tickTexts(x)) + 40)),
          domain: [edge(0, -1), edge(places.length - 1, 1)],
        }
      : indexScale(x, 'x', room / places.length);
  const yScale = named
    ? indexScale(named, 'y', plotHeight / named.values.length)
    : { ...numberScale(y.label, heights, 7), nice: true, inset: 6 };

  const svg = plot({
    document: canvas.document,
    width: canvas.width,
    height,
    marginTop: surround.top,
    marginBottom,
    marginLeft,
    marginRight: MARGIN_RIGHT,
    x: { ...xScale, labelOffset: X_AXIS_HEIGHT - 10, line: true },
    y: { ...yScale, labelOffset: marginLeft - 12, grid: true },
    color: { type: 'identity' },
    marks: [
      rect(
        runsOf(gaps.map((gap) => gap && GAP_FILLS[gap.fill])).filter(({ key }) => key),
        {
          x1: ({ first }: Run<string>) => edge(first, -1),
          x2: ({ last }: Run<string>) => edge(last, 1),
          fill: 'key',
        },
      ),
      cursor && ruleX([places[cursor[0]]], { strokeDasharray: '4 3', className: 'cursor' }),
      dot(rings?.points.map(([index, height]) => [places[index], height]) ?? [], {
        ...{ r: 2.5, stroke: RING_COLOUR, strokeWidth: 1.2 },
      }),
      series.map(({ heights }, at) => {
        const points = places.map((place, index) => [place, heights[index] ?? NaN]);
        const isAlone = (_: unknown, index: number): boolean =>
          heights[index - 1] === undefined && heights[index + 1] === undefined;
        const curve = chart.isStepped ? 'step' : 'linear';
        return [
          line(points, { curve, stroke: colourOf(at), strokeWidth: 1.5 }),
          dot(points.length > MOST_DOTS ? points.filter(isAlone) : points, {
            r: points.length > 40 ? 2 : 3,
            fill: colourOf(at),
          }),
        ];
      }),
    ],
  });
  return surround.addTo(svg, height);
}

/** Where the values stand: rising numbers at themselves, and anything else at its index. */
export function placesOf({ values }: Axis): readonly number[] {
  const isRising = values.every(
    (value, at) => typeof value === 'number' && (at === 0 || value > (values[at - 1] as number)),
  );
  return isRising ? (values as readonly number[]) : [...values.keys()];
}

/** Whole numbers get no ticks between them. */
function numberScale(label: string, numbers: readonly number[], ticks: number): ScaleOptions {
  const isWhole = numbers.every(Number.isInteger);
  return {
    ...titled(label),
    type: 'linear',
    ticks,
    tickFormat: (tick: number) => (isWhole && !Number.isInteger(tick) ? '' : labelOf(tick)),
    tickSize: isWhole ? 0 : undefined,
    tickPadding: isWhole ? 8 : undefined,
  };
}
