// What the parts of the expression compiler share.
import { ModelError } from '../../support/errors.js';
import type { Origin } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import type { Family } from './families.js';
import { asNumber, isNumerals } from './numerals.js';
import type { Expression, Name } from './syntax.js';
import type { Term, Terms } from './terms.js';
import type { Fluent, ObjectType, Vocabulary } from './vocabulary.js';

/** The object of each variable in scope, outermost first. */
export type Binding = Term[];
export type Ground = (binding: Binding) => Term;

/** An expression whose names and types are right, ready to be grounded. */
export interface Meaning {
  /** Absent for a number or a truth value. A single object is a type of its own. */
  readonly type?: ObjectType;
  readonly ground: Ground;
}

export interface Scope {
  /** The fluent or the section that the expression belongs to. */
  readonly owner: string;
  readonly variables: readonly { readonly name: string; readonly type: ObjectType }[];
}

export interface Compiler {
  readonly terms: Terms;
  readonly vocabulary: Vocabulary;
  compile(expression: Expression, scope: Scope): Meaning;
  /** The value of a ground fluent. */
  fluentAt(fluent: Fluent, objects: readonly string[], isNext: boolean, origin: Origin): Term;
  /** A term that can be used more than once. */
  share(term: Term, scope: Scope, origin: Origin): Term;
  /** The outcome of a distribution that has infinitely many. The arguments must not be random. */
  variate(family: Family, args: readonly Term[], call: Name, scope: Scope): Term;
  /** Counts the work of grounding, against its limit. */
  spend(steps: number, origin: Origin): void;
}

export function numeric(compiler: Compiler, expression: Expression, scope: Scope): Ground {
  return numberOf(compiler, compiler.compile(expression, scope), expression);
}

export function numberOf({ terms }: Compiler, { type, ground }: Meaning, origin: Origin): Ground {
  if (!type) return ground;
  if (isNumerals(type)) return (binding) => asNumber(terms, ground(binding));
  throw new ModelError(
    `Expected a number or a truth value, but this is ${describe(type)}. Objects can only be compared, by == and ~=.`,
    origin,
  );
}

/** Refuses an expression that can have a value outside the type. */
export function checkWithin(wanted: ObjectType, { type }: Meaning, origin: Origin): void {
  if (type === wanted) return;
  const stray = type && [...type.objects.keys()].find((object) => !wanted.objects.has(object));
  if (type && stray === undefined) return;
  const advice = type?.objects.size === 1 ? ` ${suggest(stray!, [...wanted.objects.keys()])}` : '';
  throw new ModelError(
    `Expected a value of the type ${wanted.name}, but this is ${describe(type)}.${advice}`,
    origin,
  );
}

/** The branches of a choice, and the type of whichever is taken. */
export function ofOneType(
  compiler: Compiler,
  branches: readonly Meaning[],
  origin: Origin,
): { type?: ObjectType; grounds: Ground[] } {
  const types = [...new Set(branches.map(({ type }) => type))];
  if (types.every((type) => type !== undefined)) {
    const objects = new Set(types.flatMap((type) => [...type.objects.keys()]));
    return {
      type: types.find((type) => type.objects.size === objects.size) ?? typeOfObjects([...objects]),
      grounds: branches.map(({ ground }) => ground),
    };
  }
  if (types.every(isCountable))
    return { grounds: branches.map((branch) => numberOf(compiler, branch, origin)) };
  throw new ModelError(
    'One branch gives an object and another a number. They must be of one type.',
    origin,
  );
}

function isCountable(type: ObjectType | undefined): boolean {
  return !type || isNumerals(type);
}

export function typeOfObjects(objects: readonly string[]): ObjectType {
  return {
    name: `{${objects.slice(0, 8).join(', ')}${objects.length > 8 ? ', …' : ''}}`,
    objects: new Map(objects.map((object, at) => [object, at])),
  };
}

export function describe(type: ObjectType | undefined): string {
  if (!type) return 'a number or a truth value';
  return type.objects.size === 1 && type.name.startsWith('{')
    ? `"${type.name.slice(1, -1)}"`
    : `of the type ${type.name}`;
}

/** Refuses to compare what belongs to no one type. */
export function checkComparable(
  { vocabulary }: Compiler,
  [left, right]: readonly (ObjectType | undefined)[],
  origin: Origin,
): void {
  if (left && right ? vocabulary.areAkin(left, right) : isCountable(left ?? right)) return;
  throw new ModelError(
    `These can never be equal: one is ${describe(left)}, and the other ${describe(right)}.`,
    origin,
  );
}

export function unknown(what: string, name: Name, known: Iterable<string>): ModelError {
  return new ModelError(`Unknown ${what} "${name.name}". ${suggest(name.name, [...known])}`, name);
}
