import { describe, expect, it } from 'vitest';
import { transition } from '../../../src/analysis/distributions.js';
import { sum, upTo as range } from '../../support/combinations.js';
import { ACT, chanceOfX, COUNT, read, type Sketch, upTo, worth } from './sketch.js';

const { E, PI, exp, sqrt } = Math;
/** The standard normal distribution function, from tables. */
const PHI = { 0.5: 0.691462461274013, 1: 0.841344746068543 };
const factorial = (k: number): number => (k === 0 ? 1 : k * factorial(k - 1));
const poisson = (mean: number, k: number) => (exp(-mean) * mean ** k) / factorial(k);
/** Far enough for the rest not to show. */
const overPoisson = (mean: number, f: (k: number) => number) =>
  sum(range(60).map((k) => poisson(mean, k) * f(k)));
const counter = (cpf: string, more: Sketch = {}): Sketch => ({
  ...more,
  fluents: `${COUNT} ${more.fluents ?? ''}`,
  cpfs: `n' = ${cpf}; ${more.cpfs ?? ''}`,
  sections: upTo(3),
});

describe('a distribution with infinitely many outcomes', () => {
  it.each([
    ['Uniform(0, 1) < 0.3', 0.3],
    ['0.3 <= Uniform(-1, 1)', 0.35],
    ['Uniform(2, 2) <= 2', 1],
    ['Uniform(0, 1) == 0.5', 0],
    ['abs[2 * Uniform(0, 1) - 1] > 0.25', 0.75],
    ['Uniform(0, 1) + Bernoulli(0.5) > 1.2', 0.4],
    ['Normal(1, 4) < 2', PHI[0.5]],
    ['Normal(0, 0) >= 0', 1],
    ['round[min[max[Normal(0, 1), -2], 2]] == 0', 2 * PHI[0.5] - 1],
    ['Exponential(2) > 1', exp(-0.5)],
    ['Gamma(2, 3) > 3', 2 / E],
    ['Weibull(2, 3) > 6', exp(-4)],
    ['Beta(2, 1) < 0.3', 0.09],
    ['Poisson(2) == 3', poisson(2, 3)],
    ['Poisson(1) + Poisson(2) <= 1', poisson(3, 0) + poisson(3, 1)],
    ['Poisson(2) < min[Poisson(1), 1]', poisson(2, 0) * (1 - poisson(1, 0))],
    ['Poisson(min[Poisson(1), 1]) > 0', (1 - 1 / E) ** 2],
    ['Binomial(min[Poisson(1), 1], 0.5) > 0', (1 - 1 / E) / 2],
    ['Geometric(0.25) <= 2', 0.25 + 0.75 * 0.25],
    ['NegativeBinomial(2, 0.25) == 1', 2 * 0.25 ** 2 * 0.75],
  ])('gives %s its chance', (x, chance) => {
    expect(chanceOfX({ x })).toBeCloseTo(chance, 13);
  });

  it.each([
    ['3 + Normal(2, 9)', 5],
    ['Uniform(1, 2) * Poisson(3) - Exponential(2)', 2.5],
    ['Normal(Poisson(2), 1)', 2],
    ['Geometric(0.25) + NegativeBinomial(2, 0.25)', 4 + 6],
    ['Gamma(2, 3) + Beta(1, 3) + Weibull(2, 2)', 6.25 + sqrt(PI)],
    ['if (Bernoulli(0.5)) then Poisson(4) else 0', 2],
    ['max[Normal(0, 4), 0]', 2 / sqrt(2 * PI)],
    ['max[Normal(1, 1), 0]', PHI[1] + exp(-0.5) / sqrt(2 * PI)],
    ['min[Uniform(0, 2), 1]', 0.75],
    ['floor[Uniform(0, 3)]', 1],
    ['max[Exponential(2) - 1, 0]', 2 * exp(-0.5)],
    ['max[Gamma(2, 1) - 1, 0]', 3 / E],
    ['max[Weibull(0.5, 1) - 1, 0]', 4 / E],
    ['min[Beta(2, 1), 0.5]', 0.5 - 0.5 ** 3 / 3],
    ['abs[Poisson(4) - 3]', overPoisson(4, (k) => Math.abs(k - 3))],
    ['max[Geometric(0.25) - 2, 0]', 0.75 ** 2 * 4],
    ['max[NegativeBinomial(2, 0.25) - 1, 0]', 6 - (1 - 0.25 ** 2)],
  ])('gives the reward %s its mean', (reward, mean) => {
    expect(worth({ reward })).toBeCloseTo(mean, 12);
  });

  it('puts the whole tail on the value that it is clipped to', () => {
    const sketch = counter('min[n + Poisson(1.0), 2]', { reward: 'n', horizon: 2 });
    expect(worth(sketch)).toBeCloseTo(2 - 3 / E, 13);
  });

  it.each([
    [
      'min[(n > 0) * Poisson(2), 3]',
      (n: number) => overPoisson(2, (k) => (n ? Math.min(k, 3) : 0)),
    ],
    ['min[Poisson(n / 2), 3]', (n: number) => overPoisson(n / 2, (k) => Math.min(k, 3))],
    ['floor[Uniform(0, n)]', (n: number) => Math.max(n - 1, 0) / 2],
    ['Normal(1, n) >= 1', (n: number) => (n ? 0.5 : 1)],
    ['Uniform(0, 2) < n / 2', (n: number) => n / 4],
  ])('follows the state in %s', (cpf, mean) => {
    const model = read(counter(cpf));
    for (const n of range(4)) {
      const outcomes = [...transition(model, { x: false, n }, 'noop')];
      expect(sum(outcomes.map(([next, p]) => Number(next.n) * p))).toBeCloseTo(mean(n), 13);
    }
  });

  it('is one outcome for all that read an intermediate fluent', () => {
    const sketch = counter('max[n - demand, 0]', {
      fluents: 'demand : { interm-fluent, int };',
      cpfs: 'demand = Poisson(2);',
      reward: "5 * min[n, demand] - (n' == 0) * demand",
      instance: 'init-state { n = 3; };',
      horizon: 2,
    });
    const value = (n: number, steps: number): number =>
      steps &&
      overPoisson(
        2,
        (k) => 5 * Math.min(n, k) - (k >= n ? k : 0) + value(Math.max(n - k, 0), steps - 1),
      );
    expect(worth(sketch)).toBeCloseTo(value(3, 2), 12);

    const fluents = 'u : { interm-fluent, real };';
    const shared = { fluents, cpfs: 'u = Uniform(0, 1);', x: 'u > 0.2 ^ u < 0.7' };
    expect(chanceOfX(shared)).toBeCloseTo(0.5, 13);
    expect(worth({ ...shared, reward: "x' * u" })).toBeCloseTo(0.5 * 0.45, 13);
  });

  it('can depend on the action', () => {
    const reward = 'min[Poisson(1 + act(t1)), 1] - 0.1 * act(t1)';
    expect(worth({ fluents: ACT, reward })).toBeCloseTo(0.9 - exp(-2), 13);
  });

  it.each([
    ['n + Poisson(1)', /Poisson, a distribution that is unbounded/],
    ['mod[Poisson(1), 2]', /unbounded/],
    ['max[0, min[3, Poisson(1) - Poisson(1)]]', /unbounded/],
    ['max[0, min[3, Normal(0, 1)]]', /Normal, a distribution that is continuous/],
    ['Bernoulli(Uniform(0, 1))', /continuous/],
    ['min[Poisson(n - 1), 3]', /NaN/],
  ])('is refused in %s', (cpf, reason) => {
    expect(() => worth(counter(cpf))).toThrow(reason);
  });
});

it('computes gamma and lngamma', () => {
  expect(worth(counter('n', { reward: 'gamma[n + 4]' }))).toBe(6);
  expect(worth({ reward: 'gamma[0.5] + lngamma[11]' })).toBeCloseTo(
    sqrt(PI) + Math.log(3628800),
    13,
  );
  expect(() => worth({ reward: 'lngamma[0]' })).toThrow(/reward is NaN/);
});
