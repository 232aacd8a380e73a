import { sum } from '../combinations.js';

// The named distributions by plain summation and quadrature, with no special functions. They are
// meant for small arguments: means up to 100, and a chance of success of 0.05 or more.

/** How far the probabilities of one distribution may be off, in all. */
export const DISTRIBUTION_ERROR = 2e-14;

const COUNTS = 1500;

/** The probabilities of 0, 1, 2 and so on, each from the one before. */
function series(first: number, ratio: (count: number) => number) {
  const terms = [first];
  for (let count = 1; count < COUNTS && terms[count - 1] > 0; count++) {
    terms.push(terms[count - 1] * ratio(count));
  }
  return terms;
}

const failures = (r: number, p: number) => series(p ** r, (k) => ((k + r - 1) / k) * (1 - p));

const COUNT_DISTRIBUTIONS: Record<string, (...args: number[]) => number[]> = {
  poisson: (mean) => series(Math.exp(-mean), (k) => mean / k),
  binomial: (n, p) =>
    series(1, (k) => (n - k + 1) / k)
      .slice(0, n + 1)
      .map((ways, k) => ways * p ** k * (1 - p) ** (n - k)),
  geometric: (p) => failures(1, p),
  negativeBinomial: failures,
};

/** A density up to a factor, and the interval outside which it is negligible. */
type Density = [at: (x: number) => number, from: number, to: number];

const DENSITIES: Record<string, (mean: number, sd: number) => Density> = {
  normal: (mean, sd) => [
    (x) => Math.exp(-(((x - mean) / sd) ** 2) / 2),
    mean - 37 * sd,
    mean + 37 * sd,
  ],
  gamma: (mean, sd) => {
    const [shape, scale] = [(mean / sd) ** 2, sd ** 2 / mean];
    const at = (x: number) => Math.exp((shape - 1) * Math.log(x / mean) - (x - mean) / scale);
    return [at, 0, mean + 37 * sd + 700 * scale];
  },
};

/** The tanh-sinh rule on 0..1. Its nodes crowd the ends, where a gamma density may be infinite. */
const NODES = Array.from({ length: 769 }, (_, index) => {
  const t = (index - 384) / 64;
  const u = Math.PI * Math.sinh(t);
  return [1 / (1 + Math.exp(-u)), (Math.PI * Math.cosh(t)) / (128 * (1 + Math.cosh(u)))];
});

function integral(density: Density[0], from: number, to: number) {
  if (from >= to) return 0;
  return (to - from) * sum(NODES.map(([at, weight]) => weight * density(from + at * (to - from))));
}

function massesOn(values: number[], name: string, [a, b]: number[]) {
  if (name === 'uniform') return values.map((value) => Number(a <= value && value <= b));
  return values.map((value) => {
    // The outcomes that are nearest to this value. One that lies halfway goes to the larger.
    const from = (value + Math.max(...values.filter((other) => other < value))) / 2;
    const to = (value + Math.min(...values.filter((other) => other > value))) / 2;
    const isNearest = (outcome: number) => from <= outcome && outcome < to;
    if (name in COUNT_DISTRIBUTIONS) {
      return sum(COUNT_DISTRIBUTIONS[name](a, b).filter((_, count) => isNearest(count)));
    }
    if (b === 0) return Number(isNearest(a));
    const [density, least, most] = DENSITIES[name](a, b);
    return (
      integral(density, Math.max(from, least), Math.min(to, a)) +
      integral(density, Math.max(from, a), Math.min(to, most))
    );
  });
}

const known = new Map<string, number[]>();

/** The probability of each of the values, in their order. */
export function probabilitiesOn(values: number[], name: string, args: number[]) {
  const key = `${name} ${args.join()} ${values.join()}`;
  if (!known.has(key)) {
    const masses = massesOn(values, name, args);
    known.set(
      key,
      masses.map((mass) => mass / sum(masses)),
    );
  }
  return known.get(key)!;
}
