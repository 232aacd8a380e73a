import { readFileSync } from 'node:fs';
import { DOMParser } from 'linkedom';
import { expect, test } from 'vitest';
import { defineModel, parseModel, plan, type Policy, toPlot } from '../../../src/index.js';
import type { HeatMap, LineChart } from '../../../src/render/chart/chart.js';
import { type PlotOptions, policyChart } from '../../../src/render/plot/policy-plot.js';
import { arbitraryPolicy } from '../../support/anytime-policy.js';

const load = (name: string, parameters = {}) =>
  parseModel(readFileSync(`models/${name}.json`, 'utf8'), { parameters });
const mapOf = (policy: Policy, options: PlotOptions = {}) =>
  policyChart(policy, options) as HeatMap;

/** Each cell with the values of its two axes. */
const cellsOf = ({ x, y, rows }: HeatMap) =>
  rows.flatMap((row, up) =>
    row.map((cell, across) => ({
      cell,
      place: { [x.label]: x.values[across], [y.label]: y.values[up] },
    })),
  );

/** Reads a heat map as a person would: from a tick on each axis to what lies where they meet. */
function reader(svg: string) {
  const document = new DOMParser().parseFromString(svg, 'image/svg+xml');
  const all = (label: string) => [...document.querySelectorAll(`[aria-label="${label}"] > *`)];
  const texts = (label: string) =>
    all(label).map((text) => {
      const [x, y] = text
        .getAttribute('transform')
        .match(/[\d.]+/g)
        .map(Number);
      return { x, y, text: text.textContent };
    });
  const boxes = all('rect').map((rect) => ({
    fill: rect.getAttribute('fill'),
    edges: ['x', 'y', 'width', 'height'].map((name) => Number(rect.getAttribute(name))),
  }));
  const legend = all('legend');
  const written = texts('text');
  return texts('x-axis tick label').flatMap(({ x, text: across }) =>
    texts('y-axis tick label').map(({ y, text: up }) => {
      const { fill } = boxes.find(
        ({ edges: [left, top, width, height] }) =>
          left < x && x < left + width && top < y && y < top + height,
      )!;
      const swatch = legend.findIndex((part) => part.getAttribute('fill') === fill);
      return {
        across: Number(across),
        up: Number(up),
        text: written.find((it) => Math.hypot(it.x - x, it.y - y) < 1)?.text,
        meaning: legend[swatch + 1].textContent,
      };
    }),
  );
}

test("the numbers in the picture are the policy's choices", async () => {
  const { policy } = plan(load('battery', { capacity: 9 }));
  const cells = reader(await toPlot(policy, { axes: ['charge', 'price'] }));
  expect(cells).toHaveLength(10 * 11);
  for (const { across: charge, up: price, text } of cells)
    expect(Number(text)).toBe(policy.decision({ charge, price })!.choices.kwh);
});

test('the legend gives each colour its action, and marks terminal and unplanned cells', async () => {
  const { policy } = plan(load('warehouse'));
  const cells = reader(await toPlot(policy));
  expect(cells).toHaveLength(40);
  for (const { across: column, up: row, meaning } of cells) {
    const state = { row, column };
    expect(meaning).toBe(
      policy.covers(state) ? (policy.action(state) ?? 'terminal') : 'not planned',
    );
  }
  expect(cells.filter(({ meaning }) => meaning === 'not planned')).toHaveLength(13);
});

test('other variables are as in `at`, or else as in `state`, and the plot says so', () => {
  const { policy, initial } = plan(load('inventory', { lead: 3, shelf: 8 }));
  const options = { axes: ['due[1]', 'stock'], at: { 'due[2]': 3 }, state: initial!.state };
  const [actions, values] = [mapOf(policy, options), mapOf(policy, { ...options, of: 'value' })];
  expect(actions.notes).toEqual(['At due[2]=3, due[3]=0.']);
  cellsOf(actions).forEach(({ cell, place }, at) => {
    const state = { ...place, 'due[2]': 3, 'due[3]': 0 };
    const expected = policy.covers(state)
      ? [{ value: policy.decision(state)!.choices.tyres }, { value: policy.value(state) }]
      : [{ label: 'not planned' }, { label: 'not planned' }];
    expect([cell, cellsOf(values)[at].cell]).toMatchObject(expected);
  });
});

