import type { ScaleOptions } from '@observablehq/plot';
import type { Axis } from './chart.js';
import { FONT_SIZE, labelOf, tickIndices, widest } from './labels.js';

const LONGEST_TICK = 24;
/** Below the plot: the ticks and the label. */
export const X_AXIS_HEIGHT = 46;
export const MARGIN_RIGHT = 20;

export function titled(label: string): ScaleOptions {
  return { label: labelOf(label), labelAnchor: 'center', labelArrow: false };
}

/** Left of the plot: the label, and ticks with these texts. */
export function yAxisWidth(ticks: readonly string[]): number {
  return widest(ticks) + 42;
}

export function tickTexts({ values }: Axis): string[] {
  return values.map((value) => labelOf(value, LONGEST_TICK));
}

/** Gives each value the same room, with its index at the centre. */
export function indexScale(axis: Axis, direction: 'x' | 'y', pixelsEach: number): ScaleOptions {
  const texts = tickTexts(axis);
  const needed = direction === 'x' ? widest(texts) + FONT_SIZE : 1.5 * FONT_SIZE;
  // Numbers can be read from a few ticks, and names cannot.
  const wanted = typeof axis.values[0] === 'number' && texts.length > 12 ? 40 : 0;
  return {
    ...titled(axis.label),
    type: 'linear',
    domain: [-0.5, texts.length - 0.5],
    ticks: tickIndices(axis.values, Math.max(needed, wanted) / pixelsEach),
    tickFormat: (index: number) => texts[index],
  };
}
