import { type Domain, type Formula, valuesOf } from '../model-file.js';
import { Expressions, type Scope } from './expressions.js';
import type { Tape } from './tape.js';

const SHARES = [
  [0.5, 0.5],
  [0.8, 0.2],
  [0.7, 0.2, 0.1],
  [0.25, 0, 0.75],
  [0.999, 0.001],
  [1 / 3, 1 / 3, 1 / 3],
];

/** A chance whose outcomes may repeat; brackets keep their keys apart. */
export function chanceOf(outcomes: [outcome: string, probability: Formula][]) {
  const chance: Record<string, Formula> = {};
  for (const [outcome, probability] of outcomes) {
    let key = outcome;
    while (key in chance) key = `(${key})`;
    chance[key] = probability;
  }
  return { chance };
}

/** Numbers and booleans are written as such, not as strings. */
export function plain([text]: readonly [string, number]): Formula {
  if (text === 'true' || text === 'false') return text === 'true';
  return Number.isNaN(Number(text)) ? text : Number(text);
}

/** Writes formulas and effects that are valid in every state. */
export class Formulas {
  readonly expressions: Expressions;

  constructor(
    protected readonly tape: Tape,
    private readonly scope: Scope,
  ) {
    this.expressions = new Expressions(tape, scope);
  }

  condition() {
    return this.branching(() => plain(this.expressions.condition()), 1);
  }

  integer() {
    return this.branching(() => plain(this.expressions.integer(1)), 1);
  }

  reward() {
    return this.branching(() => plain(this.expressions.real()), 2);
  }

  effect(domain: Domain) {
    const certain = () => plain(this.expressions.value(domain));
    const constant = () => this.tape.pick(valuesOf(domain));
    const uncertain = () => this.chance(domain);
    return this.branching(() => this.tape.run(constant, certain, uncertain, uncertain), 2);
  }

  start(domain: Domain): Formula {
    const { tape } = this;
    const value = () => tape.pick(valuesOf(domain));
    if (!tape.oneIn(4)) return value();
    if (domain === 'boolean') return { chance: tape.pick([0.5, 0.1, 1]) };
    const outcome = () => `${value()}`.replace(/.* .*/, "'$&'");
    return chanceOf(tape.pick(SHARES).map((share) => [outcome(), share]));
  }

  protected chance(domain: Domain): Formula {
    const { tape, expressions } = this;
    if (domain === 'boolean' && !tape.oneIn(3)) {
      return { chance: this.branching(() => plain(expressions.probability()), 1) };
    }
    const [probability] = expressions.probability();
    const [condition] = expressions.condition(0);
    const shares = tape.pick<Formula[]>([
      tape.pick(SHARES),
      [probability, `1 - (${probability})`],
      [
        { if: condition, then: 0.6, else: 0 },
        { if: condition, then: 0.4, else: 1 },
      ],
    ]);
    return chanceOf(shares.map((share) => [expressions.value(domain)[0], share]));
  }

  private branching(ending: () => Formula, depth: number): Formula {
    const { tape } = this;
    if (depth === 0 || !tape.oneIn(3)) return ending();
    const inner = () => this.branching(ending, depth - 1);
    if (!tape.oneIn(2))
      return { if: this.expressions.condition()[0], then: inner(), else: inner() };
    const { name, domain } = tape.pick(this.scope.readables);
    const values = valuesOf(domain);
    const listed = values.filter((_, index) => index === 0 || !tape.oneIn(3)).reverse();
    const cases = Object.fromEntries(listed.map((value) => [String(value), inner()]));
    return { switch: name, cases, ...(listed.length < values.length && { default: inner() }) };
  }
}
