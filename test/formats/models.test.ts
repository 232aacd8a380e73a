import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseModel } from '../../src/formats/parse-model.js';
import { plan } from '../../src/planning/plan.js';
import { binomial, clamp, type Options, poisson, range, solve } from '../support/textbook.js';

const folder = new URL('../../models/', import.meta.url);
const load = (file: string, parameters = {}) =>
  parseModel(readFileSync(new URL(file, folder), 'utf8'), { file, parameters });

const files = readdirSync(folder).filter((file) => file.endsWith('.json'));

test.each(files)('%s is described, and reads without a warning', (file) => {
  const model = load(file);
  expect(model.name).toBeTruthy();
  expect(model.description).toBeTruthy();
  expect(model.warnings).toEqual([]);
});

test.each([
  ['pump.json', 44.773635],
  ['grid.json', 0.705308],
  // These are the values of the same problems without families, lookups and choices.
  ['ring.json', 156.012784],
  ['taxi.json', 13.824862],
  ['production-line.json', 34.557985],
])('%s is worth %d at the start', (file, value) => {
  expect(plan(load(file), { epsilon: 1e-8 }).initial!.value).toBeCloseTo(value, 5);
});

test('every state of the coffee robot can be reached', () => {
  expect(plan(load('coffee.json')).plannedStates).toBe(64);
});

test('a taxi at the destination drops its passenger off for the discounted fare', () => {
  const state = { x: 4, y: 4, fuel: 3, passenger: 'aboard', destination: 'school' };
  const { policy } = plan(load('taxi.json'));
  expect(policy.actions(state)).toEqual(['drop off']);
  expect(policy.value(state)).toBeCloseTo(0.99 * 30, 4);
});

test('the production line plans over ten million states', () => {
  const model = load('production-line.json');
  const { policy, plannedStates } = plan(model);
  expect(plannedStates).toBeGreaterThan(1e7);
  const tuned = Object.fromEntries(model.variables.map(({ name }) => [name, 'tuned']));
  const lastStep = { ...tuned, order: 'shaft', done: 3, spoilt: false };
  expect(policy.value(lastStep)).toBeCloseTo(-1 + 0.98 * (0.99 * 40 + 0.01 * 10), 4);
});

const startValue = (file: string) => plan(load(file), { epsilon: 1e-8 }).initial!.value;

test('the tyre shop', () => {
  const options: Options = ([stock, soon, later]) =>
    range(0, clamp(10 - stock - soon - later, 0, 5)).map((tyres) => {
      const sales = poisson(2, stock);
      return {
        reward: sales.reduce((sum, p, sold) => sum + 6 * p * sold, -0.5 * stock - (tyres && 4)),
        next: sales.map((p, sold) => [p, [stock - sold + soon, later, tyres]]),
      };
    });
  expect(startValue('inventory.json')).toBeCloseTo(solve([5, 0, 0], options, 0.95), 6);
});

test('the ticket office', () => {
  const options: Options = ([waiting, open]) =>
    range(0, 3).map((clerks) => {
      const crowds = binomial(Math.min(clerks, waiting), 0.6).flatMap((p, served) =>
        poisson(1.2, 10).map((q, arriving) => [p * q, waiting - served + arriving]),
      );
      const lost = crowds.reduce((sum, [p, crowd]) => sum + p * Math.max(crowd - 15, 0), 0);
      return {
        reward: -waiting - 3 * clerks - 2 * Math.max(clerks - open, 0) - 10 * lost,
        next: crowds.map(([p, crowd]) => [p, [Math.min(crowd, 15), clerks]]),
      };
    });
  expect(startValue('queue.json')).toBeCloseTo(solve([0, 0], options, 0.98), 6);
});

test('vans with a bay each are worth as much as each alone', () => {
  const ageing = [
    [0.75, 0.2, 0.05],
    [0, 0.7, 0.3],
    [0, 0, 1],
  ];
  const options: Options = ([van]) => [
    { reward: [10, 8, 0][van], next: ageing[van].map((p, to) => [p, [to]]) },
    { reward: -[4, 6, 25][van], next: [[1, [0]]] },
  ];
  const { initial } = plan(load('fleet.json', { vans: 2 }), { epsilon: 1e-8 });
  expect(initial!.value).toBeCloseTo(2 * solve([0], options, 0.9), 6);
});

test('the robot in the warehouse takes three wet steps and twelve dry ones', () => {
  expect(startValue('warehouse.json')).toBeCloseTo(-3 / 0.5 - 12 / 0.95, 5);
});
