import { isNumber } from '../../model/formula-builder.js';
import type { Chance, Formula, Lookup, Parametric, Switch } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';
import { casesOf } from './cases.js';
import { ExpressionWriter } from './expression-writer.js';
import { type Json, objectOf } from './layout.js';
import { PartNames } from './part-names.js';
import { type WrittenLabels, writtenLabels } from './written-labels.js';

/** A longer choice is easier to read as an object than as `? :`. */
const LONGEST_CHOICE = 70;

/** Writes formulas as JSON, with names for the parts that they share. */
export class FormulaWriter {
  readonly labels: WrittenLabels;
  private readonly names: ReadonlyMap<Formula, string>;
  private readonly expressions: ExpressionWriter;
  /** Of each named formula that was used: whether only as a boolean. */
  private readonly booleanUses = new Map<Formula, boolean>();

  /** @param roots Every formula that will be written, as often as it will be. */
  constructor(
    private readonly signature: Signature,
    private readonly given: ReadonlyMap<string, Formula>,
    roots: readonly Formula[],
  ) {
    this.names = new PartNames(signature, given, roots).names;
    this.labels = writtenLabels(signature, [...given.values(), ...roots]);
    this.expressions = new ExpressionWriter(signature, this.names, given.keys(), this.labels);
  }

  /** @param isBoolean Whether the formula is a condition, or the effect on a boolean. */
  write(formula: Formula, isBoolean = false): Json {
    if (!this.names.has(formula)) return this.body(formula, isBoolean);
    this.booleanUses.set(formula, isBoolean && (this.booleanUses.get(formula) ?? true));
    return this.expressions.write(formula, isBoolean);
  }

  /** The members of `define`. Call it last, since their uses decide how they are written. */
  definitions(): Map<string, Json> {
    const bodies = new Map<string, Json>();
    const named = [...this.names].sort(([a], [b]) => b.depth - a.depth);
    for (const [formula, name] of named) {
      bodies.set(name, this.body(formula, this.booleanUses.get(formula) ?? false));
    }
    const members = new Map<string, Json>();
    for (const [name, formula] of this.given) {
      members.set(name, bodies.get(name) ?? this.write(formula));
    }
    for (const name of this.names.values()) members.set(name, bodies.get(name)!);
    return members;
  }

  private body(formula: Formula, isBoolean: boolean): Json {
    if (formula.kind === 'chance') return this.chance(formula, isBoolean);
    if (formula.kind === 'distribution') return this.distribution(formula);
    if (formula.kind === 'lookup') return this.cases(this.write(formula.index), formula, isBoolean);
    if (formula.kind === 'constant' && !formula.isLabel && Number.isFinite(formula.value)) {
      const { value } = formula;
      return isBoolean && (value === 0 || value === 1) ? value === 1 : value;
    }
    if (formula.kind !== 'if' && formula.kind !== 'switch') {
      return this.expressions.writeBody(formula, isBoolean);
    }
    const object =
      formula.kind === 'switch'
        ? this.switch(formula, isBoolean)
        : this.choice(
            this.write(formula.condition),
            formula.whenTrue,
            formula.whenFalse,
            isBoolean,
          );
    if ([...object.values()].some((member) => typeof member === 'object')) return object;
    const text = this.expressions.writeBody(formula, isBoolean);
    return text.length <= LONGEST_CHOICE ? text : object;
  }

  private choice(
    test: Json,
    whenTrue: Formula,
    whenFalse: Formula,
    isBoolean: boolean,
  ): Map<string, Json> {
    const then = this.write(whenTrue, isBoolean);
    return objectOf({ if: test, then, else: this.write(whenFalse, isBoolean) });
  }

  private switch(formula: Switch, isBoolean: boolean): Map<string, Json> {
    const { expressions } = this;
    const { slot } = formula;
    if (formula.cases.length === 2) {
      const test = expressions.unmistakable(expressions.testOf(slot));
      return this.choice(test, ...expressions.branchesOf(slot, formula.cases), isBoolean);
    }
    return this.cases(expressions.unmistakable(expressions.slot(slot)), formula, isBoolean);
  }

  private cases(subject: Json, formula: Switch | Lookup, isBoolean: boolean): Map<string, Json> {
    const { cases, fallback } = casesOf(formula, this.signature);
    return objectOf({
      switch: subject,
      cases: new Map(cases.map(([key, branch]) => [key, this.write(branch, isBoolean)])),
      default: fallback && this.write(fallback, isBoolean),
    });
  }

  private distribution({ family, operands }: Parametric): Json {
    const written = operands.map((operand) => this.write(operand));
    return objectOf({ [family]: written.length === 1 ? written[0] : written });
  }

  private chance(formula: Chance, isBoolean: boolean): Json {
    const probabilityOfTrue = isBoolean && soleProbability(formula);
    if (probabilityOfTrue) return objectOf({ chance: this.write(probabilityOfTrue) });
    const table = new Map<string, Json>();
    for (const { value, probability } of formula.outcomes) {
      let key = this.expressions.write(value, isBoolean);
      // Outcomes may coincide, but keys may not.
      while (table.has(key)) key = this.expressions.unmistakable(`(${key})`);
      table.set(key, this.write(probability));
    }
    return objectOf({ chance: table });
  }
}

/** The probability of true, if that of false is the rest. */
function soleProbability({ outcomes }: Chance): Formula | undefined {
  const [ofFalse, ofTrue] = [0, 1].map(
    (code) => outcomes.find(({ value }) => isNumber(value, code))?.probability,
  );
  if (outcomes.length !== 2 || !ofTrue || !ofFalse) return undefined;
  if (ofTrue.kind === 'constant') return isNumber(ofFalse, 1 - ofTrue.value) ? ofTrue : undefined;
  if (ofFalse.kind !== 'binary' || ofFalse.operator !== '+') return undefined;
  const [one, rest, ...more] = ofFalse.operands;
  const isRest = rest.kind === 'unary' && rest.operator === 'negate' && rest.operand === ofTrue;
  return isNumber(one, 1) && isRest && more.length === 0 ? ofTrue : undefined;
}
