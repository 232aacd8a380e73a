import { expect, test, vi } from 'vitest';
import { defineModel, OptionError, QueryError } from '../../../src/index.js';
import { loadModel } from '../../../src/node.js';
import type { PageData } from '../../../src/render/report/page-data.js';
import { report } from '../../../src/render/report/report.js';
import { lamps } from '../../support/families.js';
import { kiosk, kioskByHand, totalOf } from '../../support/kiosk.js';
import { percent, roundedUp } from '../../../src/support/numbers.js';

const pump = await loadModel('models/pump.json');
const dataOf = (html: string): PageData =>
  JSON.parse(/id="data"[^>]*>(.*?)<\/script>/.exec(html)![1]);
const textOf = (html: string) =>
  html.replace(/<script.*<\/script>|<[^>]*>/gs, ' ').replace(/\s+/g, ' ');

test('a report has its plan, every backup, and the forecast', async () => {
  const onProgress = vi.fn();
  const { html, plan, omissions } = await report(pump, { steps: 2, engine: 'diagram', onProgress });
  expect(plan.initial!.value).toBeCloseTo(44.773635, 4);
  expect(omissions).toEqual([]);
  expect(html.match(/<svg\s/g)).toHaveLength(2);
  const { convergence, forecast } = dataOf(html);
  expect(convergence).toHaveLength(plan.iterations);
  expect(onProgress).toHaveBeenCalledTimes(plan.iterations);
  const high = forecast!.variables.find(({ name }) => name === 'demand')!.series[1];
  // 0.8 · 0.2 + 0.2 · 0.6
  expect(high).toEqual({ label: 'high', points: [0, expect.closeTo(0.2), expect.closeTo(0.28)] });
});

test('dependencies count what allows an action, and what the goals and costs read', async () => {
  expect(textOf((await report(pump)).html)).toContain(
    'wear 0..3 spare demand low, high – spare false, true – ' +
      'goal: output (reward or cost) wear, demand goal: storage (reward or cost) spare ' +
      'cost (reward or cost) demand',
  );
});

test('a report tells of parameters, choices, the step and the final reward', async () => {
  const { html, plan } = await report(kiosk);
  const text = textOf(html);
  const start = kioskByHand().valueOf([1, 1], 0);
  expect(plan.initial!.value).toBeCloseTo(totalOf(start), 8);
  expect(text).toContain('rates=[0.5,1.5,1,2,0.25,3]');
  expect(text).toContain('order (choosing q, to), sell');
  const finalReward = /final reward, which is not charted, averages ([\d.]+)\./.exec(text)![1];
  expect(Number(finalReward) * 0.9 ** 4).toBeCloseTo(start['final reward'], 4);
  expect(text).toContain('demand[north] (drawn at each step) 0..3 step demand[south]');
  expect(text).toContain('cost (reward or cost) step, q final reward');
  expect(text).toContain('final reward (reward or cost) stock[1,north], stock[1,south], step');
});

test('a model without a start is forecast from all states alike, or from a given one', async () => {
  const counter = defineModel({
    variables: { n: { min: 0, max: 19 } },
    actions: { up: { effects: { n: 'min(n + 1, 19)' } } },
    reward: 'n',
  });
  const { html } = await report(counter, { steps: 1 });
  expect(textOf(html)).toContain('from a state picked at random');
  const [mean] = dataOf(html).forecast!.variables[0].series;
  expect(mean.points).toEqual([expect.closeTo(9.5), expect.closeTo(10.45)]);
  const given = await report(counter, { steps: 2, state: { n: 4 } });
  expect(dataOf(given.html).forecast!.rewards.map(({ reward }) => reward)).toEqual([4, 5, 6]);
});

test('a plan that was stopped says so, even before its first backup', async () => {
  const early = await report(pump, { horizon: 9, maxIterations: 2 });
  expect(textOf(early.html)).toMatch(/Not converged.*2 of 9 steps solved.*Steps left \(1 to 2\)/);
  const { html, omissions } = await report(pump, { signal: { aborted: true } });
  expect(textOf(html)).toContain('Planning was interrupted');
  expect(omissions).toEqual([expect.stringContaining('no forecast')]);
});

test('values that do not fit are left out, and the file stays under 5 MB', async () => {
  const { html, omissions } = await report(defineModel(lamps(13, 30).file as never), { steps: 1 });
  expect(Buffer.byteLength(html)).toBeLessThan(5e6);
  expect(omissions).toEqual([expect.stringMatching(/^Actions have values only with at least/)]);
  expect(textOf(html)).toContain(omissions[0]);
});

test('bad options are refused before planning', async () => {
  const onProgress = vi.fn();
  await expect(report({} as never)).rejects.toThrow(OptionError);
  await expect(report(pump, { steps: 0, onProgress })).rejects.toThrow(OptionError);
  await expect(report(pump, { steps: 5, horizon: 4, onProgress })).rejects.toThrow('horizon of 4');
  await expect(report(pump, { state: { wear: 0 }, onProgress })).rejects.toThrow(QueryError);
  await expect(report(pump, { step: 3 } as never)).rejects.toThrow('Unknown option "step"');
  expect(onProgress).not.toHaveBeenCalled();
});

test('rounding never makes a bound smaller, or a chance certain', () => {
  expect([1.21e-9, 0.3, 991, 0].map(roundedUp)).toEqual(['1.3e-9', '0.3', '1000', '0']);
  expect([0, 0.001, 0.256, 0.999, 1].map(percent)).toEqual(['0%', '<1%', '26%', '>99%', '100%']);
});
