import { sum, upTo } from '../combinations.js';
import {
  type Data,
  type Ending,
  type Formula,
  isEnding,
  outcomesOf,
  type ParametricFile,
  type Value,
  type WrittenDomain,
} from '../model-file.js';
import { probabilitiesOn } from './distributions.js';
import {
  asResult,
  assignments,
  type Expression,
  type Lookup,
  type Meaning,
  parseExpression,
  parseKey,
  type Result,
} from './expression.js';

export type Weighted<T> = [outcome: T, probability: number];

/** What a key says of one member, and the names under which that is read. */
export interface Member<T> {
  entry: T;
  lookup: Lookup;
}

/** `cell[2,north]`, or the name itself if there are no indices. */
const memberName = (name: string, indices: Result[]) =>
  indices.length > 0 ? `${name}[${indices.join()}]` : name;

/** The keys, strings and characters within a parameter, any of which may be written as a bare label. */
function wordsIn(data: Data): string[] {
  if (typeof data !== 'object') return typeof data === 'string' ? [data, ...data] : [];
  return [...Object.keys(data), ...Object.values(data).flatMap(wordsIn)];
}

/** Reads the formulas of one model, in one world at a time. */
export class Interpreter {
  /** What is known now, under the names that expressions use: `x[1]`, `next(x)`, a draw, a choice. */
  readonly world = new Map<string, Result>();
  /** Asked for a name that is not known yet. It may add it to the world. */
  reveal: (name: string) => Result | undefined = () => undefined;
  step?: number;
  hasReadStep = false;
  hasReadDistribution = false;

  private readonly constants = new Map<string, Meaning>();
  private readonly labels = new Set<Value>();
  private readonly words: Set<string>;
  private readonly definitions: Map<string, Member<Formula>>;
  private readonly parsed = new Map<string, Expression>();

  constructor({ parameters = {}, define = {} }: ParametricFile) {
    for (const name in parameters) this.constants.set(name, asResult(parameters[name]));
    this.words = new Set(Object.values(parameters).flatMap(wordsIn));
    this.declareFamilies(define);
    this.definitions = this.members(define);
  }

  readonly lookup: Lookup = (name) => {
    const known = this.world.get(name) ?? this.constants.get(name) ?? this.reveal(name);
    if (known !== undefined) return known;
    const definition = this.definitions.get(name);
    if (definition) return this.evaluate(definition.entry, definition.lookup);
    if (this.labels.has(name) || this.words.has(name)) return name;
    if (name !== 'step' || this.step === undefined) throw new Error(`Unknown name ${name}`);
    this.hasReadStep = true;
    return this.step;
  };

  /** The values of each variable, draw or choice of a section, with its families written out. */
  declare(section: Record<string, WrittenDomain> = {}) {
    this.declareFamilies(section);
    const domains = new Map<string, Value[]>();
    for (const [name, { entry, lookup }] of this.members(section)) {
      domains.set(name, this.valuesOf(entry, lookup));
      for (const value of domains.get(name)!) this.labels.add(value);
    }
    return domains;
  }

  /** A section by the names of members. A key for one member overrides a key for a range. */
  members<T>(section: Record<string, T> = {}) {
    const members = new Map<string, Member<T>>();
    for (const [key, entry] of Object.entries(section)) {
      const { name, indices } = parseKey(key);
      const isRange = indices.some((index) => index.name);
      for (const [values, lookup] of assignments(indices, this.lookup)) {
        const member = memberName(name, values);
        if (!isRange || !members.has(member)) members.set(member, { entry, lookup });
      }
    }
    return members;
  }

  number(formula: Formula | undefined, lookup = this.lookup) {
    const result = this.evaluate(formula ?? 0, lookup);
    if (!Number.isFinite(result))
      throw new Error(`${JSON.stringify(formula)} is ${result as Result}`);
    return result as number;
  }

