import {
  ANYTHING,
  around,
  binaryInterval,
  type Interval,
  magnitudeOf,
  TRUTH,
  unaryInterval,
} from '../../model/interval.js';
import {
  BINARY,
  type BinaryOperator,
  isTrue,
  UNARY,
  type UnaryOperator,
} from '../../model/operators.js';
import type { Origin } from '../../support/source.js';
import type { Value, Variable } from '../../model/variable.js';

/** What a term can read. `values` is empty for an integer whose bounds are not known yet. */
export interface Readable extends Variable {
  readonly role: 'state' | 'next' | 'action' | 'draw' | 'variate';
  /** Among those of its role. */
  readonly index: number;
  /** Of a variate, which has no `values`. See `Variates`. */
  readonly range?: Interval;
}

type Shape =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'label'; readonly name: string }
  | { readonly kind: 'read'; readonly source: Readable }
  | { readonly kind: 'unary'; readonly operator: UnaryOperator }
  | { readonly kind: 'binary'; readonly operator: BinaryOperator }
  /** Its parts are the condition and the two branches. */
  | { readonly kind: 'if' }
  /** The test of the last case of a switch. It is a fault for it to be reached and to fail. */
  | { readonly kind: 'last-case'; readonly origin: Origin }
  /** Its parts are each outcome followed by its probability. */
  | { readonly kind: 'random'; readonly occurrence: Occurrence };

/** One place where chance decides, independently of all others. */
export interface Occurrence {
  readonly id: number;
  readonly origin: Origin;
}

/**
 * A ground expression. Unlike a `Formula` it may read actions, and have chance anywhere. Each
 * occurrence of chance is reached by one path alone; what is needed twice becomes a draw.
 */
export type Term = Shape & {
  readonly id: number;
  readonly parts: readonly Term[];
  /** Absent for a label. */
  readonly range?: Interval;
  readonly isRandom: boolean;
  readonly readsAction: boolean;
  readonly readsVariate: boolean;
};

export type Outcome = readonly [value: Term, probability: Term];

export function isTruth({ range }: Term): boolean {
  return range !== undefined && range.isWhole && range.min >= 0 && range.max <= 1;
}

export function isConstant(term: Term, value: number): boolean {
  return term.kind === 'number' && term.value === value;
}

export function outcomesOf({ parts }: Term): Outcome[] {
  return Array.from({ length: parts.length / 2 }, (_, at) => [parts[2 * at], parts[2 * at + 1]]);
}

const ORDERINGS = new Set<BinaryOperator>(['<', '<=', '>', '>=']);

/** Makes terms, one object for equal ones, and folds all that constants and ranges decide. */
export class Terms {
  /** The operations asked for so far, new or not. */
  work = 0;
  private readonly known = new Map<string | number, Term>();
  private readonly comparisons = new Map<string, Term>();
  private occurrences = 0;
  readonly zero = this.number(0);
  readonly one = this.number(1);

  get count(): number {
    return this.known.size;
  }

  number(value: number): Term {
    const range = (): Interval => around([value], Number.isInteger(value));
    return (
      this.known.get(value) ?? this.make(value, { kind: 'number', value: value + 0 }, [], range())
    );
  }

  constant(value: Value): Term {
    if (typeof value !== 'string') return this.number(Number(value));
    return (
      this.known.get(`@${value}`) ?? this.make(`@${value}`, { kind: 'label', name: value }, [])
    );
  }

  read(source: Readable): Term {
    const key = `${source.role} ${source.index}`;
    const known = this.known.get(key);
    if (known) return known;
    const numbers = source.values.map(Number);
    let range: Interval | undefined =
      numbers.length > 0
        ? around(numbers, numbers.every(Number.isInteger))
        : (source.range ?? ANYTHING);
    if (typeof source.values[0] === 'string') range = undefined;
    return this.make(key, { kind: 'read', source }, [], range);
  }

  /** 1 where the term is not 0. */
  truth(term: Term): Term {
    return isTruth(term) ? term : this.unary('!', this.unary('!', term));
  }

  unary(operator: UnaryOperator, operand: Term): Term {
    if (operand.kind === 'number') return this.number(UNARY[operator](operand.value));
    const isUndone = operand.kind === 'unary' && operand.operator === operator;
    if (isUndone && (operator === 'negate' || (operator === '!' && isTruth(operand.parts[0])))) {
      return operand.parts[0];
    }
    return this.node({ kind: 'unary', operator }, operator, [operand], () =>
      unaryInterval(operator, operand.range!),
    );
  }

