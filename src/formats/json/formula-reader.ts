import { ModelError } from '../../support/errors.js';
import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula, Outcome } from '../../model/formula.js';
import type { Mistakes } from '../../support/mistakes.js';
import type { Origin } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import type { Variable } from '../../model/variable.js';
import { checkLimit, quote } from '../checks.js';
import { Definitions } from './definitions.js';
import { entriesOf, type JsonNode, memberOf, originOf, readFields, typeError } from './document.js';
import { type Expectation, Expectations, NUMBER } from './expectation.js';
import { areRead, ExpressionReader, type Reading } from './expression-reader.js';
import type { Expression } from './expression.js';
import type { Names } from './names.js';
import { type Case, Switches } from './switch.js';
import { mixedBranches } from './type-faults.js';

const FORMULA_KEYS = ['if', 'then', 'else', 'switch', 'cases', 'default', 'chance'];
const FORMULAS = 'a number, a boolean, an expression string, or an object with "if" or "switch"';

/** Reads formulas and effects, and the definitions that they use. It throws only at a limit. */
export class FormulaReader {
  private readonly expectations: Expectations;
  private readonly expressions: ExpressionReader;
  private readonly switches: Switches;
  private readonly defined: Definitions;

  /** @param given Definitions that were read before, with their model. */
  constructor(
    private readonly builder: FormulaBuilder,
    private readonly names: Names,
    private readonly mistakes: Mistakes,
    given?: ReadonlyMap<string, Formula>,
  ) {
    const expectations = (this.expectations = new Expectations(names.labels));
    const readBody = (name: string, expected: Expectation): Reading =>
      this.read(names.definitions.get(name), expected);
    this.defined = new Definitions(readBody, mistakes, given);
    const readDefinition = this.defined.read.bind(this.defined);
    this.expressions = new ExpressionReader(builder, names, expectations, readDefinition, mistakes);
    this.switches = new Switches(builder, mistakes);
  }

  number(node: JsonNode): Reading {
    return this.defined.fromTop(node, () => this.read(node, NUMBER));
  }

  effect(node: JsonNode, target: Variable): Reading {
    return this.defined.fromTop(node, () => this.read(node, this.expectations.effectOn(target)));
  }

  /** Every definition. Call it last: it checks those that nothing has used. */
  definitions(): Map<string, Formula> {
    const definitions = new Map<string, Formula>();
    for (const [name, node] of this.names.definitions) {
      const read = (): Reading => this.defined.read(name, this.expectations.anyEffect, node);
      const formula = this.defined.firstReading(name) ?? this.defined.fromTop(node, read);
      if (formula) definitions.set(name, formula);
    }
    return definitions;
  }

  private read(node: JsonNode | undefined, expected: Expectation): Reading {
    if (!node) return undefined;
    const { expressions } = this;
    const { value } = node;
    if (typeof value !== 'object') {
      const expression: Expression | undefined =
        typeof value === 'string'
          ? this.parse(value, expected, node)
          : { kind: 'literal', value, text: String(value), at: 0 };
      return expression && expressions.read(expression, expected, node);
    }
    if (!(value instanceof Map)) return expressions.refuse(typeError(node, 'A formula', FORMULAS));
    let formula: Reading;
    if (value.has('if')) formula = this.conditional(node, expected);
    else if (value.has('switch')) formula = this.switch(node, expected);
    else if (value.has('chance')) formula = this.chance(node, expected);
    else return expressions.refuse(shapeError(node, expected));
    if (formula) checkLimit('nesting', formula.depth, node);
    return formula;
  }

  /** A definition has no target of its own, so there a label has no priority over a name. */
  private parse(text: string, expected: Expectation, origin: Origin): Expression | undefined {
    const isLabel = expected.type === 'label' && expected.labels.has(text);
    if (isLabel && !this.defined.isReading) return { kind: 'label', name: text, at: 0 };
    return this.expressions.parse(text, expected, origin);
  }

  private fieldsOf<Key extends string>(
    node: JsonNode,
    what: string,
    required: readonly Key[],
    optional: readonly Key[] = [],
  ): Partial<Record<Key, JsonNode>> & { isWhole: boolean } {
    const note = (mistake: ModelError): void => this.mistakes.add(mistake);
    const { fields, strays } = readFields(node, what, required, optional, note);
    return { ...fields, isWhole: strays.length === 0 };
  }

