import type { plot } from '@observablehq/plot';
import type { Chart } from './chart.js';
import { drawHeatMap } from './heat-map.js';
import { drawLineChart } from './line-chart.js';
import type { Canvas } from './surround.js';

/** An `svg` element, whose text has the colour of its surroundings. */
export function drawChart(chart: Chart, canvas: Canvas): ReturnType<typeof plot> {
  return chart.kind === 'line' ? drawLineChart(chart, canvas) : drawHeatMap(chart, canvas);
}