  subtract(a: Term, b: Term): Term {
    return this.binary('+', [a, this.unary('negate', b)]);
  }

  binary(operator: BinaryOperator, operands: readonly Term[]): Term {
    if (operator === '&&' || operator === '||') return this.logical(operator, operands);
    if (operator === '+' || operator === '*') return this.gathered(operator, operands);
    if (!operands[0].range) {
      const isEqual = this.sameLabel(operands[0], operands[1]);
      return operator === '==' ? isEqual : this.unary('!', isEqual);
    }
    if (operands.every((operand) => operand.kind === 'number')) {
      return this.number(
        operands.map(({ value }) => value).reduce((a, b) => BINARY[operator](a, b)),
      );
    }
    if (operands.length === 1 || (operator === '/' && operands[1] === this.one)) return operands[0];
    const decided = decide(operator, operands[0].range, operands[1].range!);
    return decided === undefined ? this.operation(operator, operands) : this.number(decided);
  }

  if(condition: Term, whenTrue: Term, whenFalse: Term): Term {
    if (condition.kind === 'number') return isTrue(condition.value) ? whenTrue : whenFalse;
    if (whenTrue === whenFalse) return whenTrue;
    if (whenTrue === this.one && whenFalse === this.zero) return this.truth(condition);
    if (whenTrue === this.zero && whenFalse === this.one) return this.unary('!', condition);
    return this.node({ kind: 'if' }, '?', [condition, whenTrue, whenFalse], () =>
      hull([whenTrue, whenFalse]),
    );
  }

  lastCase(test: Term, origin: Origin): Term {
    if (test === this.one) return test;
    return this.node({ kind: 'last-case', origin }, `case ${origin.offset}`, [test], () => TRUTH);
  }

  occurrence(origin: Origin): Occurrence {
    return { id: this.occurrences++, origin };
  }

  /** Takes at least one outcome. */
  random(given: readonly Outcome[], occurrence: Occurrence): Term {
    const possible = given.filter(([, probability]) => probability !== this.zero);
    const outcomes = possible.length > 0 ? possible : given;
    if (outcomes.length === 1 && outcomes[0][1] === this.one) return outcomes[0][0];
    const range = (): Interval | undefined => hull(outcomes.map(([value]) => value));
    return this.node({ kind: 'random', occurrence }, `~${occurrence.id}`, outcomes.flat(), range);
  }

  /** The outcomes of a truth value. The probability must not be random. */
  coin(probability: Term): Outcome[] {
    return [
      [this.one, probability],
      [this.zero, this.subtract(this.one, probability)],
    ];
  }

  /** The same operation on other parts. */
  rebuild(term: Term, parts: readonly Term[]): Term {
    switch (term.kind) {
      case 'unary':
        return this.unary(term.operator, parts[0]);
      case 'binary':
        return this.binary(term.operator, parts);
      case 'if':
        return this.if(parts[0], parts[1], parts[2]);
      case 'last-case':
        return this.lastCase(parts[0], term.origin);
      case 'random':
        return this.random(outcomesOf({ ...term, parts }), term.occurrence);
      default:
        return term;
    }
  }

  /** Gives a function that puts terms in the place of others, wherever those stand. */
  substitution(replacements: ReadonlyMap<Term, Term>): (term: Term) => Term {
    const done = new Map(replacements);
    const visit = (term: Term): Term => {
      if (!done.has(term)) {
        const parts = term.parts.map(visit);
        const isSame = parts.every((part, at) => part === term.parts[at]);
        done.set(term, isSame ? term : this.rebuild(term, parts));
      }
      return done.get(term)!;
    };
    return visit;
  }

  private logical(operator: '&&' | '||', operands: readonly Term[]): Term {
    const decisive = operator === '||';
    const open = new Set<Term>();
    for (const operand of operands) {
      if (operand.kind !== 'number') open.add(operand);
      else if (isTrue(operand.value) === decisive) return this.number(Number(decisive));
    }
    if (open.size > 1) return this.operation(operator, [...open]);
    return open.size === 0 ? this.number(Number(!decisive)) : this.truth([...open][0]);
  }

