// This file and the libraries behind it are large, so only `chartToSvg` loads it.
import { DOMParser } from 'linkedom';
import type { Chart } from './chart.js';
import { drawChart } from './draw.js';

const WIDTH = 640;

export function svgFileOf(chart: Chart): string {
  const document = new DOMParser().parseFromString(
    '<svg/>',
    'image/svg+xml',
  ) as unknown as Document;
  const svg = drawChart(chart, { document, width: WIDTH });
  const background = document.createElementNS(svg.namespaceURI, 'rect');
  background.setAttribute('width', '100%');
  background.setAttribute('height', '100%');
  background.setAttribute('fill', '#fff');
  // Plot's style sheet is for a chart inside a page.
  svg.querySelector('style')!.replaceWith(background);
  for (const shape of svg.querySelectorAll('rect, line, circle')) shortenNumbers(shape);
  svg.setAttribute('color', '#1c2330');
  svg.setAttribute('xmlns', svg.namespaceURI!);
  return `${svg.outerHTML.replaceAll('><g ', '>\n<g ')}\n`;
}

function shortenNumbers(shape: Element): void {
  for (const { name, value } of [...shape.attributes]) {
    if (/^-?\d+\.\d{4,}$/.test(value)) shape.setAttribute(name, Number(value).toFixed(3));
  }
}
