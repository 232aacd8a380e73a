import { areaY, lineY, type Markish, pointerX, ruleX, ruleY, tip } from '@observablehq/plot';
import { printable } from '../../../support/printable.js';
import type { ForecastCharts, VariableChart } from '../page-data.js';
import { chartCard, countingAxis } from './chart-card.js';
import { element } from './dom.js';
import { percent, rounded } from '../../../support/numbers.js';

const HEIGHT = 160;
/** Further charts are folded away, and drawn only when they are opened. */
const CHARTS_IN_VIEW = 12;
const ACCENT = 'var(--accent)';
const RANGE = 'var(--range)';
/** Okabe and Ito's colours, which the colour-blind can tell apart, and a grey. */
const COLOURS = [
  '#56b4e9',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#0072b2',
  '#d55e00',
  '#f0e442',
  '#999999',
];

export function forecastCharts({ steps, rewards, variables }: ForecastCharts): HTMLElement[] {
  const cards = [
    rewardCard(rewards),
    ...variables.map((chart) => (chart.kind === 'shares' ? sharesCard : rangeCard)(chart, steps)),
  ];
  if (cards.length <= CHARTS_IN_VIEW + 4) return [element('div', 'charts', ...cards)];
  const grid = element('div', 'charts', ...cards.slice(0, CHARTS_IN_VIEW));
  const rest = cards.slice(CHARTS_IN_VIEW);
  const summary = element('summary', '', `More variables (${rest.length})`);
  return [grid, element('details', '', summary, element('div', 'charts', ...rest))];
}

function rewardCard(rewards: ForecastCharts['rewards']): HTMLElement {
  const [first, last] = [rewards[0], rewards[rewards.length - 1]];
  const text = `${rounded(last.reward, 4)} in step ${last.step}`;
  const marker = rewards.length === 1 ? 'dot' : undefined;
  return chartCard('Expected reward', [{ colour: ACCENT, text }], {
    height: HEIGHT,
    x: countingAxis('step', first.step, last.step),
    y: { label: null, grid: true, nice: true, ticks: 4 },
    marks: [
      ruleY([0], { strokeOpacity: 0.4 }),
      lineY(rewards, { x: 'step', y: 'reward', stroke: ACCENT, strokeWidth: 2, marker, tip: 'x' }),
    ],
  });
}

function sharesCard(
  { name, series, isOrdered }: VariableChart,
  steps: readonly number[],
): HTMLElement {
  const colourOf = (at: number): string =>
    isOrdered ? `hsl(208 70% ${84 - (48 * at) / Math.max(series.length - 1, 1)}%)` : COLOURS[at];
  const textsAt = (point: number): string[] =>
    series.map(({ label, points }) => `${label}: ${percent(points[point])}`);
  const rows = series.flatMap(({ points }, at) =>
    points.map((share, point) => ({ step: steps[point], share, colour: colourOf(at) })),
  );
  const keys = textsAt(steps.length - 1).map((text, at) => ({ colour: colourOf(at), text }));
  return chartCard(name, keys, {
    height: HEIGHT,
    x: countingAxis('step', 0, steps[steps.length - 1]),
    y: { label: null, domain: [0, 1], ticks: 2, tickFormat: '%' },
    color: { type: 'identity' },
    marks: [areaY(rows, { x: 'step', y: 'share', fill: 'colour' }), readout(steps, textsAt)],
  });
}

function rangeCard({ name, series }: VariableChart, steps: readonly number[]): HTMLElement {
  const [mean, lower, upper] = series.map(({ points }) => points);
  const textsAt = (point: number): string[] => [
    `${series[0].label}: ${rounded(mean[point], 4)}`,
    `${series[1].label}: ${rounded(lower[point])} to ${rounded(upper[point])}`,
  ];
  const keys = textsAt(steps.length - 1).map((text, at) => ({ colour: [ACCENT, RANGE][at], text }));
  return chartCard(name, keys, {
    height: HEIGHT,
    x: countingAxis('step', 0, steps[steps.length - 1]),
    y: { label: null, grid: true, nice: true, ticks: 4 },
    marks: [
      areaY(steps, { x: steps, y1: lower, y2: upper, fill: RANGE }),
      lineY(steps, { x: steps, y: mean, stroke: ACCENT, strokeWidth: 2 }),
      readout(steps, textsAt),
    ],
  });
}

/** The figures of the step under the pointer. */
function readout(steps: readonly number[], textsAt: (point: number) => string[]): Markish {
  const title = (step: number, point: number): string =>
    [`step ${step}`, ...textsAt(point).map(printable)].join('\n');
  return [ruleX(steps, pointerX({ x: steps })), tip(steps, pointerX({ x: steps, title }))];
}