  /**
   * A sum or a product. Its constants go first, as one, only where no rounding can tell: at n = 10,
   * `floor[n * 0.7 * 3]` is 21, and `floor[0.7 * 3 * n]` is 20.
   */
  private gathered(operator: '+' | '*', operands: readonly Term[]): Term {
    const neutral = operator === '+' ? 0 : 1;
    if (operator === '*' && operands.includes(this.zero)) return this.zero;
    const isExact = isRegroupable(operator, operands);
    let constant = neutral;
    const open: Term[] = [];
    for (const operand of operands) {
      if (operand.kind === 'number' && (isExact || open.length === 0))
        constant = BINARY[operator](constant, operand.value);
      else if (!isConstant(operand, neutral)) open.push(operand);
    }
    if (open.length === 0 || (operator === '*' && constant === 0)) return this.number(constant);
    if (constant === neutral) return open.length === 1 ? open[0] : this.operation(operator, open);
    const rest = isExact && open.length > 1 ? [this.operation(operator, open)] : open;
    return this.operation(operator, [this.number(constant), ...rest]);
  }

  /** Goes into conditionals, so that no label is left that is not a value of some variable. */
  private sameLabel(a: Term, b: Term): Term {
    if (a === b) return this.one;
    if (a.kind === 'label' && b.kind === 'label') return this.zero;
    if (a.kind === 'label' || (b.kind === 'if' && a.kind !== 'if')) return this.sameLabel(b, a);
    if (a.kind === 'read' && b.kind === 'label' && !hasValue(a.source, b.name)) return this.zero;
    if (a.kind !== 'if')
      return this.node({ kind: 'binary', operator: '==' }, '==', [a, b], () => TRUTH);
    const key = `${a.id} ${b.id}`;
    if (!this.comparisons.has(key)) {
      const [condition, whenTrue, whenFalse] = a.parts;
      this.comparisons.set(
        key,
        this.if(condition, this.sameLabel(whenTrue, b), this.sameLabel(whenFalse, b)),
      );
    }
    return this.comparisons.get(key)!;
  }

  private operation(operator: BinaryOperator, operands: readonly Term[]): Term {
    return this.node({ kind: 'binary', operator }, operator, operands, () =>
      operands.map(({ range }) => range!).reduce((a, b) => binaryInterval(operator, a, b)),
    );
  }

  private node(
    shape: Shape,
    tag: string,
    parts: readonly Term[],
    range: () => Interval | undefined,
  ): Term {
    this.work++;
    const key = `${tag} ${parts.map(({ id }) => id).join()}`;
    return this.known.get(key) ?? this.make(key, shape, parts, range());
  }

  private make(key: string | number, shape: Shape, parts: readonly Term[], range?: Interval): Term {
    const role = shape.kind === 'read' && shape.source.role;
    const term = {
      id: this.known.size,
      parts,
      range,
      isRandom: shape.kind === 'random' || parts.some(({ isRandom }) => isRandom),
      readsAction: role === 'action' || parts.some(({ readsAction }) => readsAction),
      readsVariate: role === 'variate' || parts.some(({ readsVariate }) => readsVariate),
      ...shape,
    };
    this.known.set(key, term);
    return term;
  }
}

/** Whether the result has the same bits if the constants are combined apart from the rest. */
function isRegroupable(operator: '+' | '*', operands: readonly Term[]): boolean {
  if (operands.length <= 2 || areExact(operator, operands)) return true;
  return operator === '*' && operands.every((term) => term.kind === 'number' || isTruth(term));
}

/** Whether a sum or product of these never rounds, in whatever order. */
export function areExact(operator: '+' | '*', operands: readonly Term[]): boolean {
  let size = 1;
  for (const { range } of operands) {
    if (!range!.isWhole) return false;
    size = BINARY[operator](size, Math.max(1, magnitudeOf(range!)));
  }
  return size <= Number.MAX_SAFE_INTEGER;
}

const valueSets = new WeakMap<readonly Value[], ReadonlySet<Value>>();

function hasValue({ values }: Readable, value: Value): boolean {
  if (!valueSets.has(values)) valueSets.set(values, new Set(values));
  return valueSets.get(values)!.has(value);
}

function hull(terms: readonly Term[]): Interval | undefined {
  if (!terms[0].range) return undefined;
  const ranges = terms.map(({ range }) => range!);
  return around(
    ranges.flatMap(({ min, max }) => [min, max]),
    ranges.every(({ isWhole }) => isWhole),
  );
}

/** The result of a comparison, if the ranges leave only one. */
function decide(operator: BinaryOperator, a: Interval, b: Interval): number | undefined {
  if (!Number.isFinite(a.min) || !Number.isFinite(b.min)) return undefined;
  const [low, high] = [BINARY[operator](a.min, b.max), BINARY[operator](a.max, b.min)];
  if (ORDERINGS.has(operator)) return low === high ? low : undefined;
  const isApart = a.max < b.min || b.max < a.min;
  return isApart && (operator === '==' || operator === '!=') ? low : undefined;
}
