import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseModel } from '../../src/formats/parse-model.js';
import { plan } from '../../src/planning/plan.js';
import { binomial, clamp, type Options, poisson, range, solve } from '../support/textbook.js';
import { snippetsOf } from './pages.js';

const recipes = new Map(snippetsOf('docs/recipes.md').map(({ file, code }) => [file, code]));

function expectValue(file: string, value: number, parameters?: Record<string, number | string[]>) {
  const model = parseModel(recipes.get(file)!, { parameters });
  expect(model.warnings).toEqual([]);
  expect(plan(model, { epsilon: 1e-8 }).initial!.value).toBeCloseTo(value, 6);
}

test.each([1, 2])('inventory with a lead time of %d', (lead) => {
  const options: Options = ([stock, arriving, ...later]) =>
    range(0, 5).map((q) => ({
      reward: -(stock > 0 ? stock : -5 * stock) - (q > 0 ? 6 : 0),
      next: poisson(1.5, 6).map((p, demand) => [
        p,
        [clamp(stock + arriving - demand, -6, 10), ...later, q],
      ]),
    }));
  expectValue('inventory.json', solve([4, ...Array(lead).fill(0)], options, 0.9), { lead });
});

test('queues', () => {
  const options: Options = ([a, b]) =>
    [
      [Math.max(a - 1, 0), b],
      [a, Math.max(b - 1, 0)],
    ].map((served) => ({
      reward: -(3 * a + b) / 7.5,
      next: [
        [1 / 7, [Math.min(a + 1, 8), b]],
        [2 / 7, [a, Math.min(b + 1, 8)]],
        [4 / 7, served],
      ],
    }));
  expectValue('queues.json', solve([0, 0], options, 7 / 7.5));
});

test('maintenance has one value, one by one and by counts', () => {
  const options: Options = ([fresh, worn, broken]) =>
    range(0, Math.min(worn, 2)).flatMap((w) =>
      range(0, Math.min(broken, 2 - w)).map((b) => ({
        reward: 5 * fresh + 3 * worn - 7 * (w + b),
        next: binomial(fresh, 0.2).flatMap((p, i) =>
          binomial(worn - w, 0.3).map((q, j): [number, number[]] => [
            p * q,
            [fresh - i + w + b, worn - w + i - j, broken - b + j],
          ]),
        ),
      })),
    );
  const value = solve([4, 0, 0], options, 0.9);
  expectValue('machines.json', value);
  expectValue('counts.json', value);
});

test('pricing over time', () => {
  const visitors = [16, 14, 12, 8, 6, 4];
  const options: Options = ([week, stock]) => {
    if (week === 6) return [{ reward: 15 * stock, next: [] }];
    return [40, 60, 80, 100, 120].map((price) => {
      const sales = poisson(visitors[week] * Math.exp(-price / 60), stock);
      return {
        reward: sales.reduce((sum, p, sold) => sum + p * sold * price, 0),
        next: sales.map((p, sold) => [p, [week + 1, stock - sold]]),
      };
    });
  };
  expectValue('pricing.json', solve([0, 20], options, 1));
});

test('a grid from a map', () => {
  // The dry way round has 11 moves, the way through the marsh costs 13, and a move takes 1 / 0.8 tries.
  expectValue('walk.json', 11 / -0.8);
  expectValue('walk.json', 6 / -0.8, { map: ['.~H', '#~#'], height: 2, width: 3 });
});

test('matrices from Python', () => {
  const options: Options = ([age]) => [
    {
      reward: [0, 0, 1][age],
      next: [
        [0.1, [0]],
        [0.9, [Math.min(age + 1, 2)]],
      ],
    },
    { reward: [-Infinity, 5, 12][age], next: [[1, [0]]] },
  ];
  expectValue('forest.json', solve([0], options, 0.9));
});

test('the page has no recipe without a test', () => {
  const page = readFileSync('test/docs/recipes.test.ts', 'utf8');
  expect([...recipes.keys()].filter((file) => file && !page.includes(`'${file}'`))).toEqual([]);
});
