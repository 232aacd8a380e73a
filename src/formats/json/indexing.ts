import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { Constant, Formula } from '../../model/formula.js';
import type { Choice, ParameterValue } from '../../model/parts.js';
import type { Value } from '../../model/variable.js';
import { ModelError } from '../../support/errors.js';
import { counted } from '../../support/numbers.js';
import type { Origin } from '../../support/source.js';
import { listRange, suggest } from '../../support/suggestion.js';
import { checkLimit, parseDecimal, quote } from '../checks.js';

import { PlaceInString } from './document.js';
import type { Reading } from './expectation.js';
import type { Binder, Expression } from './expression.js';
import { LIKE_A_RANGE, type Names, NO_SCOPE, type Scope, STEP } from './names.js';
import { asNumber, isList, isTable, kindName, type Parameters, type Table } from './parameters.js';
import { caseCode } from './switch.js';
import { mixedBranches } from './type-faults.js';

type Indexed = Extract<Expression, { kind: 'index' }>;
/** What a formula is made of the value that a lookup ends at. `subject` spells that value. */
type AtValue = (value: ParameterValue, subject: string) => Reading;

/** What indexing needs of the reader of expressions, which in turn calls it. */
interface Reader {
  readonly scope: Scope;
  within<T>(scope: Scope, read: () => T): T;
  subject(expression: Expression, text: Origin): Reading;
  choice(
    condition: Reading,
    whenTrue: () => Reading,
    whenFalse: () => Reading,
    origin: Origin,
  ): Reading;
  refuse(mistake: ModelError): undefined;
}

/** An index as it was read: a constant, or a formula of the state and the choices. */
type Key = Value | Formula;

/** An entry takes less work than a term of an aggregate. */
const TERMS_PER_ENTRY = 1 / 4;

/** Reads `t[i]`, in parameters and in families, and goes through the ranges of indices. */
export class Indexing {
  private terms = 0;
  /** The slots of the choices of the action that is being read. */
  private ownChoices?: ReadonlySet<number>;

  constructor(
    private readonly reader: Reader,
    private readonly builder: FormulaBuilder,
    private readonly names: Names,
  ) {}

  /** Reads the formulas of an action with these choices, or with none given, those of all actions. */
  choosing<T>(choices: readonly Choice[] | undefined, read: () => T): T {
    const outer = this.ownChoices;
    this.ownChoices = choices && new Set(choices.map(({ slot }) => slot));
    try {
      return read();
    } finally {
      this.ownChoices = outer;
    }
  }

  /** The value of an index or a parameter. */
  valueNamed(name: string): ParameterValue | undefined {
    const { parameters } = this.names;
    return (
      this.reader.scope.get(name) ??
      (Object.hasOwn(parameters, name) ? parameters[name] : undefined)
    );
  }

  /** Whether the expression is a parameter, or a part of one. */
  isData(expression: Expression): boolean {
    if (expression.kind === 'index') return !expression.isNext && this.isData(expression.base);
    if (expression.kind === 'if')
      return this.isData(expression.parts[1]) && this.isData(expression.parts[2]);
    return (
      (expression.kind === 'bare' || expression.kind === 'var') &&
      this.valueNamed(expression.name) !== undefined
    );
  }

  /** Whether the expression is a member of a family of variables, draws or choices. */
  isVariable({ base }: Indexed): boolean {
    if (!('name' in base) || this.isData(base)) return false;
    const [first] = this.names.membersOf(base.name) ?? [];
    return first !== undefined && this.names.slotOf(memberName(base.name, first)) !== undefined;
  }

  /** Follows an expression that `isData` to each value that it can select. */
  lookUp(expression: Expression, text: Origin, atValue: AtValue): Reading {
    const place = new PlaceInString(text, expression.at);
    if ('name' in expression) return atValue(this.valueNamed(expression.name)!, expression.name);
    if (expression.kind === 'if') {
      const [test, a, b] = expression.parts;
      const branch = (part: Expression) => (): Reading => this.lookUp(part, text, atValue);
      return this.reader.choice(this.reader.subject(test, text), branch(a), branch(b), place);
    }
    const keys = this.keysOf(expression as Indexed, text);
    if (!keys) return undefined;
    const descend =
      (depth: number): AtValue =>
      (table, subject) => {
        if (depth === keys.length) return atValue(table, subject);
        if (typeof table === 'number' || typeof table === 'boolean') {
          return this.reader.refuse(
            new ModelError(
              `${subject} is ${kindName(table)}, which has no entries. Remove the index.`,
              place,
            ),
          );
        }
        const entries: Table = typeof table === 'string' ? [...table] : table;
        const entryOf = (key: string): Reading =>
          descend(depth + 1)((entries as Parameters)[key], `${subject}[${key}]`);
        const index = keys[depth];
        const isPresent =
          typeof index !== 'object' &&
          Object.prototype.propertyIsEnumerable.call(entries, String(index));
        return isPresent
          ? entryOf(String(index))
          : this.select(index, Object.keys(entries), entryOf, subject, place);
      };
    return this.lookUp((expression as Indexed).base, text, descend(0));
  }

