import { ModelError } from '../../support/errors.js';
import { checkLimit } from '../checks.js';
import { supportOf } from './support.js';
import {
  areExact,
  isTruth,
  type Occurrence,
  type Outcome,
  outcomesOf,
  type Term,
  type Terms,
} from './terms.js';

/** As for a model's own probabilities. */
const TOTAL_SLACK = 0.002;
const ROUNDING_SLACK = 1e-12;
/** Past this many outcomes, those that depend on the state are sorted by their values. */
const FEW_OUTCOMES = 16;
const MOST_PAIRS = 100_000;

/**
 * Moves chance from anywhere in a term to its ends, where a model has it. The occurrences are
 * independent, so the distribution of an operation follows from those of its operands.
 */
export class Chances {
  private readonly distributions = new Map<Term, readonly Outcome[]>();

  constructor(private readonly terms: Terms) {}

  /** An equal term, with chance only at its top or in the branches of `if`. */
  effect(whole: Term): Term {
    if (!whole.isRandom) return whole;
    const { terms } = this;
    const term = this.guarded(whole);
    const [condition, whenTrue, whenFalse] = term.parts;
    if (term.kind === 'if' && !condition.isRandom) {
      return terms.if(condition, this.effect(whenTrue), this.effect(whenFalse));
    }
    // The model's own checks say more about such chance than `checked` can.
    if (term.kind === 'random' && !term.parts.some(({ isRandom }) => isRandom)) return term;
    return terms.random(this.distribution(term), firstOccurrence(term));
  }

  mean(whole: Term): Term {
    if (!whole.isRandom) return whole;
    const { terms } = this;
    const term = this.guarded(whole);
    const isLinear =
      (term.kind === 'binary' && (term.operator === '+' || term.operator === '*')) ||
      (term.kind === 'unary' && term.operator === 'negate') ||
      (term.kind === 'if' && !term.parts[0].isRandom);
    if (isLinear)
      return terms.rebuild(
        term,
        term.parts.map((part) => this.mean(part)),
      );
    return terms.binary(
      '+',
      this.distribution(term).map(([value, chance]) => this.times(chance, value)),
    );
  }

  /** `a ^ b` as `if (a) then b else false`, since b's probabilities need not be valid without a. */
  private guarded(term: Term): Term {
    if (term.kind !== 'binary' || (term.operator !== '&&' && term.operator !== '||')) return term;
    const { terms } = this;
    const certain = term.parts.filter(({ isRandom }) => !isRandom);
    if (certain.length === 0) return term;
    const guard = terms.binary(term.operator, certain);
    const rest = terms.binary(
      term.operator,
      term.parts.filter(({ isRandom }) => isRandom),
    );
    return term.operator === '&&'
      ? terms.if(guard, rest, terms.zero)
      : terms.if(guard, terms.one, rest);
  }

  private distribution(term: Term): readonly Outcome[] {
    if (!term.isRandom) return [[term, this.terms.one]];
    if (!this.distributions.has(term)) {
      this.distributions.set(term, this.merged(this.outcomes(this.guarded(term))));
    }
    return this.distributions.get(term)!;
  }

  private outcomes(term: Term): readonly Outcome[] {
    const { terms } = this;
    if (term.kind === 'random') return this.checked(term);
    if (term.kind === 'if') {
      const [condition, whenTrue, whenFalse] = term.parts;
      const chance = this.mean(terms.truth(condition));
      return [
        ...this.scaled(chance, whenTrue),
        ...this.scaled(
          condition.isRandom ? terms.subtract(terms.one, chance) : terms.unary('!', chance),
          whenFalse,
        ),
      ];
    }
    const operands = term.parts.map((part) => this.distribution(part));
    if (operands.length > 1) return this.folded(term, operands);
    return operands[0].map(([value, chance]) => [terms.rebuild(term, [value]), chance]);
  }

