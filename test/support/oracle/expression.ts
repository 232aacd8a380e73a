import type { Data } from '../model-file.js';

/** A label is a string. Booleans are 0 and 1. */
export type Result = string | number;

/** What the name of a family stands for: it gives the member with these indices. */
export type Family = (indices: Result[]) => Meaning;
export type Meaning = Data | Family;

/** Gives the meaning of a name, or of `next(name)` written just so. */
export type Lookup = (name: string) => Meaning;
export type Expression = (lookup: Lookup) => Meaning;

/** `i in 1..n`, `s in sites`, or an expression, which has no name and one value. */
export interface Index {
  name?: string;
  values: (lookup: Lookup) => Result[];
}

type Operator = (a: number, b: number) => number | boolean;

/** From the loosest to the tightest, as in C. */
const BINARY_LEVELS: Record<string, Operator>[] = [
  { '||': (a, b) => Boolean(a || b) },
  { '&&': (a, b) => Boolean(a && b) },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => (a === 0 || b === 0 ? 0 : a * b), '/': (a, b) => a / b, '%': (a, b) => a % b },
];
const FUNCTIONS = [
  'min',
  'max',
  'abs',
  'floor',
  'ceil',
  'round',
  'exp',
  'log',
  'sqrt',
  'pow',
] as const;
const AGGREGATES: Record<string, (terms: number[]) => number | boolean> = {
  sum: (terms) => terms.reduce((a, b) => a + b, 0),
  prod: (terms) => terms.reduce((a, b) => a * b, 1),
  min: (terms) => Math.min(...terms),
  max: (terms) => Math.max(...terms),
  any: (terms) => terms.some(Boolean),
  all: (terms) => terms.every(Boolean),
};
const TOKEN = /\d+(?:\.\d+)?(?:e[+-]?\d+)?|\w+|'[^']*'|[=!<>]=|&&|\|\||\.\.|\S/g;

export const asResult = <T>(value: T) =>
  (typeof value === 'boolean' ? Number(value) : value) as Exclude<T, boolean> | number;

/** Adding 0 turns -0 into 0. */
const asNumber = (value: number | boolean) => Number(value) + 0;

/** The same names, and one more. */
const binding =
  (lookup: Lookup, bound: string, value: Result): Lookup =>
  (name) =>
    name === bound ? value : lookup(name);

/** Each way to give the indices values, with the names that then hold. The last varies fastest. */
export function* assignments(
  [index, ...others]: Index[],
  lookup: Lookup,
): Generator<[values: Result[], lookup: Lookup]> {
  if (!index) return yield [[], lookup];
  for (const value of index.values(lookup)) {
    const inner = index.name ? binding(lookup, index.name, value) : lookup;
    for (const [values, all] of assignments(others, inner)) yield [[value, ...values], all];
  }
}

function entryOf(table: Meaning, indices: Result[]): Meaning {
  if (typeof table === 'function') return table(indices);
  const entry = (table as Record<Result, Data | undefined>)[indices[0]];
  if (entry === undefined) throw new Error(`${JSON.stringify(table)} has no ${indices[0]}`);
  return asResult(entry);
}

export function parseExpression(text: string): Expression {
  const parser = new Parser(text);
  return parser.whole(parser.conditional());
}

/** A key such as `x`, `due[1]` or `cell[x in 1..w, s in sites]`. */
export function parseKey(key: string): { name: string; indices: Index[] } {
  const [, name, inside] = /^(\w+)\[(.*)\]$/.exec(key) ?? [];
  if (!name) return { name: key, indices: [] };
  const parser = new Parser(inside);
  return { name, indices: parser.whole(parser.separated(() => parser.index())) };
}

class Parser {
  private readonly tokens: string[];

  constructor(private readonly text: string) {
    this.tokens = text.match(TOKEN) ?? [];
  }

  whole<T>(parsed: T) {
    if (this.tokens.length > 0) throw new Error(`Unexpected ${this.tokens[0]} in ${this.text}`);
    return parsed;
  }

