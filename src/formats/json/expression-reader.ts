import type { FormulaBuilder } from '../../model/formula-builder.js';
import { branchesOf, type Formula } from '../../model/formula.js';
import { type BinaryOperator, isTrue } from '../../model/operators.js';
import type { ParameterValue } from '../../model/parts.js';
import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import type { Origin } from '../../support/source.js';
import { checkLimit, parseDecimal, quote } from '../checks.js';
import { PlaceInString } from './document.js';
import {
  areRead,
  type Expectation,
  type Expectations,
  NUMBER,
  type Reading,
} from './expectation.js';
import { type Expression, parseExpression } from './expression.js';
import { describeScope, Indexing } from './indexing.js';
import { type Names, NO_SCOPE, type Scope, STEP } from './names.js';
import { asNumber, isTable, kindName } from './parameters.js';
import {
  ambiguity,
  labelAsNumber,
  mismatch,
  mixedBranches,
  unknownLabel,
  unknownName,
  THE_ACTION,
} from './type-faults.js';

type DefinitionReader = (name: string, expected: Expectation, origin: Origin) => Reading;

/** Looks up the names in expression strings and checks their types. `text` is the string's place. */
export class ExpressionReader {
  readonly indexing: Indexing;
  /** The indices that are in force. */
  scope: Scope = NO_SCOPE;
  /** Reads the calls of `names.callees`. */
  readCall?: (
    call: Extract<Expression, { kind: 'call' }>,
    expected: Expectation,
    text: Origin,
  ) => Reading;
  /** Those that a formula looks for in a map that has none, each with its first place. */
  readonly absentCharacters = new Map<string, Origin>();
  private readonly parsed = new Map<string, Expression>();

  constructor(
    private readonly builder: FormulaBuilder,
    private readonly names: Names,
    private readonly expectations: Expectations,
    private readonly readDefinition: DefinitionReader,
    private readonly mistakes: Mistakes,
  ) {
    this.indexing = new Indexing(this, builder, names);
  }

  within<T>(scope: Scope, read: () => T): T {
    const outer = this.scope;
    this.scope = scope;
    try {
      return read();
    } finally {
      this.scope = outer;
    }
  }