  /** Follows `wear[m]` to each member that it can select. */
  member(expression: Indexed, text: Origin, atMember: (name: string) => Reading): Reading {
    const { base } = expression;
    const place = new PlaceInString(text, expression.at);
    const family = base.kind === 'bare' || base.kind === 'var' ? base.name : undefined;
    const members = family === undefined ? undefined : this.names.membersOf(family);
    if (!members) {
      if (family !== undefined && this.names.unread.has(family)) return undefined;
      return this.reader.refuse(noTableError(family, this.names, place));
    }
    const keys = this.keysOf(expression, text);
    if (!keys) return undefined;
    const spelt = memberName(family!, keys as Value[]);
    if (keys.every((key) => typeof key !== 'object') && this.names.isDeclared(spelt))
      return atMember(spelt);
    if (members.length === 1 && LIKE_A_RANGE.test(members[0].join()))
      return this.reader.refuse(new ModelError(this.names.familyAdvice(family!)!, place));

    const descend = (depth: number, left: readonly (readonly string[])[]): Reading => {
      if (depth === keys.length) return atMember(memberName(family!, left[0]));
      const groups = new Map<string, (readonly string[])[]>();
      for (const indices of left)
        if (!groups.get(indices[depth].trim())?.push(indices))
          groups.set(indices[depth].trim(), [indices]);
      const subject =
        depth === 0 ? family! : memberName(family!, [...left[0].slice(0, depth), '…']);
      return this.select(
        keys[depth],
        [...groups.keys()],
        (key) => descend(depth + 1, groups.get(key)!),
        subject,
        place,
      );
    };
    const fitting = members.filter(({ length }) => length === keys.length);
    if (fitting.length > 0) return descend(0, this.ownAmong(family!, fitting));
    const fault = `${family} takes ${counted(members[0].length, 'index', 'indices')}, as in ${memberName(family!, members[0])}, not ${keys.length}.`;
    return this.reader.refuse(new ModelError(fault, place));
  }

  /** The value of an expression of parameters and indices alone, which may be a list or an object. */
  constant(expression: Expression, text: Origin): ParameterValue | undefined {
    let value: ParameterValue | undefined;
    let count = 0;
    const formula = this.isData(expression)
      ? this.lookUp(expression, text, (found) => {
          value = found;
          // Values that differ with the state must not fold into one constant.
          return this.builder.number(count++);
        })
      : this.reader.subject(expression, text);
    if (!formula) return undefined;
    if (formula.kind === 'constant') return value ?? this.valueOf(formula);
    const reason =
      'This must be known before planning, so it can read only parameters and indices.';
    return this.reader.refuse(new ModelError(reason, new PlaceInString(text, expression.at)));
  }

  /** Visits each scope that some ranges give. False after a mistake, or if `visit` gave false. */
  forEach(binders: readonly Binder[], text: Origin, visit: () => boolean): boolean {
    const [binder, ...others] = binders;
    if (!binder) return visit();
    const { scope } = this.reader;
    const values = this.rangeOf(binder, text);
    if (!values) return false;
    this.count(values.length, new PlaceInString(text, binder.at));
    const repeats = (scope.repeats ?? 1) * values.length;
    return values.every((value) =>
      this.reader.within(Object.assign(new Map(scope).set(binder.name, value), { repeats }), () =>
        this.forEach(others, text, visit),
      ),
    );
  }

  /** One index. A bare word that names nothing is a label, as in the name `cars[north]`. */
  keyOf(index: Expression, text: Origin): Key | undefined {
    const { names } = this;
    if (index.kind === 'label') return index.name;
    if (index.kind === 'literal') return index.value;
    if (index.kind === 'bare') {
      const value = this.valueNamed(index.name);
      if (value !== undefined && !isTable(value)) return value;
      const isKnown =
        value !== undefined || names.isDeclared(index.name) || names.unread.has(index.name);
      if (!isKnown && (index.name !== STEP || names.labels.has(STEP))) return index.name;
    }
    const formula = this.reader.subject(index, text);
    return formula?.kind === 'constant' ? this.valueOf(formula) : formula;
  }

  /** Actions may choose different members of one family, and an index selects among the action's own. */
  private ownAmong(family: string, members: readonly (readonly string[])[]): typeof members {
    const { ownChoices, names } = this;
    if (!ownChoices?.size) return members;
    const own = members.filter((at) => ownChoices.has(names.slotOf(memberName(family, at))!));
    return own.length > 0 ? own : members;
  }

  private keysOf({ indices }: Indexed, text: Origin): Key[] | undefined {
    const keys = indices.map((index) => {
      if (index.kind !== 'binder') return this.keyOf(index, text);
      const reason = `A range belongs in a key, or in an aggregate such as sum(${index.name} in …, …).`;
      return this.reader.refuse(new ModelError(reason, new PlaceInString(text, index.at)));
    });
    return keys.includes(undefined) ? undefined : (keys as Key[]);
  }