  separated<T>(item: () => T) {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  index(): Index {
    const name = this.tokens[1] === 'in' ? this.tokens.splice(0, 2)[0] : undefined;
    const first = this.conditional();
    if (!name) return { values: (lookup) => [first(lookup) as Result] };
    if (!this.accept('..')) return { name, values: (lookup) => first(lookup) as Result[] };
    const last = this.conditional();
    const values = (lookup: Lookup) => {
      const [from, to] = [first(lookup), last(lookup)] as number[];
      return Array.from({ length: to - from + 1 }, (_, offset) => from + offset);
    };
    return { name, values };
  }

  conditional(): Expression {
    const condition = this.binary(0);
    if (!this.accept('?')) return condition;
    const whenTrue = this.closedBy(':', this.conditional());
    const whenFalse = this.conditional();
    return (lookup) => (condition(lookup) ? whenTrue : whenFalse)(lookup);
  }

  private binary(level: number): Expression {
    if (level === BINARY_LEVELS.length) return this.operand();
    let left = this.binary(level + 1);
    while (Object.hasOwn(BINARY_LEVELS[level], this.tokens[0])) {
      const symbol = this.tokens.shift()!;
      const [a, operator, b] = [left, BINARY_LEVELS[level][symbol], this.binary(level + 1)];
      left = (lookup) => {
        const first = a(lookup) as number;
        const isDecided = first ? symbol === '||' : symbol === '&&';
        return asNumber(operator(first, isDecided ? 0 : (b(lookup) as number)));
      };
    }
    return left;
  }

  private operand(): Expression {
    if (this.tokens[0] !== '-' && this.tokens[0] !== '!') return this.indexed(this.atom());
    const [symbol, operand] = [this.tokens.shift(), this.operand()];
    return (lookup) => asNumber(symbol === '!' ? !operand(lookup) : -(operand(lookup) as number));
  }

  private indexed(table: Expression): Expression {
    if (!this.accept('[')) return table;
    const indices = this.closedBy(']', this.list());
    return this.indexed((lookup) => entryOf(table(lookup), indices(lookup)));
  }

  private atom(): Expression {
    if (this.accept('(')) return this.closedBy(')', this.conditional());
    const token = this.tokens.shift()!;
    if (token === 'true' || token === 'false') return constant(Number(token === 'true'));
    if (token.startsWith("'")) return constant(token.slice(1, -1));
    if (/^\d/.test(token)) return constant(Number(token));
    if (this.accept('(')) return this.closedBy(')', this.call(token));
    return (lookup) => lookup(token);
  }

  private call(name: string): Expression {
    if (name === 'next') {
      const outcome = `next(${this.tokens.shift()})`;
      return this.indexed((lookup) => lookup(outcome));
    }
    if (this.tokens[1] === 'in') return this.aggregate(name);
    const operation: (...operands: number[]) => number =
      Math[FUNCTIONS.find((known) => known === name)!];
    const operands = this.list();
    return (lookup) => asNumber(operation(...(operands(lookup) as number[])));
  }

  private aggregate(name: string): Expression {
    const indices: Index[] = [];
    while (this.tokens[1] === 'in') indices.push(this.closedBy(',', this.index()));
    const term = this.conditional();
    return (lookup) => {
      const terms = [...assignments(indices, lookup)].map(([, inner]) => term(inner) as number);
      return asNumber(AGGREGATES[name](terms));
    };
  }

  private list() {
    const items = this.separated(() => this.conditional());
    return (lookup: Lookup) => items.map((item) => item(lookup) as Result);
  }

  private accept(token: string) {
    return this.tokens[0] === token && Boolean(this.tokens.shift());
  }

  private closedBy<T>(token: string, parsed: T) {
    if (!this.accept(token)) throw new Error(`Expected ${token} in ${this.text}`);
    return parsed;
  }
}

const constant =
  (value: Result): Expression =>
  () =>
    value;
