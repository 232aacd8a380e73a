import type { Chart } from './chart.js';

/** A line chart or a heat map as the text of an SVG file. It needs no browser. */
export async function chartToSvg(chart: Chart): Promise<string> {
  const { svgFileOf } = await import('./svg-file.js');
  return svgFileOf(chart);
}
