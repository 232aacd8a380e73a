import { ModelError } from '../../model/errors.js';
import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import type { Origin } from '../../model/source.js';
import { suggest } from '../../model/suggestion.js';
import { checkLimit, parseDecimal, quote } from '../checks.js';
import { type Expectation, type Expectations, NUMBER } from './expectation.js';
import { type Expression, parseExpression } from './expression.js';
import type { Names } from './names.js';

type DefinitionReader = (name: string, expected: Expectation, origin: Origin) => Formula;

/** Looks up the names in expression strings and checks their types. */
export class ExpressionReader {
  private readonly parsed = new Map<string, Expression>();

  constructor(
    private readonly builder: FormulaBuilder,
    private readonly names: Names,
    private readonly expectations: Expectations,
    private readonly readDefinition: DefinitionReader,
  ) {}

  /** A string that is exactly a label or a name is that, whatever characters it has. */
  parse(text: string, expected: Expectation, origin: Origin): Expression {
    const isPlainValue = text === 'true' || text === 'false' || parseDecimal(text) !== undefined;
    const isLabel =
      expected.type === 'label'
        ? expected.labels.has(text)
        : expected.labels.has(text) && !isPlainValue;
    if (isLabel || this.names.isDeclared(text)) return { kind: 'bare', name: text };
    let expression = this.parsed.get(text);
    if (!expression) {
      // A slip in a label such as "out of stock" is no mistake of syntax.
      if (expected.type === 'label' && !isPlainValue && !/[?('"]/.test(text)) {
        return { kind: 'bare', name: text.trim() };
      }
      expression = parseExpression(text, origin, this.names.callNamed);
      this.parsed.set(text, expression);
    }
    return expression;
  }

  read(expression: Expression, expected: Expectation, origin: Origin): Formula {
    const { builder } = this;
    let formula: Formula;
    switch (expression.kind) {
      case 'literal':
        return this.literal(expression.value, expression.text, expected, origin);
      case 'label':
        formula = this.label(expression.name, expected, origin);
        break;
      case 'bare':
        formula = this.bare(expression.name, expected, origin);
        break;
      case 'var':
        formula = this.declared(expression.name, expected, origin);
        break;
      case 'next':
        formula = builder.read(this.names.nextSlot(expression.name, origin));
        break;
      case 'unary':
        formula = builder.unary(expression.operator, this.read(expression.operand, NUMBER, origin));
        break;
      case 'binary': {
        const { operator } = expression;
        if (operator === '==' || operator === '!=') {
          formula = this.equality(operator, expression.operands, origin);
          break;
        }
        const operands: Formula[] = [];
        for (const operand of expression.operands) {
          operands.push(this.read(operand, NUMBER, origin));
        }
        formula = builder.binary(operator, operands);
        break;
      }
      case 'if': {
        const condition = this.read(expression.parts[0], NUMBER, origin);
        const whenTrue = this.read(expression.parts[1], expected, origin);
        const whenFalse = this.read(expression.parts[2], expected, origin);
        checkBranches([whenTrue, whenFalse], origin);
        formula = builder.if(condition, whenTrue, whenFalse);
      }
    }
    checkLimit('nesting', formula.depth, origin);
    if (expected.type !== 'any' && formula.isLabel !== (expected.type === 'label')) {
      throw mismatch(expression, formula, expected, origin);
    }
    return formula;
  }

  /** Reads what is compared or switched on. There a declared name is never taken for a label. */
  subject(expression: Expression, origin: Origin): Formula {
    const { anyValue } = this.expectations;
    return expression.kind === 'bare' && this.names.isDeclared(expression.name)
      ? this.declared(expression.name, anyValue, origin)
      : this.read(expression, anyValue, origin);
  }

  /** Whether the expression is no more than a variable, its next value, or a draw. */
  isVariable(expression: Expression): boolean {
    if (!('name' in expression) || expression.kind === 'label') return false;
    return this.names.slotOf(expression.name) !== undefined;
  }

  private equality(operator: '==' | '!=', [a, b]: readonly Expression[], origin: Origin): Formula {
    const { builder, expectations } = this;
    const isSwapped = this.firmness(b) > this.firmness(a);
    const [first, second] = isSwapped ? [b, a] : [a, b];
    const subject = this.subject(first, origin);
    let expected = subject.isLabel ? expectations.anyLabel : NUMBER;
    if (subject.kind === 'read' && this.isVariable(first)) {
      expected = expectations.valueOf(builder.signature.variableAt(subject.slot));
    }
    const other = this.read(second, expected, origin);
    const operands = isSwapped ? [other, subject] : [subject, other];
    const [read, constant] = subject.kind === 'read' ? [subject, other] : [other, subject];
    if (read.kind === 'read' && constant.kind === 'constant' && constant.isLabel) {
      const label = builder.signature.labels[constant.value];
      const own = expectations.valueOf(builder.signature.variableAt(read.slot));
      if (!own.labels.has(label)) {
        const isWrittenOut = 'name' in second && second.name === label;
        if (isWrittenOut && this.isVariable(first)) throw unknownLabel(label, own, origin);
        return builder.number(Number(operator === '!='));
      }
    }
    return builder.binary(operator, operands);
  }

  /** How surely one side of a comparison tells the type of the other. */
  private firmness(expression: Expression): number {
    if (expression.kind === 'literal') return 0;
    if (expression.kind === 'label') return 1;
    if (expression.kind === 'bare') {
      if (!this.names.isDeclared(expression.name)) return 1;
      if (this.names.labels.has(expression.name)) return 2;
    }
    return this.isVariable(expression) ? 4 : 3;
  }

  private literal(
    value: number | boolean,
    text: string,
    expected: Expectation,
    origin: Origin,
  ): Formula {
    if (expected.type !== 'label') return this.builder.number(Number(value));
    const label = [text, String(value)].find((spelling) => expected.labels.has(spelling));
    if (label === undefined) throw unknownLabel(text, expected, origin);
    return this.builder.label(label);
  }

  private label(label: string, expected: Expectation, origin: Origin): Formula {
    if (this.names.labels.has(label)) return this.builder.label(label);
    if (expected.type !== 'number') throw unknownLabel(label, expected, origin);
    throw new ModelError(
      `Expected a number or a boolean, but quotes make ${quote(label)} a label. ` +
        `A name that needs quotes is written var('…').`,
      origin,
    );
  }

  private bare(name: string, expected: Expectation, origin: Origin): Formula {
    const isDeclared = this.names.isDeclared(name);
    if (!isDeclared && this.names.labels.has(name)) return this.builder.label(name);
    if (!isDeclared || !expected.labels.has(name)) return this.declared(name, expected, origin);
    if (expected.type === 'any') {
      const formula = this.declared(name, expected, origin);
      if (!formula.isLabel) return formula;
    }
    const kind = this.names.definitions.has(name) ? 'definition' : 'variable';
    throw new ModelError(
      `${quote(name)} is ambiguous: it is both a label and a ${kind}. ` +
        `Write '${name}' for the label, or var('${name}') for the ${kind}.`,
      origin,
    );
  }

  private declared(name: string, expected: Expectation, origin: Origin): Formula {
    const slot = this.names.slotOf(name);
    if (slot !== undefined) return this.builder.read(slot);
    if (this.names.definitions.has(name)) return this.readDefinition(name, expected, origin);
    const declared = this.names.declared();
    const known =
      expected.type === 'label'
        ? [...expected.labels, ...declared]
        : [...declared, ...expected.labels];
    const fault =
      expected.owner === undefined
        ? `Unknown name ${quote(name)}.`
        : `${quote(name)} is neither a value of ${expected.owner} nor a name.`;
    throw new ModelError(`${fault} ${suggest(name, known)}`, origin);
  }
}

export function checkBranches(branches: readonly Formula[], origin: Origin): void {
  if (branches.every(({ isLabel }) => isLabel === branches[0].isLabel)) return;
  throw new ModelError(
    'One branch gives a label and another a number. They must be of one type.',
    origin,
  );
}

export function unknownLabel(label: string, expected: Expectation, origin: Origin): ModelError {
  const advice = suggest(label, [...expected.labels]);
  return new ModelError(
    `${quote(label)} is not a value of ${expected.owner ?? 'any variable'}. ${advice}`,
    origin,
  );
}

function mismatch(
  expression: Expression,
  formula: Formula,
  { type, owner }: Expectation,
  origin: Origin,
): ModelError {
  const subject = 'name' in expression ? quote(expression.name) : 'this expression';
  if (type === 'label') {
    const wanted = owner === undefined ? 'a label' : `a label of ${owner}`;
    return new ModelError(`Expected ${wanted}, but ${subject} is a number or a boolean.`, origin);
  }
  const fault = formula.kind === 'constant' ? 'is a label' : 'takes labels';
  return new ModelError(
    `Expected a number or a boolean, but ${subject} ${fault}. ` +
      'Labels can only be compared with other labels, by == and !=.',
    origin,
  );
}
