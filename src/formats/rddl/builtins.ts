// The functions and distributions of RDDL, on ground terms.
import * as special from '../../probability/special-functions.generated.js';
import { tabulate } from './cases.js';
import { resultsOf } from './support.js';
import type { Name } from './syntax.js';
import type { Occurrence, Outcome, Term, Terms } from './terms.js';

/** What a built-in may use. */
export interface Tools {
  readonly terms: Terms;
  occurrence(): Occurrence;
  refuse(reason: string): never;
}

type Builtin = readonly [
  arity: number,
  apply: (tools: Tools, ...args: Term[]) => Term,
  /** If it reads each argument only once, chance in that needs no draw. */
  readsOnce?: boolean,
];

const READS_ONCE = true;
const MOST_TRIALS = 1000;

const direct = (operator: 'abs' | 'floor' | 'ceil' | 'round' | 'exp' | 'log' | 'sqrt'): Builtin => [
  1,
  ({ terms }, x) => terms.unary(operator, x),
  READS_ONCE,
];
const pairwise = (operator: 'min' | 'max' | 'pow'): Builtin => [
  2,
  ({ terms }, a, b) => terms.binary(operator, [a, b]),
  READS_ONCE,
];

/** For what a model has no operator for: a search among the values that the argument can have. */
const tabulated = (f: (x: number) => number): Builtin => [
  1,
  ({ terms, refuse }, x) => {
    const values = (resultsOf(x) ?? refuse('its argument has too many values to list')) as number[];
    return tabulate(terms, x, values, (value) => terms.number(f(value)));
  },
];

const quotient = ({ terms }: Tools, a: Term, b: Term): Term =>
  terms.unary('floor', terms.binary('/', [a, b]));
const logarithm = ({ terms }: Tools, x: Term, base: Term): Term =>
  terms.binary('/', [terms.unary('log', x), terms.unary('log', base)]);
const sign = ({ terms }: Tools, x: Term): Term =>
  terms.subtract(terms.binary('>', [x, terms.zero]), terms.binary('<', [x, terms.zero]));

/** With the sign of the divisor. Unlike `a - b * floor[a / b]`, `%` does not round. */
function remainder({ terms }: Tools, a: Term, b: Term): Term {
  const rest = terms.binary('%', [a, b]);
  const isOpposite = terms.binary('<', [terms.binary('*', [rest, b]), terms.zero]);
  return terms.if(isOpposite, terms.binary('+', [rest, b]), rest);
}

function hypotenuse({ terms }: Tools, ...sides: Term[]): Term {
  const squares = sides.map((x) => terms.binary('*', [x, x]));
  return terms.unary('sqrt', terms.binary('+', squares));
}

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  ...(['abs', 'floor', 'ceil', 'round', 'exp', 'sqrt'] as const).map(
    (name) => [name, direct(name)] as const,
  ),
  ...(['min', 'max', 'pow'] as const).map((name) => [name, pairwise(name)] as const),
  ...(['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh'] as const).map(
    (name) => [name, tabulated(Math[name])] as const,
  ),
  ['gamma', tabulated(special.gamma)],
  ['lngamma', tabulated((x) => (x > 0 ? special.gammaln(x) : NaN))],
  ['ln', direct('log')],
  ['log', [2, logarithm, READS_ONCE]],
  ['sgn', [1, sign]],
  ['div', [2, quotient, READS_ONCE]],
  ['mod', [2, remainder]],
  ['fmod', [2, remainder]],
  ['hypot', [2, hypotenuse]],
]);

export const DISTRIBUTIONS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  ['Bernoulli', [1, ({ terms, occurrence }, p) => terms.random(terms.coin(p), occurrence())]],
  ['Binomial', [2, binomial]],
]);

/** These are their argument, which may be of any type. */
export const CERTAINTIES = ['KronDelta', 'DiracDelta'];

function binomial({ terms, occurrence, refuse }: Tools, count: Term, p: Term): Term {
  const { max, isWhole } = count.range!;
  if (!isWhole || max > MOST_TRIALS)
    refuse(`its count must be a whole number of at most ${MOST_TRIALS}`);
  const atLeastZero = (term: Term): Term => terms.binary('max', [term, terms.zero]);
  const outcomes: Outcome[] = [];
  let ways = terms.one;
  for (let hits = 0; hits <= Math.max(max, 0); hits++) {
    const value = terms.number(hits);
    const misses = atLeastZero(terms.subtract(count, value));
    const powers = [
      terms.binary('pow', [p, value]),
      terms.binary('pow', [terms.subtract(terms.one, p), misses]),
    ];
    outcomes.push([value, terms.binary('*', [ways, ...powers])]);
    ways = terms.binary('*', [ways, terms.binary('/', [misses, terms.number(hits + 1)])]);
  }
  return terms.random(outcomes, occurrence());
}

export function totalOf(terms: Terms, outcomes: readonly Outcome[]): Term {
  const weights = outcomes.map(([, weight]) => weight);
  return terms.binary('+', weights);
}

/** `Discrete`, or `UnnormDiscrete`, which scales its weights. These must not be random. */
export function discrete(terms: Terms, use: Name, outcomes: readonly Outcome[]): Term {
  if (use.name !== 'Discrete') {
    const total = totalOf(terms, outcomes);
    outcomes = outcomes.map(([value, weight]) => [value, terms.binary('/', [weight, total])]);
  }
  return terms.random(outcomes, terms.occurrence(use));
}