  private conditional(node: JsonNode, expected: Expectation): Reading {
    const fields = this.fieldsOf(node, 'An "if"', ['if', 'then', 'else']);
    const condition = this.read(fields.if, NUMBER);
    const whenTrue = this.read(fields.then, expected);
    return this.expressions.choice(condition, whenTrue, this.read(fields.else, expected), node);
  }

  private switch(node: JsonNode, expected: Expectation): Reading {
    const { expressions, mistakes } = this;
    const fields = this.fieldsOf(node, 'A "switch"', ['switch', 'cases'], ['default']);
    const { anyValue } = this.expectations;
    const on = fields.switch!;
    const written = typeof on.value === 'string' && this.parse(on.value, anyValue, on);
    const subject =
      written === false ? this.read(on, anyValue) : written && expressions.subject(written, on);
    const entries = fields.cases && mistakes.attempt(() => entriesOf(fields.cases, '"cases"'));
    const cases: Case[] = [];
    for (const entry of entries ?? []) {
      cases.push({ key: entry.key, formula: this.read(entry.node, expected), origin: entry });
    }
    const fallback = fields.default && { formula: this.read(fields.default, expected) };
    if (!subject || !entries || !fields.isWhole) return undefined;
    const isOnVariable = !!written && expressions.isVariable(written);
    return this.switches.build({ subject, isOnVariable, cases, fallback, origin: node });
  }

  private chance(node: JsonNode, { outcome, mayBeBoolean }: Expectation): Reading {
    const { builder, expressions } = this;
    const chance = this.fieldsOf(node, 'A "chance"', ['chance']).chance!;
    if (!outcome) return expressions.refuse(chanceError(this.defined.innermost, node));
    if (mayBeBoolean && isFormula(chance)) {
      const probability = this.read(chance, NUMBER);
      if (!probability) return undefined;
      const rest = builder.binary('+', [builder.number(1), builder.unary('negate', probability)]);
      const outcomes = [
        { value: builder.number(1), probability },
        { value: builder.number(0), probability: rest },
      ];
      return builder.chance(outcomes, originOf(node));
    }
    if (!(chance.value instanceof Map)) {
      const what = 'Unless the variable is a boolean, "chance"';
      return expressions.refuse(typeError(chance, what, '{ outcome: probability }'));
    }
    if (chance.value.size === 0) {
      return expressions.refuse(new ModelError('"chance" needs at least one outcome.', chance));
    }
    const values: Reading[] = [];
    const probabilities: Reading[] = [];
    for (const entry of chance.value.values()) {
      const written = this.parse(entry.key, outcome, entry);
      values.push(written && expressions.read(written, outcome, entry));
      probabilities.push(this.read(entry.node, NUMBER));
    }
    if (!areRead(values) || !areRead(probabilities)) return undefined;
    const fault = mixedBranches(values, node);
    if (fault) return expressions.refuse(fault);
    const pair = (value: Formula, at: number): Outcome => ({
      value,
      probability: probabilities[at],
    });
    return builder.chance((values as readonly Formula[]).map(pair), originOf(node));
  }
}

/** Tells the probability of true from a table of outcomes. */
function isFormula(node: JsonNode): boolean {
  if (!(node.value instanceof Map)) return true;
  const has = (key: string): boolean => memberOf(node, key) !== undefined;
  return (has('if') && (has('then') || has('else'))) || (has('switch') && has('cases'));
}

function chanceError(definition: string | undefined, origin: Origin): ModelError {
  const fault =
    definition === undefined
      ? 'A single value is needed here'
      : `The definition ${quote(definition)} is used where a single value is needed`;
  return new ModelError(
    `${fault}, and "chance" can only end an effect. To compute with chance, declare a draw.`,
    origin,
  );
}

function shapeError(node: JsonNode, { outcome }: Expectation): ModelError {
  const shapes = outcome ? '"if", "switch" or "chance"' : '"if" or "switch"';
  const stray = entriesOf(node, 'A formula').find(({ key }) => !FORMULA_KEYS.includes(key));
  if (!stray) return new ModelError(`An object in a formula needs the key ${shapes}.`, node);
  return new ModelError(
    `A formula has the unknown key ${quote(stray.key)}. ${suggest(stray.key, FORMULA_KEYS)}`,
    stray,
  );
}
