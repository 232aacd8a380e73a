import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import type { ParameterValue } from '../../model/parts.js';
import type { Variable } from '../../model/variable.js';
import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import type { Origin } from '../../support/source.js';
import { checkLimit, quote, withinStack } from '../checks.js';
import { Definitions } from './definitions.js';
import { entriesOf, type JsonNode, readFields, suggestKey, typeError } from './document.js';
import { EndingReader, ENDINGS } from './endings.js';
import { type Expectation, Expectations, NUMBER, type Reading } from './expectation.js';
import { ExpressionReader } from './expression-reader.js';
import type { Expression } from './expression.js';
import { type Names, NO_SCOPE, type Scope } from './names.js';
import { type Case, caseCode, Switches } from './switch.js';

const FORMULA_KEYS = ['if', 'then', 'else', 'switch', 'cases', 'default', ...ENDINGS];
const FORMULAS = 'a number, a boolean, an expression string, or an object with "if" or "switch"';

/** Reads formulas and effects, and the definitions that they use. It throws only at a limit. */
export class FormulaReader {
  private readonly expectations: Expectations;
  readonly expressions: ExpressionReader;
  private readonly switches: Switches;
  private readonly endings: EndingReader;
  private readonly defined: Definitions;

  /** @param given Definitions that were read before, with their model. */
  constructor(
    private readonly builder: FormulaBuilder,
    private readonly names: Names,
    private readonly mistakes: Mistakes,
    given?: ReadonlyMap<string, Formula>,
  ) {
    const expectations = (this.expectations = new Expectations(names.labels, names.trueFirst));
    const readBody = (name: string, expected: Expectation): Reading => {
      const { node, scope = NO_SCOPE } = names.definitions.get(name)!;
      const { expressions } = this;
      return expressions.indexing.choosing(undefined, () =>
        expressions.within(scope, () => this.read(node, expected)),
      );
    };
    this.defined = new Definitions(readBody, mistakes, given);
    const readDefinition = this.defined.read.bind(this.defined);
    this.expressions = new ExpressionReader(builder, names, expectations, readDefinition, mistakes);
    this.switches = new Switches(builder, mistakes);
    this.endings = new EndingReader(builder, this.expressions, {
      read: (node, expected) => this.read(node, expected),
      parse: (text, expected, origin) => this.parse(text, expected, origin),
      fieldOf: (node, key) => this.fieldsOf(node, `A "${key}"`, [key])[key]!,
    });
  }

  number(node: JsonNode, scope?: Scope): Reading {
    return this.fromTop(node, NUMBER, scope);
  }

  effect(node: JsonNode, target: Variable, scope?: Scope): Reading {
    return this.fromTop(node, this.expectations.effectOn(target), scope);
  }

  /** What a string says in terms of the parameters. Undefined after a mistake. */
  constant(node: JsonNode, scope: Scope = NO_SCOPE): ParameterValue | undefined {
    const { expressions } = this;
    const expression = expressions.parse(node.value as string, NUMBER, node);
    return (
      expression &&
      withinStack(node, () =>
        expressions.within(scope, () => expressions.indexing.constant(expression, node)),
      )
    );
  }

  /** Every definition. Call it last: it checks those that nothing has used. */
  definitions(): Map<string, Formula> {
    const definitions = new Map<string, Formula>();
    for (const [name, { node }] of this.names.definitions) {
      const read = (): Reading => this.defined.read(name, this.expectations.anyEffect, node);
      const formula = this.defined.firstReading(name) ?? this.defined.fromTop(node, read);
      if (formula) definitions.set(name, formula);
    }
    return definitions;
  }

  private fromTop(node: JsonNode, expected: Expectation, scope: Scope = NO_SCOPE): Reading {
    return this.expressions.within(scope, () =>
      this.defined.fromTop(node, () => this.read(node, expected)),
    );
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
    else {
      const key = ENDINGS.find((ending) => value.has(ending));
      if (!key) return expressions.refuse(shapeError(node, expected));
      formula = this.endings.read(key, node, expected, this.defined.innermost);
    }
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
    const branch = (key: 'then' | 'else') => (): Reading => this.read(fields[key], expected);
    return this.expressions.choice(condition, branch('then'), branch('else'), node);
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
    if (subject?.kind === 'constant' && entries) {
      // As with "if", the branches that a constant rules out are not read.
      const taken =
        entries.find(({ key }) => caseCode(key, subject, this.builder.signature) === subject.value)
          ?.node ?? fields.default;
      if (taken) return this.read(taken, expected);
    }
    const cases: Case[] = [];
    for (const entry of entries ?? []) {
      if (
        written &&
        subject &&
        entry.key !== 'default' &&
        expressions.mayLack(written, subject, entry.key, entry)
      )
        continue;
      cases.push({ key: entry.key, formula: this.read(entry.node, expected), origin: entry });
    }
    const fallback = fields.default && { formula: this.read(fields.default, expected) };
    if (!subject || !entries || !fields.isWhole) return undefined;
    const isOnVariable = !!written && expressions.isVariable(written);
    return this.switches.build({ subject, isOnVariable, cases, fallback, origin: node });
  }
}

function shapeError(node: JsonNode, { outcome }: Expectation): ModelError {
  const shapes = outcome
    ? '"if", "switch", "chance" or the name of a distribution'
    : '"if" or "switch"';
  const stray = entriesOf(node, 'A formula').find(({ key }) => !FORMULA_KEYS.includes(key));
  if (!stray) return new ModelError(`An object in a formula needs the key ${shapes}.`, node);
  return new ModelError(
    `A formula has the unknown key ${quote(stray.key)}. ${suggestKey(stray.key, FORMULA_KEYS)}`,
    stray,
  );
}