  private folded(term: Term, operands: readonly (readonly Outcome[])[]): readonly Outcome[] {
    const { terms } = this;
    const { origin } = firstOccurrence(term);
    // Halving keeps a long `exists` shallow. The halves of a sum would have too many pairs, and
    // those of a product might round differently.
    const mayHalve =
      term.kind === 'binary' &&
      term.operator !== '+' &&
      (term.operator !== '*' || areExact('*', term.parts));
    if (operands.length > 2 && mayHalve) {
      const half = operands.length >> 1;
      operands = [operands.slice(0, half), operands.slice(half)].map((some) =>
        this.folded(term, some),
      );
    }
    return operands.reduce((left, right) => {
      checkLimit('groundTerms', terms.count, origin);
      if (left.length * right.length > MOST_PAIRS) {
        throw new ModelError(
          `Chance gives this expression too many outcomes: the limit is ${MOST_PAIRS}. Round its parts.`,
          origin,
        );
      }
      return this.merged(
        left.flatMap(([a, p]) =>
          right.map(([b, q]): Outcome => [terms.rebuild(term, [a, b]), this.times(p, q)]),
        ),
      );
    });
  }

  private scaled(factor: Term, term: Term): Outcome[] {
    return this.distribution(term).map(([value, chance]) => [value, this.times(factor, chance)]);
  }

  private times(chance: Term, other: Term): Term {
    const { terms } = this;
    return isTruth(chance)
      ? terms.if(chance, other, terms.zero)
      : terms.binary('*', [chance, other]);
  }

  /** Mixing could hide probabilities that are wrong, so those become NaN, which nothing hides. */
  private checked(random: Term): Outcome[] {
    const { terms } = this;
    const outcomes = outcomesOf(random).map(([value, chance]): Outcome => [
      value,
      this.mean(chance),
    ]);
    const chances = outcomes.map(([, chance]) => chance);
    const isCoin = chances.length === 2 && chances[1] === terms.subtract(terms.one, chances[0]);
    const total = isCoin ? terms.one : terms.binary('+', chances);
    const isValid = terms.binary('&&', [
      ...chances.map((chance) => terms.binary('>=', [chance, terms.number(-ROUNDING_SLACK)])),
      terms.binary('<=', [
        terms.unary('abs', terms.subtract(total, terms.one)),
        terms.number(TOTAL_SLACK),
      ]),
    ]);
    return outcomes.map(([value, chance]) => [
      value,
      terms.if(isValid, terms.binary('/', [chance, total]), terms.number(NaN)),
    ]);
  }

  private merged(outcomes: readonly Outcome[]): readonly Outcome[] {
    const { terms } = this;
    if (outcomes.every(([value]) => isTruth(value))) {
      const parts = outcomes.map(([value, chance]) =>
        value === terms.zero && !Number.isFinite(chance.range!.min)
          ? terms.subtract(chance, chance)
          : this.times(value, chance),
      );
      // Rounding must not take the sum past 1, where its complement would be negative.
      const sum = terms.binary('+', parts);
      return terms.coin(sum.range!.max > 1 ? terms.binary('min', [sum, terms.one]) : sum);
    }
    const byValue = new Map<Term, Term[]>();
    const isMany = outcomes.length > FEW_OUTCOMES;
    for (const [value, chance] of outcomes.flatMap((outcome) =>
      isMany ? this.byConstants(outcome) : [outcome],
    )) {
      if (!byValue.has(value)) byValue.set(value, []);
      byValue.get(value)!.push(chance);
    }
    return [...byValue].map(([value, chances]) => [value, terms.binary('+', chances)]);
  }

  private byConstants([value, chance]: Outcome): Outcome[] {
    const { terms } = this;
    const support = value.range?.isWhole ? supportOf(value) : undefined;
    if (!support || support.length > 4 * FEW_OUTCOMES) return [[value, chance]];
    return support.map((listed) => {
      const constant = terms.constant(listed);
      return [constant, this.times(terms.binary('==', [value, constant]), chance)];
    });
  }
}

function firstOccurrence(term: Term): Occurrence {
  return term.kind === 'random'
    ? term.occurrence
    : firstOccurrence(term.parts.find(({ isRandom }) => isRandom)!);
}