  /** The outcomes of an effect that have a chance, by their position among the target's values. */
  distribution({ entry, lookup }: Member<Formula>, values: Result[]): Weighted<number>[] {
    const outcomes = this.outcomes(this.ending(entry, lookup), values, lookup);
    const total = sum(outcomes.map(([, probability]) => probability));
    const merged: Weighted<number>[] = [];
    for (const [outcome, probability] of outcomes) {
      if (probability === 0) continue;
      const position = values.indexOf(outcome as Result);
      if (position < 0 || !(probability > 0 && Math.abs(total - 1) <= 0.002)) {
        throw new Error(`${JSON.stringify(entry)} is not valid in ${[...this.world].join(' ')}`);
      }
      const same = merged.find(([other]) => other === position);
      if (same) same[1] += probability / total;
      else merged.push([position, probability / total]);
    }
    return merged;
  }

  private declareFamilies(section: object) {
    for (const { name, indices } of Object.keys(section).map(parseKey)) {
      if (indices.length === 0) continue;
      this.constants.set(name, (at) => this.lookup(memberName(name, at)));
      this.constants.set(`next(${name})`, (at) => this.lookup(`next(${memberName(name, at)})`));
    }
  }

  private valuesOf(domain: WrittenDomain, lookup: Lookup): Value[] {
    if (domain === 'boolean') return [false, true];
    if (typeof domain === 'string') return this.evaluate(domain, lookup) as Value[];
    if (Array.isArray(domain)) return domain;
    const [min, max, step] = [domain.min, domain.max, domain.step ?? 1].map((setting) =>
      this.number(setting, lookup),
    );
    // As a person would count: three steps of 0.1 make 0.3.
    const decimal = (value: number) => Number(value.toFixed(10));
    return upTo(Math.floor(decimal((max - min) / step)) + 1).map((at) => decimal(min + at * step));
  }

  private outcomes(ending: Ending, values: Result[], lookup: Lookup): Weighted<Meaning>[] {
    if (typeof ending !== 'object') return [[this.evaluate(ending, lookup), 1]];
    const number = (formula: Formula) => this.number(formula, lookup);
    const named = outcomesOf(ending);
    if (named) {
      return Object.keys(named).map((outcome) => {
        const probability = number(named[outcome]);
        return [probability && this.evaluate(outcome, lookup), probability];
      });
    }
    const [[name, given]] = Object.entries(ending) as [string, Formula | Formula[]][];
    const read = Array.isArray(given) ? given.map(number) : this.evaluate(given, lookup);
    const numbers = (Array.isArray(read) ? read : [read]) as number[];
    if (name !== 'chance') {
      this.hasReadDistribution = true;
      return probabilitiesOn(values as number[], name, numbers).map((p, at) => [values[at], p]);
    }
    if (Array.isArray(read)) return numbers.map((probability, at) => [values[at], probability]);
    return [
      [1, numbers[0]],
      [0, 1 - numbers[0]],
    ];
  }

  private evaluate(formula: Formula, lookup: Lookup): Meaning {
    const ending = this.ending(formula, lookup);
    if (typeof ending === 'object') throw new Error('A chance stands outside an effect');
    if (typeof ending !== 'string' || this.labels.has(ending)) return asResult(ending);
    let expression = this.parsed.get(ending);
    if (!expression) this.parsed.set(ending, (expression = parseExpression(ending)));
    return expression(lookup);
  }

  private ending(formula: Formula, lookup: Lookup): Ending {
    if (isEnding(formula)) return formula;
    if ('if' in formula) {
      return this.ending(this.evaluate(formula.if, lookup) ? formula.then : formula.else, lookup);
    }
    const subject = this.evaluate(formula.switch, lookup);
    const match = Object.keys(formula.cases).find((key) => this.evaluate(key, lookup) === subject);
    return this.ending(match === undefined ? formula.default! : formula.cases[match], lookup);
  }
}
