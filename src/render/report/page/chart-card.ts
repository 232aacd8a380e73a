import { plot, type PlotOptions } from '@observablehq/plot';
import { printable } from '../../../support/printable.js';
import { element } from './dom.js';

export interface Key {
  readonly colour: string;
  readonly text: string;
}

/** A chart under a title, with a legend that gives its main figures. It is redrawn to fit. */
export function chartCard(title: string, keys: readonly Key[], options: PlotOptions): HTMLElement {
  const area = element('div', 'plot');
  area.style.height = `${options.height}px`;
  const ariaLabel = printable(`${title}. ${keys.map(({ text }) => text).join('; ')}`);
  new ResizeObserver(() => {
    const width = area.clientWidth;
    if (width === 0) return;
    const chart = plot({
      marginTop: 10,
      marginRight: 14,
      marginBottom: 36,
      ...options,
      width,
      ariaLabel,
    });
    chart.setAttribute('role', 'img');
    area.replaceChildren(chart);
  }).observe(area);
  const items = keys.map(({ colour, text }) => {
    const item = element('li', '', text);
    item.style.setProperty('--key', colour);
    return item;
  });
  const legend = element('ul', 'legend', ...items);
  return element('figure', 'card', element('figcaption', '', title), area, legend);
}

/** An axis of whole numbers. */
export function countingAxis(label: string, first: number, last: number): PlotOptions['x'] {
  const ticks = Math.max(1, Math.min(last - first, 5));
  return { label, labelAnchor: 'center', labelArrow: false, ticks, tickFormat: 'd' };
}