  /** The entry under one of some keys. An index that is not constant is checked with the whole model. */
  private select(
    index: Key,
    keys: readonly string[],
    entryOf: (key: string) => Reading,
    subject: string,
    place: Origin,
  ): Reading {
    const { builder, reader } = this;
    const { signature } = builder;
    if (typeof index !== 'object') {
      const key = keys.find(
        (known) =>
          known === String(index) ||
          (typeof index !== 'string' &&
            caseCode(known, builder.number(0), signature) === Number(index)),
      );
      return key === undefined
        ? reader.refuse(missError(subject, index, keys, reader.scope, place))
        : entryOf(key);
    }
    this.count(keys.length * TERMS_PER_ENTRY, place);
    const entries = new Map<number, Formula>();
    for (const key of keys) {
      const code = caseCode(key, index, signature);
      if (code === undefined) continue;
      const entry = entryOf(key);
      if (!entry) return undefined;
      entries.set(code, entry);
    }
    if (entries.size === 0)
      return reader.refuse(missError(subject, index, keys, reader.scope, place));
    const fault = mixedBranches([...entries.values()], place);
    return fault
      ? reader.refuse(fault)
      : builder.lookup({ index, entries, subject, origin: place });
  }

  private rangeOf({ from, to, name }: Binder, text: Origin): readonly ParameterValue[] | undefined {
    const place = new PlaceInString(text, from.at);
    const first = asNumber(this.constant(from, text));
    const last = to && asNumber(this.constant(to, text));
    if (first === undefined || (to && last === undefined)) return undefined;
    if (!to && isTable(first))
      return isList(first) ? first : Object.keys(first).map((key) => parseDecimal(key) ?? key);
    if (
      typeof first !== 'number' ||
      typeof last !== 'number' ||
      !Number.isInteger(first) ||
      !Number.isInteger(last)
    ) {
      const found = [first, last]
        .flatMap((end) => (end === undefined ? [] : isTable(end) ? kindName(end) : String(end)))
        .join('..');
      return this.reader.refuse(
        new ModelError(
          `${name} must run over whole numbers, as in 1..n, or over a list, not over ${found}.`,
          place,
        ),
      );
    }
    checkLimit('terms', last - first + 1, place);
    return Array.from({ length: last - first + 1 }, (_, at) => first + at);
  }

  /** Refuses at once what the ranges around it would make too large, and the rest when it is. */
  private count(terms: number, place: Origin): void {
    const { repeats = 1 } = this.reader.scope;
    checkLimit('terms', Math.max((this.terms += terms), repeats * terms), place);
  }

  private valueOf({ value, isLabel }: Constant): Value {
    return isLabel ? this.builder.signature.labels[value] : value;
  }
}

export function memberName(family: string, indices: readonly Value[]): string {
  return `${family}[${indices.join()}]`;
}

/** " where m = 3, s = north", or nothing. */
export function describeScope(scope: Scope = NO_SCOPE): string {
  const indices = [...scope].flatMap(([name, value]) =>
    isTable(value) ? [] : `${name} = ${value}`,
  );
  return indices.length > 0 ? ` where ${indices.join(', ')}` : '';
}

function missError(
  subject: string,
  index: Key,
  keys: readonly string[],
  scope: Scope,
  place: Origin,
): ModelError {
  const isNumbered = keys.length > 0 && keys.every((key) => parseDecimal(key) !== undefined);
  let fault = `${subject} has no entry for the index ${index as Value}`;
  let remedy = '';
  if (typeof index === 'object') {
    fault = `The index of ${subject} is ${index.isLabel ? 'a label' : 'a number'}, and selects no entry`;
    remedy = isNumbered
      ? ' For labels, use an object with a key for each.'
      : " A key that is also a name goes in '…'.";
  } else if (typeof index === 'string' && isNumbered) {
    fault = `The index ${quote(index)} of ${subject} is neither a name nor a number`;
  }
  const advice =
    keys.length === 0
      ? 'It is empty.'
      : `It has entries for ${listRange(keys.map((key) => parseDecimal(key) ?? key))}.`;
  return new ModelError(`${fault}${describeScope(scope)}. ${advice}${remedy}`, place);
}

function noTableError(name: string | undefined, names: Names, place: Origin): ModelError {
  const advice = 'Only a family, or a list, an object or a string in "parameters" takes an index.';
  if (name === undefined)
    return new ModelError(`${advice} A member with several is written cell[x, y].`, place);
  if (names.isDeclared(name))
    return new ModelError(`${quote(name)} is a single ${names.kindOf(name)}. ${advice}`, place);
  const known = new Set(names.declared().map((declared) => declared.split('[')[0]));
  return new ModelError(`Unknown name ${quote(name)}. ${suggest(name, [...known])}`, place);
}
