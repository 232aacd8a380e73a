import { type Domain, type Value, valuesOf } from '../model-file.js';
import type { Tape } from './tape.js';

/** A variable, a draw or `next(x)`. */
export interface Readable {
  name: string;
  domain: Domain;
}

/** What an expression may read. */
export interface Scope {
  readables: Readable[];
  /** The names of definitions. */
  conditions: string[];
  integers: string[];
}

/** Text, and how tightly its outermost operator binds. */
type Piece = readonly [text: string, tightness: number];

const LEVELS = ['?', '||', '&&', '== !=', '< <= > >=', '+ -', '* / %'];
const ATOM = LEVELS.length + 1;

const atom = (value: Value): Piece => [String(value), Number(value) < 0 ? ATOM - 1 : ATOM];
const within = ([text, tightness]: Piece, least: number) =>
  tightness < least ? `(${text})` : text;
const prefix = (operator: string, a: Piece): Piece => [operator + within(a, ATOM), ATOM - 1];
const call = (name: string, ...parts: Piece[]) =>
  atom(`${name}(${parts.map(([text]) => text).join(', ')})`);
const ternary = (condition: Piece, a: Piece, b: Piece): Piece => [
  `${within(condition, 1)} ? ${a[0]} : ${b[0]}`,
  0,
];

/** With no more brackets than are needed, so that precedence is tested too. */
function infix(a: Piece, operator: string, b: Piece): Piece {
  const level = LEVELS.findIndex((operators) => operators.split(' ').includes(operator));
  return [`${within(a, level)} ${operator} ${within(b, level + 1)}`, level];
}

const hasLabels = ({ domain }: Readable) => typeof valuesOf(domain)[0] === 'string';
const hasIntegers = ({ domain }: Readable) =>
  valuesOf(domain).every((value) => Number.isInteger(Number(value)));

/**
 * Writes expressions that are finite in every state. Conditions and next values use only exact
 * arithmetic, so that rounding cannot send two correct planners different ways.
 */
export class Expressions {
  constructor(
    private readonly tape: Tape,
    private readonly scope: Scope,
  ) {}

  condition(depth = 2): Piece {
    const { tape, scope } = this;
    const test = () => this.test(tape.pick(scope.readables));
    if (depth === 0)
      return scope.conditions.length > 0 && tape.oneIn(3)
        ? atom(tape.pick(scope.conditions))
        : test();
    const comparisons = ['<', '<=', '>', '>=', '==', '!='];
    return tape.run(
      () => this.condition(0),
      test,
      () => infix(this.integer(depth - 1), tape.pick(comparisons), this.integer(depth - 1)),
      () => infix(this.condition(depth - 1), tape.pick(['&&', '||']), this.condition(depth - 1)),
      () => prefix('!', this.condition(depth - 1)),
    );
  }

  integer(depth = 2): Piece {
    const { tape, scope } = this;
    const constant = () => atom(tape.pick([1, 0, 2, 3, -1]));
    const names = [
      ...scope.readables.filter(hasIntegers).map(({ name }) => name),
      ...scope.integers,
    ];
    const read = () => (names.length > 0 ? atom(tape.pick(names)) : this.condition(0));
    if (depth === 0) return tape.run(constant, read, read);
    const inner = () => this.integer(depth - 1);
    return tape.run(
      () => this.integer(0),
      () => this.condition(depth - 1),
      () => infix(inner(), tape.pick(['+', '-', '*']), inner()),
      () => infix(inner(), '%', atom(tape.pick([2, 3]))),
      () => call(tape.pick(['min', 'max']), inner(), inner()),
      () =>
        call(tape.pick(['floor', 'ceil', 'round']), infix(inner(), '/', atom(tape.pick([2, 4])))),
      () =>
        tape.run(
          () => prefix('-', inner()),
          () => call('abs', inner()),
          () => call('pow', this.integer(0), atom(2)),
        ),
      () => ternary(this.condition(depth - 1), inner(), inner()),
    );
  }

  real(depth = 2): Piece {
    const { tape, scope } = this;
    const numeric = scope.readables.filter((readable) => !hasLabels(readable));
    const constant = () => atom(tape.pick([1, 0.1, -0.7, 2.5, 0]));
    const read = () => (numeric.length > 0 ? atom(tape.pick(numeric).name) : this.condition(0));
    if (depth === 0) return tape.run(constant, read, read);
    const inner = () => this.real(depth - 1);
    const atLeastOne = () => infix(atom(1), '+', call('abs', inner()));
    return tape.run(
      () => this.real(0),
      () => this.integer(depth),
      () => infix(inner(), tape.pick(['+', '-', '*']), inner()),
      () => infix(inner(), '/', atLeastOne()),
      () => ternary(this.condition(depth - 1), inner(), inner()),
      () => call(tape.pick(['log', 'sqrt']), atLeastOne()),
      () => call('exp', call('min', inner(), atom(1))),
    );
  }

  /** From 0 to 1, both included. */
  probability(): Piece {
    const { tape } = this;
    const constant = () => atom(tape.pick([0.5, 0.3, 0.9, 0.05, 1, 0]));
    return tape.run(
      constant,
      () => ternary(this.condition(1), constant(), constant()),
      () => infix(atom(1), '/', infix(atom(1), '+', call('abs', this.integer(1)))),
      () => infix(call('min', call('abs', this.integer(1)), atom(4)), '/', atom(4)),
    );
  }

  /** Always inside the domain. */
  value(domain: Domain, depth = 1): Piece {
    const { tape } = this;
    const constant = () => this.literal(tape.pick(valuesOf(domain)));
    const alike = this.scope.readables.filter((readable) => readable.domain === domain);
    const copy = () => (alike.length > 0 ? atom(tape.pick(alike).name) : constant());
    if (depth === 0) return tape.run(constant, copy);
    if (domain === 'boolean') return tape.run(constant, copy, () => this.condition());
    const choice = () => ternary(this.condition(1), this.value(domain, 0), this.value(domain, 0));
    if (Array.isArray(domain)) return tape.run(constant, copy, choice);
    const [least, most] = [atom(domain.min), atom(domain.max)];
    const size = atom(domain.max - domain.min + 1);
    return tape.run(
      constant,
      choice,
      () => call('min', infix(copy(), '+', atom(1)), most),
      () => call('max', least, call('min', most, this.integer())),
      () => infix(least, '+', infix(call('abs', this.integer()), '%', size)),
    );
  }

  private test({ name, domain }: Readable): Piece {
    if (domain === 'boolean') return atom(name);
    return infix(atom(name), this.tape.pick(['==', '!=']), this.value(domain, 0));
  }

  private literal(value: Value): Piece {
    const isQuoted = typeof value === 'string' && (/\W/.test(value) || this.tape.oneIn(3));
    return atom(isQuoted ? `'${value}'` : value);
  }
}
