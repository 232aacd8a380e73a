// Formulas as a flat list that keeps their shape, so that they add up in the same order when read back.
import { FormulaBuilder } from '../../model/formula-builder.js';
import { branchesOf, type Formula, partsOf } from '../../model/formula.js';
import { BINARY, UNARY } from '../../model/operators.js';
import type { Signature } from '../../model/signature.js';
import { FAMILY_ARGUMENTS } from '../../probability/families.js';
import { LIMITS } from '../../support/limits.js';
import { Damage, ensure, isIndex, listOf } from './damage.js';

/**
 * The detail is an operator, a slot, a constant, a distribution's family, or a lookup's keys and
 * subject: as text, since JSON has no infinity. The parts are places earlier in the list.
 */
export type FormulaRecord = readonly [
  kind: Formula['kind'] | 'label',
  detail: string,
  ...parts: number[],
];

export class FormulaList {
  readonly records: FormulaRecord[] = [];
  private readonly places = new Map<Formula, number>();

  add(formula: Formula): number {
    if (!this.places.has(formula)) {
      const parts = partsOf(formula).map((part) => this.add(part));
      const kind = formula.kind === 'constant' && formula.isLabel ? 'label' : formula.kind;
      this.places.set(formula, this.records.push([kind, detailOf(formula), ...parts]) - 1);
    }
    return this.places.get(formula)!;
  }
}

function detailOf(formula: Formula): string {
  if ('operator' in formula) return formula.operator;
  if ('slot' in formula) return String(formula.slot);
  if (formula.kind === 'distribution') return formula.family;
  if (formula.kind === 'lookup') return `${[...formula.entries.keys()].join()} ${formula.subject}`;
  return formula.kind === 'constant' ? String(formula.value) : '';
}

/** The formulas, and those of them that may end in a chance or a distribution. Throws `Damage`. */
export function readFormulas(
  records: unknown,
  signature: Signature,
): { formulas: Formula[]; random: Set<Formula> } {
  const formulas: Formula[] = [];
  const random = new Set<Formula>();
  for (const record of listOf(records, '"formulas"')) {
    const what = `formula ${formulas.length}`;
    const [kind, detail, ...places] = listOf(record, what);
    ensure(typeof detail === 'string', `${what} has no detail`);
    const parts = places.map((place) => {
      ensure(isIndex(place, formulas.length), `${what} has a part that does not come before it`);
      return formulas[place];
    });
    // A builder of its own, since one would merge equal formulas that the model kept apart.
    const formula = build(new FormulaBuilder(signature), kind, detail, parts);
    if (!formula) throw new Damage(`${what} is not well formed`);
    ensure(formula.depth <= MOST_DEPTH, `${what} is nested too deeply`);
    const branches = branchesOf(formula);
    const all = partsOf(formula);
    ensure(
      !all.slice(0, all.length - branches.length).some((part) => random.has(part)),
      `${what} computes with a chance`,
    );
    const isRandom = formula.kind === 'chance' || formula.kind === 'distribution';
    if (isRandom || branches.some((branch) => random.has(branch))) random.add(formula);
    formulas.push(formula);
  }
  return { formulas, random };
}

/** Readers and planners put a few levels on top of what a model file may nest. */
const MOST_DEPTH = 2 * LIMITS.nesting;

function build(
  builder: FormulaBuilder,
  kind: unknown,
  detail: string,
  parts: readonly Formula[],
): Formula | false {
  const { sizes, labels } = builder.signature;
  const number = numberIn(detail) ?? -1;
  const { length } = parts;
  switch (kind) {
    case 'constant':
      return length === 0 && numberIn(detail) !== undefined && builder.number(number);
    case 'label':
      return length === 0 && isIndex(number, labels.length) && builder.label(labels[number]);
    case 'read':
      return length === 0 && isIndex(number, sizes.length) && builder.read(number);
    case 'unary':
      return length === 1 && isKeyOf(UNARY, detail) && builder.unary(detail, parts[0]);
    case 'binary':
      return length >= 2 && isKeyOf(BINARY, detail) && builder.binary(detail, parts);
    case 'if':
      return length === 3 && builder.if(parts[0], parts[1], parts[2]);
    case 'switch':
      return length === sizes[number] && builder.switch(number, parts);
    case 'lookup':
      return lookupOf(builder, detail, parts);
    case 'distribution':
      return (
        isKeyOf(FAMILY_ARGUMENTS, detail) &&
        length === FAMILY_ARGUMENTS[detail].length &&
        builder.distribution(detail, parts)
      );
    case 'chance':
      return (
        length > 0 &&
        length % 2 === 0 &&
        builder.chance(
          parts.flatMap((value, at) => (at % 2 ? [] : { value, probability: parts[at + 1] })),
        )
      );
    default:
      return false;
  }
}

function lookupOf(
  builder: FormulaBuilder,
  detail: string,
  [index, ...branches]: readonly Formula[],
): Formula | false {
  const [list] = detail.split(' ', 1);
  const keys = list.split(',').map(numberIn);
  if (keys.includes(undefined) || !isIndex(branches.length - keys.length, 2)) return false;
  return builder.lookup({
    index,
    entries: new Map(keys.map((key, at) => [key!, branches[at]])),
    fallback: branches.at(keys.length),
    subject: detail.slice(list.length + 1),
  });
}

function numberIn(text: string): number | undefined {
  return String(Number(text)) === text ? Number(text) : undefined;
}

function isKeyOf<T extends object>(table: T, key: string): key is keyof T & string {
  return Object.hasOwn(table, key);
}
