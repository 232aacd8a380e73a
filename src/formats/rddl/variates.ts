import { ModelError } from '../../support/errors.js';
import { tabulate } from './cases.js';
import { type Cells, cellsOf, type Uses } from './cells.js';
import { MOST_CELLS, NotFinite } from './cuts.js';
import type { Target } from './draws.js';
import { between, type Family } from './families.js';
import type { Compiler, Scope } from './meaning.js';
import { supportOf } from './support.js';
import type { Name } from './syntax.js';
import type { Outcome, Term } from './terms.js';

/** Of one variate: cells, times the values that its arguments can have. */
const MOST_PROBABILITIES = 50_000;

/** One occurrence of a distribution with infinitely many outcomes. */
interface Variate {
  readonly term: Term;
  readonly family: Family;
  args: readonly Term[];
  readonly call: Name;
  readonly scope: Scope;
}

/** What is ground of a step, besides its draws. */
export interface Step {
  readonly effects: readonly Target[];
  readonly reward: Term;
}

/** What takes the place of a term: everywhere, and in the reward. */
type Replacement = readonly [old: Term, inEffects: Term, inReward: Term];

/**
 * A variate stays a placeholder until all that reads it is ground. Then its outcomes are split into
 * cells that nothing tells apart, such as 0, 1 and "2 or more" in `min[Poisson(1), 2]`, and it becomes
 * chance among those. That is exact: no tail is cut off.
 */
export class Variates {
  private pending: Variate[] = [];
  private count = 0;

  /** @param draws Those of the compiler, which are rewritten in place. */
  constructor(
    private readonly compiler: Compiler,
    private readonly draws: Target[],
  ) {}

  /** The arguments must not be random. */
  add(family: Family, args: readonly Term[], call: Name, scope: Scope): Term {
    const { terms } = this.compiler;
    if (family.isValid(terms, ...args) === terms.zero)
      throw new ModelError(`${scope.owner} cannot use ${call.name} here: ${family.needs}.`, call);
    const range = { ...family.range(...args.map((arg) => arg.range!)), isWhole: !!family.isWhole };
    const term = terms.read({
      role: 'variate',
      index: this.count++,
      name: call.name,
      values: [],
      range,
    });
    this.pending.push({ term, family, args, call, scope });
    return terms.if(family.isCertain?.(terms, ...args) ?? terms.zero, args[0], term);
  }

  /** The same step without variates. Throws if a use of one is not finite. */
  eliminate(given: Step): Step {
    let step = given;
    // One that is finite may make another so, as in `Poisson(2) < min[Poisson(3), 5]`.
    while (this.pending.length > 0) {
      const before = this.pending;
      for (const variate of before) {
        try {
          step = this.without(variate, step);
        } catch (error) {
          if (!(error instanceof NotFinite)) throw error;
        }
      }
      if (this.pending.length === before.length) throw notFiniteError(before.at(-1)!);
    }
    return step;
  }

  private without(variate: Variate, { effects, reward }: Step): Step {
    const { compiler, draws } = this;
    const others = this.pending.filter((other) => other !== variate);
    const targets = [...effects, ...draws].map(({ term }) => term);
    const args = others.flatMap((other) => other.args);
    const paths = new Map([[variate.term, 1]]);
    const pathsFrom = (term: Term): number => {
      if (!term.readsVariate) return 0;
      if (!paths.has(term)) paths.set(term, total(term.parts));
      return paths.get(term)!;
    };
    const total = (terms: readonly Term[]): number =>
      terms.reduce((sum, term) => sum + pathsFrom(term), 0);
    const reads = (term: Term): boolean => pathsFrom(term) > 0;
    // An argument is read once for each probability.
    const isShared = total([...targets, reward]) > 1 || total(args) > 0;
    compiler.spend(paths.size, variate.call);

    const uses = {
      variate: variate.term,
      terms: [...targets, ...args].filter(reads),
      reward,
      reads,
    };
    const readers = [...paths.keys()].filter(({ parts }) => parts.includes(variate.term));
    const [old, inEffects, inReward] =
      this.asCoin(variate, uses, readers, isShared) ?? this.asCells(variate, uses, isShared);
    const substitute = compiler.terms.substitution(new Map([[old, inEffects]]));
    const rewrite = (term: Term): Term => (reads(term) ? substitute(term) : term);
    const retarget = (target: Target): Target =>
      reads(target.term) ? { ...target, term: substitute(target.term) } : target;
    draws.forEach((draw, at) => (draws[at] = retarget(draw)));
    for (const other of others) other.args = other.args.map(rewrite);
    this.pending = others;
    return {
      effects: effects.map(retarget),
      reward: reads(reward)
        ? compiler.terms.substitution(new Map([[old, inReward]]))(reward)
        : reward,
    };
  }