test('the step is an axis, and a long one is thinned out', () => {
  // Selling pays 1, and holding pays 1 / 100 in each later step; with no stock, both are tied.
  const model = defineModel({
    variables: { stock: { min: 0, max: 9 } },
    actions: { hold: {}, sell: { effects: { stock: 'max(stock - 1, 0)' }, reward: 'stock > 0' } },
    reward: 'stock / 99.5',
    horizon: 500,
    discount: 1,
  });
  const { policy } = plan(model);
  const map = mapOf(policy);
  expect([map.x.label, map.y.label]).toEqual(['step', 'stock']);
  expect(map.notes).toEqual(['Only 251 of the 500 values of step are shown.']);
  for (const { cell, place } of cellsOf(map)) {
    const actions = policy.actions({ stock: Number(place.stock) }, 500 - Number(place.step));
    expect(cell).toMatchObject({ value: actions[0], hasDot: place.stock === 0 });
  }
  expect([map.rows[1][0], map.rows[1].at(-1)]).toMatchObject([
    { value: 'hold' },
    { value: 'sell' },
  ]);
});

test('a policy that rests on one variable is a line, with rings for its ties', async () => {
  const model = defineModel({
    variables: { noise: { min: 0, max: 30 }, level: { min: 0, max: 4 } },
    actions: { set: { choose: { to: { min: 0, max: 2 } }, cost: 'abs(2 * to - level)' } },
    terminal: 'level == 4',
  });
  const { policy } = plan(model);
  expect(policyChart(policy, {}) as LineChart).toMatchObject({
    x: { label: 'level' },
    y: { label: 'set(to)' },
    series: [{ heights: [0, 0, 1, 1, undefined] }],
    rings: {
      points: [
        [1, 1],
        [3, 2],
      ],
    },
    gaps: { 4: { label: 'terminal' } },
  });
  expect(await toPlot(policy)).toContain('>equally good<');
});

test('a state that is worth minus infinity is not called unplanned', () => {
  const model = defineModel({
    variables: { place: { min: 0, max: 2 } },
    actions: { go: { effects: { place: 'place == 1 ? 2 : place' }, cost: 1 } },
    terminal: 'place == 2',
    discount: 1,
  });
  expect(policyChart(plan(model).policy, { of: 'value' })).toMatchObject({
    series: [{ heights: [undefined, -1, 0] }],
    gaps: { 0: { label: 'worth minus infinity' } },
  });
});

test('a policy that is not exact is plotted from its own answers', () => {
  const policy = arbitraryPolicy(load('queue', { room: 6 }));
  const map = mapOf(policy, { axes: ['waiting', 'open'] });
  expect(map.notes).toEqual(['The policy is not proven optimal.']);
  for (const { cell, place } of cellsOf(map))
    expect(cell).toMatchObject({ value: policy.decision(place)!.choices.clerks });
});

test.each([
  [{ axes: ['waer'] }, 'Did you mean "wear"?'],
  [{ axes: ['wear', 'wear'] }, 'Both axes are wear.'],
  [{ axes: ['wear', 'demand', 'spare'] }, 'one or two variables'],
  [{ axes: ['step'] }, 'with a horizon'],
  [{ axes: ['wear'], at: { wear: 1 } }, 'wear is an axis'],
  [{ at: { wear: 7 } }, '"7" is not a value of wear.'],
  [{ at: { wear: 1, demand: 'low', spare: true } }, 'a variable that is not fixed'],
])('%j is refused', async (options, message) => {
  await expect(toPlot(plan(load('pump')).policy, options)).rejects.toThrow(message);
});
