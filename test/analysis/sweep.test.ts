import { expect, test } from 'vitest';
import { addVariation } from '../../src/cli/flags/vary-flag.js';
import { defineModel, plan, sweep } from '../../src/index.js';
import { sweepChart } from '../../src/render/sweep-chart.js';
import { CLIFF, shop, SHOP_STATES } from '../support/shop.js';

test.each([
  { engine: 'diagram' },
  { engine: 'tree' },
  { engine: 'table' },
  { horizon: 3 },
  { objective: 'average' },
] as const)('rows are those of separate plans: %j', (options) => {
  // The shelf changes which states are reached, and which actions there are.
  const { rows, converged } = sweep(shop(), { shelf: [2, 4], fee: [0.1, 2, 30] }, options);
  expect(converged).toBe(true);
  expect(rows.map(({ parameters }) => Object.values(parameters).join())).toEqual(
    '2,0.1 2,2 2,30 4,0.1 4,2 4,30'.split(' '),
  );
  const plans = rows.map(({ parameters }) => plan(shop(parameters), options));
  rows.forEach(({ initial, changedStates }, at) => {
    const { policy, initial: own } = plans[at];
    expect(initial!.actions).toEqual(own!.actions);
    expect(initial!.gain ?? initial!.value).toBeCloseTo(own!.gain ?? own!.value, 4);
    const before = plans[at - 1]?.policy;
    const changed = SHOP_STATES.filter(
      (it) => before?.covers(it) && policy.covers(it) && before.action(it) !== policy.action(it),
    );
    expect(changedStates).toBe(before ? changed.length : null);
  });
  expect(rows.some(({ changedStates }) => changedStates! > 0)).toBe(true);
});

test('a plan starts from the last, and keeps the parameters that the model was given', () => {
  const [first, second] = sweep(shop({ shelf: 2 }), { fee: [1, 1] }).rows;
  expect(second.iterations).toBeLessThan(first.iterations!);
  expect(second.initial!.value).toBeCloseTo(plan(shop({ shelf: 2 })).initial!.value, 4);
});

test('an invalid value spoils only its row, and other variables are not compared', () => {
  const variations = { room: [4, -1, 'wide', 4, 5] };
  const { rows, converged } = sweep((parameters) => shop(parameters), variations);
  expect(converged).toBe(false);
  expect(rows.map((row) => [row.converged, row.changedStates, typeof row.error])).toEqual([
    [true, null, 'undefined'],
    [false, null, 'string'],
    [false, null, 'string'],
    [true, 0, 'undefined'],
    [true, null, 'undefined'],
  ]);
  expect(sweepChart(variations, rows)).toMatchObject({
    series: [{ heights: rows.map(({ initial }) => initial?.value) }],
    gaps: rows.map(({ error }) => error && { label: 'not valid' }),
  });
});

test('a chart has a line for each value of the second parameter, or else a row of cells', () => {
  for (const fee of [[0, 1], [...Array(9).keys()]]) {
    const variations = { shelf: [1, 2, 3], fee };
    const { rows } = sweep(shop(), variations, { horizon: 2 });
    const chart = sweepChart(variations, rows);
    const drawn =
      chart.kind === 'line' ? chart.series[1].heights : chart.rows[1].map((it) => it['value']);
    const own = rows.filter(({ parameters }) => parameters.fee === 1);
    expect(drawn).toEqual(own.map(({ initial }) => initial!.value));
    expect(chart.kind).toBe(fee.length > 8 ? 'heat-map' : 'line');
  }
});

test('a signal keeps the rows so far, and spoils nothing after the last', () => {
  for (const count of [2, 3]) {
    const signal = { aborted: false };
    const onProgress = ({ plansDone }) => (signal.aborted = plansDone === count);
    const { rows, stoppedBy } = sweep(shop(), { fee: [1, 2, 3] }, { signal, onProgress });
    expect(rows.map(({ converged }) => converged)).toEqual(Array(count).fill(true));
    expect(stoppedBy).toBe(count === 2 ? 'interrupted' : undefined);
  }
});

test('what cannot give any row is refused', () => {
  expect(() => sweep(shop(), { fees: [1, 2] })).toThrow(/Did you mean "fee"/);
  expect(() => sweep(shop(), { fee: [] })).toThrow(/list of values/);
  expect(() => sweep(shop(), { fee: Array(101).fill(1), room: Array(100).fill(4) })).toThrow(
    /10,000/,
  );
  expect(() => sweep(defineModel(CLIFF), { fee: [1] })).toThrow(/no parameters/);
});

test('--vary takes ranges, lists and JSON', () => {
  const valuesOf = (text: string) => addVariation(`x=${text}`).x;
  expect(valuesOf('5..21:5')).toEqual([5, 10, 15, 20]);
  expect(valuesOf('-0.3..0.3:0.1')).toEqual([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]);
  expect(valuesOf('3..1, 1e-9, true, low')).toEqual([3, 2, 1, 1e-9, true, 'low']);
  expect(valuesOf('[1,2],[3]')).toEqual([[1, 2], [3]]);
  for (const text of [
    '',
    '1..',
    '1...3',
    '1..5:0',
    '1..5:-1',
    '0.1..0.9',
    '1,,2',
    '0..1e9',
    'a..b',
  ])
    expect(() => valuesOf(text), text).toThrow();
});