  /** `Uniform(a, b) < x` is a `Bernoulli`, however many values `x` can have. */
  private asCoin(
    { term, args, call, scope, family }: Variate,
    { terms: users, reward }: Uses,
    readers: readonly Term[],
    isShared: boolean,
  ): Replacement | undefined {
    const { compiler } = this;
    const { terms } = compiler;
    const [comparison] = readers;
    const isAlone = readers.length === 1 && ![...users, reward].includes(term);
    if (call.name !== 'Uniform' || !isAlone || comparison.kind !== 'binary') return undefined;
    const isFirst = comparison.parts[0] === term;
    const other = comparison.parts[Number(isFirst)];
    const isPlain = [other, ...args].every((it) => !it.isRandom && !it.readsVariate);
    if (!/^[<>]/.test(comparison.operator) || !isPlain) return undefined;
    const [low, high] = args;
    const isBelow = comparison.operator.startsWith('<') === isFirst;
    const length = isBelow ? terms.subtract(other, low) : terms.subtract(high, other);
    const share = terms.binary('/', [length, terms.subtract(high, low)]);
    const chance = terms.binary('min', [terms.binary('max', [share, terms.zero]), terms.one]);
    const checked = terms.if(family.isValid(terms, ...args), chance, terms.number(NaN));
    const coin = terms.random(terms.coin(checked), terms.occurrence(call));
    const result = isShared ? compiler.share(coin, scope, call) : coin;
    return [comparison, result, result];
  }

  private asCells(variate: Variate, uses: Uses, isShared: boolean): Replacement {
    const { compiler } = this;
    const { terms } = compiler;
    const { term, family, args, call, scope } = variate;
    const cells = cellsOf(uses);
    const { points, isRewardLinear } = cells;
    const invalid = terms.number(NaN);
    if (points.length === 1) {
      const mean = uses.reads(uses.reward) ? family.mean(terms, ...args) : invalid;
      if (!mean) throw new NotFinite();
      return [
        term,
        terms.number(points[0]),
        terms.if(family.isValid(terms, ...args), mean, invalid),
      ];
    }

    const occurrence = terms.occurrence(call);
    const chance = this.byArguments(variate, cells, (values) => {
      const chances = values && chancesOf(family, values, cells);
      const outcomes = points.map((point, at): Outcome => [
        terms.number(point),
        terms.number(chances?.[at] ?? NaN),
      ]);
      return terms.random(outcomes, occurrence);
    });
    const cell = isShared || isRewardLinear ? compiler.share(chance, scope, call) : chance;
    if (!isRewardLinear) return [term, cell, cell];
    const mean = this.byArguments(variate, cells, (values) => {
      if (!values) return cell;
      const means = meansOf(family, values, cells);
      return tabulate(terms, cell, points, (point, at) =>
        means[at] === point ? cell : terms.number(means[at]),
      );
    });
    return [term, cell, mean];
  }

  /** A table over the values of the arguments. An entry gets none where they are not valid. */
  private byArguments(
    { family, args, call }: Variate,
    { points }: Cells,
    entry: (values: readonly number[] | undefined) => Term,
  ): Term {
    const { terms } = this.compiler;
    const supports = args.map((arg) => supportOf(arg) as readonly number[] | undefined);
    const size = supports.reduce(
      (product, list) => product * (list?.length ?? Infinity),
      points.length,
    );
    if (size > MOST_PROBABILITIES) throw new NotFinite();
    this.compiler.spend(size, call);
    const table = (values: readonly number[]): Term => {
      const at = values.length;
      if (at < args.length)
        return tabulate(terms, args[at], supports[at]!, (value) => table([...values, value]));
      const isValid = family.isValid(terms, ...values.map((value) => terms.number(value)));
      return entry(isValid === terms.one && values.every(Number.isFinite) ? values : undefined);
    };
    return table([]);
  }
}

function edgesOf({ cuts }: Cells): (readonly [low: number, high: number])[] {
  return [...cuts, Infinity].map((high, at) => [cuts[at - 1] ?? -Infinity, high]);
}

function chancesOf(family: Family, args: readonly number[], cells: Cells): number[] {
  const sides = family.probability(...args);
  return edgesOf(cells).map(([low, high]) =>
    Math.max(0, between(sides, low, high, low > -Infinity && sides.below(low) > 0.5)),
  );
}

function meansOf(family: Family, args: readonly number[], cells: Cells): number[] {
  const chances = chancesOf(family, args, cells);
  const moment = family.moment(...args);
  let before = 0;
  return edgesOf(cells).map(([low, high], at) => {
    const mean = between(moment, low, high, before > 0.5) / chances[at];
    const point = cells.points[at];
    before += chances[at];
    // A count's outer cells end at their points, and the others hold nothing else.
    if (family.isWhole && Number.isFinite(mean))
      return high === Infinity ? Math.max(mean, point) : at === 0 ? Math.min(mean, point) : point;
    // Rounding can spoil the mean only of a cell that is too unlikely, or too narrow, to matter.
    return mean > low && mean < high ? mean : point;
  });
}

function notFiniteError({ family, call, scope }: Variate): ModelError {
  const [kind, example] = family.isWhole
    ? ['unbounded', `Clip it, as in min[${call.name}(…), 10], or compare it.`]
    : ['continuous', `Compare it, as in ${call.name}(…) < 0.3, or round and clip it.`];
  return new ModelError(
    `${scope.owner} uses ${call.name}, a distribution that is ${kind}, in a way that cannot be shown ` +
      `to be finite. ${example} At most ${MOST_CELLS} cases of it may be told apart, and its arguments ` +
      'must have few values. The reward may also be linear in it.',
    call,
  );
}