  /** A string that is exactly a label or a name is that, whatever characters it has. */
  parse(text: string, expected: Expectation, origin: Origin): Expression | undefined {
    const { names } = this;
    const isPlainValue = text === 'true' || text === 'false' || parseDecimal(text) !== undefined;
    const isLabel =
      expected.type === 'label'
        ? expected.labels.has(text)
        : expected.labels.has(text) && !isPlainValue;
    if (isLabel || names.isDeclared(text)) return { kind: 'bare', name: text, at: 0 };
    if (!isPlainValue && names.unread.has(text)) return undefined;
    // A slip in a label such as "out of stock" is no mistake of syntax.
    if (expected.type === 'label' && !isPlainValue && !/[?(['"]/.test(text)) {
      return { kind: 'bare', name: text.trim(), at: text.length - text.trimStart().length };
    }
    const expression =
      this.parsed.get(text) ?? this.mistakes.attempt(() => parseExpression(text, origin, names));
    if (expression) this.parsed.set(text, expression);
    return expression;
  }

  read(expression: Expression, expected: Expectation, text: Origin): Reading {
    const { builder } = this;
    const place = new PlaceInString(text, expression.at);
    let formula: Reading;
    switch (expression.kind) {
      case 'literal':
        return this.literal(expression.value, expression.text, expected, place);
      case 'label':
        formula = this.label(expression.name, expected, place);
        break;
      case 'bare':
        formula = this.bare(expression.name, expected, place);
        break;
      case 'var':
        formula = this.declared(expression.name, expected, place);
        break;
      case 'index':
        formula = this.indexed(expression, expected, text);
        break;
      case 'aggregate':
        formula = this.aggregate(expression, text);
        break;
      case 'call':
        formula = this.readCall!(expression, expected, text);
        break;
      case 'next':
        formula = this.next(expression.name, place);
        break;
      case 'unary':
        formula = this.read(expression.operand, NUMBER, text);
        formula &&= builder.unary(expression.operator, formula);
        break;
      case 'binary': {
        const { operator } = expression;
        if (operator === '==' || operator === '!=') {
          formula = this.equality(operator, expression.operands, text);
          break;
        }
        const operands: Reading[] = [];
        for (const operand of expression.operands) {
          operands.push(this.read(operand, NUMBER, text));
          if (decides(operator, operands.at(-1))) break;
        }
        if (areRead(operands)) formula = builder.binary(operator, operands);
        break;
      }
      case 'if':
        formula = this.choice(
          this.read(expression.parts[0], NUMBER, text),
          () => this.read(expression.parts[1], expected, text),
          () => this.read(expression.parts[2], expected, text),
          place,
        );
    }
    if (!formula) return undefined;
    checkLimit('nesting', formula.depth, place);
    if (expected.type === 'any' || formula.isLabel === (expected.type === 'label')) return formula;
    return this.refuse(mismatch(expression, formula, expected, place));
  }

  /** Reads what is compared or switched on. There a declared name is never taken for a label. */
  subject(expression: Expression, text: Origin): Reading {
    const { anyValue } = this.expectations;
    return expression.kind === 'bare' && this.isNamed(expression.name)
      ? this.declared(expression.name, anyValue, new PlaceInString(text, expression.at))
      : this.read(expression, anyValue, text);
  }

  /** Whether the expression is no more than a variable, its next value, or a draw. */
  isVariable(expression: Expression): boolean {
    if (expression.kind === 'index') return this.indexing.isVariable(expression);
    if (!('name' in expression) || expression.kind === 'label' || this.scope.has(expression.name))
      return false;
    return this.names.slotOf(expression.name) !== undefined;
  }

  /**
   * Whether a label that occurs nowhere is no slip, since other parameters could have it: a
   * character that this map lacks, or another setting of a parameter.
   */
  mayLack(written: Expression, subject: Formula, label: string, origin: Origin): boolean {
    if (!subject.isLabel) return false;
    if (written.kind === 'bare' && this.indexing.isData(written) && !this.scope.has(written.name))
      return !this.isLabel(label);
    if (this.names.characters.has(label) || this.names.labels.has(label)) return false;
    if (!isCharacter(label) || !this.givesCharacters(subject)) return false;
    if (!this.absentCharacters.has(label)) this.absentCharacters.set(label, origin);
    return !this.isLabel(label);
  }

  /** A branch that a constant rules out is not read, since its indices may not exist. */
  choice(
    condition: Reading,
    readTrue: () => Reading,
    readFalse: () => Reading,
    origin: Origin,
  ): Reading {
    if (condition?.kind === 'constant') return isTrue(condition.value) ? readTrue() : readFalse();
    // Under indices, a condition with a mistake may be what rules a branch out.
    if (!condition && this.scope.size > 0) return undefined;
    const [whenTrue, whenFalse] = [readTrue(), readFalse()];
    if (!condition || !whenTrue || !whenFalse) return undefined;
    const fault = mixedBranches([whenTrue, whenFalse], origin);
    return fault ? this.refuse(fault) : this.builder.if(condition, whenTrue, whenFalse);
  }

  refuse(mistake: ModelError): undefined {
    this.mistakes.add(mistake);
    return undefined;
  }

  private givesCharacters(subject: Formula): boolean {
    const branches = new Set([subject]);
    for (const branch of branches) {
      if (
        branch.kind === 'constant' &&
        this.names.characters.has(this.builder.signature.labels[branch.value])
      )
        return true;
      for (const inner of branchesOf(branch)) branches.add(inner);
    }
    return false;
  }

  private isNamed(name: string): boolean {
    return this.scope.has(name) || this.names.isDeclared(name);
  }

  private indexed(
    expression: Extract<Expression, { kind: 'index' }>,
    expected: Expectation,
    text: Origin,
  ): Reading {
    const place = new PlaceInString(text, expression.at);
    if (this.indexing.isData(expression)) {
      return this.indexing.lookUp(expression, text, (value, subject) =>
        this.single(value, subject, expected, place),
      );
    }
    return this.indexing.member(expression, text, (name) =>
      expression.isNext ? this.next(name, place) : this.declared(name, expected, place),
    );
  }

  private aggregate(
    { operator, binders, body, at }: Extract<Expression, { kind: 'aggregate' }>,
    text: Origin,
  ): Reading {
    const terms: Formula[] = [];
    const isRead = this.indexing.forEach(binders, text, () => {
      const term = this.read(body, NUMBER, text);
      return term !== undefined && terms.push(term) > 0;
    });
    if (!isRead) return undefined;
    if (terms.length > 0 || (operator !== 'min' && operator !== 'max'))
      return this.builder.binary(operator, terms);
    const reason = `This ${operator} is over an empty range${describeScope(this.scope)}, and so has no value.`;
    return this.refuse(new ModelError(reason, new PlaceInString(text, at)));
  }

  /** The formula for a parameter, or a part of one. */
  private single(
    value: ParameterValue,
    subject: string,
    expected: Expectation,
    origin: Origin,
  ): Reading {
    if (expected.type === 'number') value = asNumber(value);
    if (typeof value === 'string')
      return expected.type === 'number'
        ? this.refuse(labelAsNumber(subject, value, origin))
        : this.builder.label(value);
    if (!isTable(value)) return this.literal(value, String(value), expected, origin);
    return this.refuse(
      new ModelError(
        `${subject} is ${kindName(value)}, but a single value is needed here. Give it an index.`,
        origin,
      ),
    );
  }

  private equality(operator: '==' | '!=', [a, b]: readonly Expression[], text: Origin): Reading {
    const { builder, expectations } = this;
    const isSwapped = this.firmness(b) > this.firmness(a);
    const [first, second] = isSwapped ? [b, a] : [a, b];
    const subject = this.subject(first, text);
    if (!subject) return undefined;
    const place = new PlaceInString(text, second.at);
    if (second.kind === 'label' && this.mayLack(first, subject, second.name, place))
      return builder.number(Number(operator === '!='));
    const isUnknown =
      second.kind === 'bare' && !this.isNamed(second.name) && !this.names.unread.has(second.name);
    if (isUnknown && this.mayLack(first, subject, second.name, place)) {
      const reason = `Unknown name ${quote(second.name)}. If it is a label that the parameters lack at present, write '${second.name}'.`;
      return this.refuse(new ModelError(reason, place));
    }
    let expected = subject.isLabel ? expectations.anyLabel : NUMBER;
    if (subject.kind === 'read' && this.isVariable(first)) {
      expected = expectations.valueOf(builder.signature.variableAt(subject.slot));
    }
    const other = this.read(second, expected, text);
    if (!other) return undefined;
    const operands = isSwapped ? [other, subject] : [subject, other];
    const [read, constant] = subject.kind === 'read' ? [subject, other] : [other, subject];
    if (read.kind === 'read' && constant.kind === 'constant' && constant.isLabel) {
      const label = builder.signature.labels[constant.value];
      const own = expectations.valueOf(builder.signature.variableAt(read.slot));
      if (!own.labels.has(label)) {
        const isWrittenOut = 'name' in second && second.name === label;
        if (!isWrittenOut || !this.isVariable(first))
          return builder.number(Number(operator === '!='));
        return this.refuse(unknownLabel(label, own, place));
      }
    }
    return builder.binary(operator, operands);
  }

  /** How surely one side of a comparison tells the type of the other. */
  private firmness(expression: Expression): number {
    if (expression.kind === 'literal') return 0;
    if (expression.kind === 'label') return 1;
    if (expression.kind === 'bare') {
      const isLabel = this.names.labels.has(expression.name);
      // In `mdoe == high` the slip is in the name, which is then the one to be read first.
      if (this.scope.has(expression.name)) return 4;
      if (!this.names.isDeclared(expression.name)) return isLabel ? 1 : 2;
      if (isLabel) return 3;
    }
    return this.isVariable(expression) ? 5 : 4;
  }

  private literal(
    value: number | boolean,
    text: string,
    expected: Expectation,
    origin: Origin,
  ): Reading {
    if (expected.type !== 'label') return this.builder.number(Number(value));
    const label = [text, String(value)].find((spelling) =>
      expected.owner === undefined ? this.isLabel(spelling) : expected.labels.has(spelling),
    );
    if (label === undefined) return this.refuse(unknownLabel(text, expected, origin));
    return this.builder.label(label);
  }

  private isLabel(text: string): boolean {
    return this.builder.signature.labelCode(text) !== undefined;
  }

  private label(label: string, expected: Expectation, origin: Origin): Reading {
    if (this.isLabel(label)) return this.builder.label(label);
    if (this.names.unread.has(label)) return undefined;
    return this.refuse(unknownLabel(label, expected, origin));
  }

  private next(name: string, origin: Origin): Reading {
    if (this.names.unread.has(name) && !this.names.isDeclared(name)) return undefined;
    return this.mistakes.attempt(() => this.builder.read(this.names.nextSlot(name, origin)));
  }

  private bare(name: string, expected: Expectation, origin: Origin): Reading {
    if (this.scope.has(name)) return this.declared(name, expected, origin);
    const isDeclared = this.names.isDeclared(name);
    const isLabel =
      this.names.labels.has(name) || (expected.type === 'label' && this.isLabel(name));
    // In RDDL an action can have the name of a choice, which a rule cannot read.
    const isAction =
      expected.owner === THE_ACTION &&
      expected.labels.has(name) &&
      this.names.kindOf(name) === 'choice';
    if ((!isDeclared && isLabel) || isAction) return this.builder.label(name);
    if (!isDeclared || !expected.labels.has(name)) return this.declared(name, expected, origin);
    if (expected.type === 'any') {
      const formula = this.declared(name, expected, origin);
      if (!formula?.isLabel) return formula;
    }
    return this.refuse(ambiguity(name, this.names, origin));
  }

  private declared(name: string, expected: Expectation, origin: Origin): Reading {
    const value = this.indexing.valueNamed(name);
    if (value !== undefined) return this.single(value, name, expected, origin);
    const slot = this.names.slotOf(name);
    if (slot !== undefined) return this.builder.read(slot);
    if (this.names.definitions.has(name)) return this.readDefinition(name, expected, origin);
    if (this.names.unread.has(name)) return undefined;
    const { stepSlot } = this.builder.signature;
    if (name === STEP && stepSlot !== undefined) {
      this.names.isStepRead = true;
      return this.builder.read(stepSlot);
    }
    return this.refuse(unknownName(name, this.names, expected, origin));
  }
}

function isCharacter(label: string): boolean {
  return [...label].length === 1;
}

/** Whether an operand makes those after it needless. */
function decides(operator: BinaryOperator, operand: Reading): boolean {
  if (operand?.kind !== 'constant') return false;
  return operator === (isTrue(operand.value) ? '||' : '&&');
}
