// RDDL's distributions with infinitely many outcomes. Their arguments are those of pyRDDLGym.
import type { Range } from '../../model/interval.js';
import * as special from '../../probability/special-functions.generated.js';
import * as tails from '../../probability/tails.js';
import { tabulate } from './cases.js';
import { supportOf } from './support.js';
import type { Term, Terms } from './terms.js';

/** The two sides of a cut, each computed directly. */
export type Sides = Pick<tails.Tails, 'below' | 'from'>;

/** Stands for infinity in a range, whose ends must be finite to be of use. */
export const HUGE = 1e100;

export interface Family {
  readonly arity: number;
  readonly isWhole?: boolean;
  /** What `isValid` asks, for a message. */
  readonly needs: string;
  isValid(terms: Terms, ...args: Term[]): Term;
  range(...args: Range[]): Range;
  /** Where all outcomes are the first argument. Elsewhere no real outcome has a probability. */
  isCertain?(terms: Terms, ...args: Term[]): Term;
  /** Undefined if it would take a table that is too large. */
  mean(terms: Terms, ...args: Term[]): Term | undefined;
  probability(...args: number[]): Sides;
  /** The part of the mean that lies on each side. */
  moment(...args: number[]): Sides;
}

const positive = (terms: Terms, ...args: Term[]): Term =>
  terms.binary(
    '&&',
    args.map((arg) => terms.binary('>', [arg, terms.zero])),
  );
const isChance = (terms: Terms, p: Term): Term =>
  terms.binary('&&', [positive(terms, p), terms.binary('<=', [p, terms.one])]);
const from = (min: number) => (): Range => ({ min, max: HUGE });

function scaled(factor: number, sides: Sides): Sides {
  return { below: (x) => factor * sides.below(x), from: (x) => factor * sides.from(x) };
}

/** Of an outcome that is the given one after a rising function, whose inverse is passed. */
function mapped(sides: Sides, inverse: (x: number) => number): Sides {
  return { below: (x) => sides.below(inverse(x)), from: (x) => sides.from(inverse(x)) };
}

const plusOne = (sides: Sides): Sides => mapped(sides, (x) => x - 1);

function gammaSides(shape: number, scale: number): Sides {
  const side = (x: number, isUpper: boolean): number =>
    x <= 0 ? Number(isUpper) : special.gammainc(Math.min(x / scale, HUGE), shape, true, isUpper);
  return { below: (x) => side(x, false), from: (x) => side(x, true) };
}

function betaSides(a: number, b: number): Sides {
  const side = (x: number, isUpper: boolean): number =>
    special.betainc(Math.min(Math.max(x, 0), 1), a, b, true, isUpper);
  return { below: (x) => side(x, false), from: (x) => side(x, true) };
}

function weibullSides(gammaShape: number, shape: number, scale: number): Sides {
  return mapped(gammaSides(gammaShape, 1), (x) => (Math.max(x, 0) / scale) ** shape);
}

function uniformSides(low: number, high: number, weigh: (a: number, b: number) => number): Sides {
  const between = (a: number, b: number): number => ((b - a) / (high - low)) * weigh(a, b);
  const within = (x: number): number => Math.min(Math.max(x, low), high);
  if (low === high) return scaled(weigh(low, high), tails.normal(low, 0));
  return { below: (x) => between(low, within(x)), from: (x) => between(within(x), high) };
}

function normalMoment(mean: number, variance: number): Sides {
  const sides = scaled(mean, tails.normal(mean, Math.sqrt(variance)));
  const excess = (x: number): number =>
    variance && Math.sqrt(variance / (2 * Math.PI)) * Math.exp((x - mean) ** 2 / (-2 * variance));
  return { below: (x) => sides.below(x) - excess(x), from: (x) => sides.from(x) + excess(x) };
}

