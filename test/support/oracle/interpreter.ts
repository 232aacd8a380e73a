import { sum } from '../combinations.js';
import {
  type Ending,
  type Formula,
  mapValues,
  type ModelFile,
  outcomesOf,
  type Value,
  valuesOf,
} from '../model-file.js';
import { type Expression, parseExpression, type Result, tokensOf } from './expression.js';

/** What is known so far, under the names that expressions use: `x`, `next(x)`, a draw's name. */
export type World = Readonly<Record<string, Result>>;
export type Weighted<T> = [outcome: T, probability: number];

/** An effect that puts a value of `target` into the world, under the name `as`. */
export interface Assignment {
  as: string;
  target: string;
  effect: Formula;
}

export const asResult = (value: Value) => (typeof value === 'boolean' ? Number(value) : value);

/** Reads the formulas of one model, in one world at a time. */
export class Interpreter {
  readonly domains: Record<string, Value[]>;
  private readonly labels: Set<Value>;
  private readonly definitions: Map<string, Formula>;
  private readonly parsed = new Map<string, Expression>();

  constructor(model: ModelFile) {
    this.domains = mapValues({ ...model.variables, ...model.draws }, valuesOf);
    this.labels = new Set(Object.values(this.domains).flat());
    this.definitions = new Map(Object.entries(model.define ?? {}));
  }

  number(formula: Formula | undefined, world: World) {
    const result = this.evaluate(formula ?? 0, world);
    if (!Number.isFinite(result)) throw new Error(`${JSON.stringify(formula)} is ${result}`);
    return result as number;
  }

  /** Every word of the formulas, and of the definitions that they use. */
  wordsOf(...formulas: unknown[]): string[] {
    return tokensOf(JSON.stringify(formulas)).flatMap((word) =>
      this.definitions.has(word) ? this.wordsOf(this.definitions.get(word)) : [word],
    );
  }

  /** The worlds that the assignments lead to, when made in turn. */
  unfold(assignments: Assignment[], start: World) {
    let worlds: Weighted<World>[] = [[start, 1]];
    for (const { as, target, effect } of assignments) {
      worlds = worlds.flatMap(([world, weight]) =>
        this.distribution(effect, target, world).map(([value, probability]): Weighted<World> => [
          { ...world, [as]: value },
          weight * probability,
        ]),
      );
    }
    return worlds;
  }

  private distribution(effect: Formula, target: string, world: World): Weighted<Result>[] {
    const outcomes = this.outcomes(this.ending(effect, world), world);
    const total = sum(outcomes.map(([, probability]) => probability));
    const merged = new Map<Result, number>();
    for (const [outcome, probability] of outcomes) {
      if (probability === 0) continue;
      const value = this.evaluate(outcome, world);
      const isInDomain = this.domains[target].some((known) => asResult(known) === value);
      if (!isInDomain || probability < 0 || Math.abs(total - 1) > 0.002) {
        throw new Error(`The effect on ${target} is not valid in ${JSON.stringify(world)}`);
      }
      merged.set(value, (merged.get(value) ?? 0) + probability / total);
    }
    return [...merged];
  }

  private outcomes(ending: Ending, world: World): Weighted<Value>[] {
    if (typeof ending !== 'object') return [[ending, 1]];
    const listed = outcomesOf(ending);
    if (listed) return Object.entries(mapValues(listed, (part) => this.number(part, world)));
    const probability = this.number(ending.chance as Formula, world);
    return [
      [true, probability],
      [false, 1 - probability],
    ];
  }

  private evaluate(formula: Formula, world: World): Result {
    const ending = this.ending(formula, world);
    if (typeof ending === 'object') throw new Error('A chance stands outside an effect');
    if (typeof ending !== 'string' || this.labels.has(ending)) return asResult(ending);
    if (!this.parsed.has(ending)) this.parsed.set(ending, parseExpression(ending));
    return this.parsed.get(ending)!((name) => {
      if (Object.hasOwn(world, name)) return world[name];
      if (this.definitions.has(name)) return this.evaluate(this.definitions.get(name)!, world);
      if (this.labels.has(name)) return name;
      throw new Error(`Unknown name ${name}`);
    });
  }

  private ending(formula: Formula, world: World): Ending {
    if (typeof formula !== 'object' || 'chance' in formula) return formula;
    if ('if' in formula) {
      return this.ending(this.evaluate(formula.if, world) ? formula.then : formula.else, world);
    }
    const subject = this.evaluate(formula.switch, world);
    const match = Object.keys(formula.cases).find((key) => this.evaluate(key, world) === subject);
    return this.ending(match === undefined ? formula.default! : formula.cases[match], world);
  }
}