// For most, x times the density is the mean times the density of another member of the family.
export const FAMILIES: ReadonlyMap<string, Family> = new Map(
  Object.entries<Family>({
    Poisson: {
      arity: 1,
      isWhole: true,
      needs: 'its mean must be 0 or more',
      isValid: (terms, mean) => terms.binary('>=', [mean, terms.zero]),
      range: from(0),
      mean: (_, mean) => mean,
      probability: tails.poisson,
      moment: (mean) => scaled(mean, plusOne(tails.poisson(mean))),
    },
    // It counts the trials, with the one that succeeds.
    Geometric: {
      arity: 1,
      isWhole: true,
      needs: 'its probability must be above 0 and at most 1',
      isValid: isChance,
      range: from(1),
      mean: (terms, p) => terms.binary('/', [terms.one, p]),
      probability: (p) => plusOne(tails.geometric(p)),
      moment: (p) => scaled(1 / p, plusOne(tails.negativeBinomial(2, p))),
    },
    // It counts the failures.
    NegativeBinomial: {
      arity: 2,
      isWhole: true,
      needs: `its count must be above 0 and at most ${tails.MAX_SUCCESSES}, and its probability above 0 and at most 1`,
      isValid: (terms, count, p) =>
        terms.binary('&&', [
          positive(terms, count),
          terms.binary('<=', [count, terms.number(tails.MAX_SUCCESSES)]),
          isChance(terms, p),
        ]),
      range: from(0),
      mean: (terms, count, p) =>
        terms.binary('/', [terms.binary('*', [count, terms.subtract(terms.one, p)]), p]),
      probability: tails.negativeBinomial,
      moment: (count, p) =>
        scaled((count * (1 - p)) / p, plusOne(tails.negativeBinomial(count + 1, p))),
    },
    Uniform: {
      arity: 2,
      needs: 'its lower end must not be above its upper end',
      isValid: (terms, low, high) => terms.binary('<=', [low, high]),
      range: (low, high) => ({ min: Math.max(low.min, -HUGE), max: Math.min(high.max, HUGE) }),
      isCertain: (terms, low, high) => terms.binary('==', [low, high]),
      mean: (terms, ...ends) => terms.binary('/', [terms.binary('+', ends), terms.number(2)]),
      probability: (low, high) => uniformSides(low, high, () => 1),
      moment: (low, high) => uniformSides(low, high, (a, b) => (a + b) / 2),
    },
    Normal: {
      arity: 2,
      needs: 'its variance must be 0 or more',
      isValid: (terms, _, variance) => terms.binary('>=', [variance, terms.zero]),
      range: from(-HUGE),
      isCertain: (terms, _, variance) => terms.binary('==', [variance, terms.zero]),
      mean: (_, mean) => mean,
      probability: (mean, variance) => tails.normal(mean, Math.sqrt(variance)),
      moment: normalMoment,
    },
    Exponential: {
      arity: 1,
      needs: 'its mean must be above 0',
      isValid: positive,
      range: from(0),
      mean: (_, mean) => mean,
      probability: (mean) => gammaSides(1, mean),
      moment: (mean) => scaled(mean, gammaSides(2, mean)),
    },
    Gamma: {
      arity: 2,
      needs: 'its shape and its scale must be above 0',
      isValid: positive,
      range: from(0),
      mean: (terms, ...args) => terms.binary('*', args),
      probability: (shape, scale) => tails.gamma(shape * scale, Math.sqrt(shape) * scale),
      moment: (shape, scale) =>
        scaled(shape * scale, tails.gamma((shape + 1) * scale, Math.sqrt(shape + 1) * scale)),
    },
    Weibull: {
      arity: 2,
      needs: 'its shape and its scale must be above 0',
      isValid: positive,
      range: from(0),
      mean(terms, shape, scale) {
        const shapes = supportOf(shape) as number[] | undefined;
        const factor = (value: number): Term => terms.number(special.gamma(1 + 1 / value));
        return shapes && terms.binary('*', [scale, tabulate(terms, shape, shapes, factor)]);
      },
      probability: (shape, scale) => weibullSides(1, shape, scale),
      moment: (shape, scale) =>
        scaled(scale * special.gamma(1 + 1 / shape), weibullSides(1 + 1 / shape, shape, scale)),
    },
    Beta: {
      arity: 2,
      needs: 'its two shapes must be above 0',
      isValid: positive,
      range: () => ({ min: 0, max: 1 }),
      mean: (terms, a, b) => terms.binary('/', [a, terms.binary('+', [a, b])]),
      probability: betaSides,
      moment: (a, b) => scaled(a / (a + b), betaSides(a + 1, b)),
    },
  }),
);

/** What lies from one cut to the next, as a difference of the smaller sides. Either may be infinite. */
export function between(sides: Sides, low: number, high: number, isUpper: boolean): number {
  if (high === Infinity) return sides.from(low);
  if (low === -Infinity) return sides.below(high);
  return isUpper ? sides.from(low) - sides.from(high) : sides.below(high) - sides.below(low);
}
