import type { Binary, Formula } from '../../model/formula.js';
import type { BinaryOperator } from '../../model/operators.js';
import type { Signature } from '../../model/signature.js';
import { kindOf, type Value } from '../../model/variable.js';
import { MEMBER_NAME, STEP } from './names.js';
import type { WrittenLabels } from './written-labels.js';

/** A piece of an expression, and how tightly it holds together. */
type Piece = readonly [text: string, precedence: number];

const CONDITIONAL = 0;
const COMPARISON = 3;
const PRODUCT = 5;
const PREFIX = 6;
const ATOM = 7;
const PRECEDENCE: Partial<Record<BinaryOperator, number>> = {
  ...{ '||': 1, '&&': 2, '+': 4, '*': PRODUCT, '/': PRODUCT, '%': PRODUCT },
  ...Object.fromEntries(['==', '!=', '<', '<=', '>', '>='].map((sign) => [sign, COMPARISON])),
};

const IDENTIFIER = /^[\p{L}_$][\p{L}\p{M}\d_$]*$/u;
const WHOLE_NUMBER = /^(0|-?[1-9]\d{0,14})$/;
// Bare, the last two could make a table of outcomes look like a formula.
const RESERVED = new Set(['true', 'false', 'if', 'switch']);

/** Writes formulas as expression strings that read back the same in any place. */
export class ExpressionWriter {
  private readonly declared: ReadonlySet<string>;

  constructor(
    private readonly signature: Signature,
    private readonly partNames: ReadonlyMap<Formula, string>,
    definitionNames: Iterable<string>,
    private readonly labels: WrittenLabels,
  ) {
    const slotNames = [...signature.targets, ...signature.choices].map(({ name }) => name);
    this.declared = new Set([...slotNames, ...definitionNames, ...partNames.values()]);
  }

  /** @param isBoolean Whether 1 and 0 are better written as true and false. */
  write(formula: Formula, isBoolean: boolean): string {
    return this.whole(this.piece(formula, isBoolean));
  }

  /** Writes the formula out even if it has a name. */
  writeBody(formula: Formula, isBoolean: boolean): string {
    return this.whole(this.body(formula, isBoolean));
  }

  /** The condition for the first case of a switch on two values, or a boolean's second. */
  testOf(slot: number): string {
    const variable = this.signature.variableAt(slot);
    if (kindOf(variable) === 'boolean') return this.slot(slot);
    return `${this.slot(slot)} == ${this.value(variable.values[0])}`;
  }

  slot(slot: number): string {
    const name = this.name(this.signature.variableAt(slot).name);
    const target = this.signature.targetOf(slot);
    return target < 0 || this.signature.isDraw(target) ? name : `next(${name})`;
  }

  /** A string that happens to be exactly a label or a name would be read as that. */
  unmistakable(text: string): string {
    if (isBare(text) || (this.isMember(text) && !this.isLabel(text))) return text;
    while (this.isLabel(text) || this.declared.has(text)) text = `(${text})`;
    return text;
  }

  private whole([text]: Piece): string {
    return this.unmistakable(text);
  }

  private piece(formula: Formula, isBoolean: boolean): Piece {
    const name = this.partNames.get(formula);
    return name === undefined ? this.body(formula, isBoolean) : [this.name(name), ATOM];
  }

  private inner(formula: Formula, least: number, isBoolean = false): string {
    const [text, precedence] = this.piece(formula, isBoolean);
    return precedence >= least ? text : `(${text})`;
  }

  private body(formula: Formula, isBoolean: boolean): Piece {
    const choice = (test: string, whenTrue: Formula, whenFalse: Formula): Piece => {
      const first = this.inner(whenTrue, CONDITIONAL + 1, isBoolean);
      return [`${test} ? ${first} : ${this.inner(whenFalse, CONDITIONAL, isBoolean)}`, CONDITIONAL];
    };
    switch (formula.kind) {
      case 'constant':
        if (formula.isLabel) return [this.value(this.signature.labels[formula.value]), ATOM];
        return numberPiece(formula.value, isBoolean);
      case 'read':
        return [this.slot(formula.slot), ATOM];
      case 'unary': {
        const { operator, operand } = formula;
        if (operator === '!') return [`!${this.inner(operand, PREFIX)}`, PREFIX];
        if (operator === 'negate') return [`-${this.inner(operand, ATOM)}`, PREFIX];
        return [`${operator}(${this.inner(operand, CONDITIONAL)})`, ATOM];
      }
      case 'binary':
        return this.binary(formula);
      case 'if': {
        const test = this.inner(formula.condition, CONDITIONAL + 1);
        return choice(test, formula.whenTrue, formula.whenFalse);
      }
      case 'switch':
        return choice(this.testOf(formula.slot), ...this.branchesOf(formula.slot, formula.cases));
      case 'lookup':
      case 'chance':
      case 'distribution':
        throw new TypeError(`An expression cannot hold a ${formula.kind} formula.`);
    }
  }

  /** The two cases of a switch: where `testOf` holds, and where it does not. */
  branchesOf(slot: number, [first, second]: readonly Formula[]): [Formula, Formula] {
    const isBoolean = kindOf(this.signature.variableAt(slot)) === 'boolean';
    return isBoolean ? [second, first] : [first, second];
  }

  private binary({ operator, operands }: Binary): Piece {
    const precedence = PRECEDENCE[operator];
    if (precedence === undefined) {
      const texts = operands.map((operand) => this.inner(operand, CONDITIONAL));
      if (operator === 'pow') return [texts.reduce((a, b) => `pow(${a}, ${b})`), ATOM];
      return [`${operator}(${texts.join(', ')})`, ATOM];
    }
    const isLogical = precedence < COMPARISON;
    const isComparison = precedence === COMPARISON;
    let text = this.inner(operands[0], precedence + Number(isComparison), isLogical);
    for (let at = 1; at < operands.length; at++) {
      const operand = operands[at];
      if (isComparison && at > 1) text = `(${text})`;
      const isNegation = operand.kind === 'unary' && operand.operator === 'negate';
      if (operator === '+' && isNegation && !this.partNames.has(operand)) {
        text += ` - ${this.inner(operand.operand, precedence + 1)}`;
      } else if (operator === '+' && operand.kind === 'constant' && operand.value < 0) {
        text += ` - ${numberPiece(-operand.value, false)[0]}`;
      } else text += ` ${operator} ${this.inner(operand, precedence + 1, isLogical)}`;
    }
    return [text, precedence];
  }

  private name(name: string): string {
    const isPlain = (isBare(name) || this.isMember(name)) && !this.isLabel(name);
    return isPlain ? name : `var(${quoted(name)})`;
  }

  /** Whether it is a name such as `cell[2,north]`, whose indices cannot be taken for formulas. */
  private isMember(name: string): boolean {
    const [, family, indices] = (this.declared.has(name) && MEMBER_NAME.exec(name)) || [];
    const isLiteral = (index: string): boolean =>
      WHOLE_NUMBER.test(index) || (isBare(index) && index !== STEP && !this.declared.has(index));
    return family !== undefined && isBare(family) && indices.split(',').every(isLiteral);
  }

  private value(value: Value): string {
    if (typeof value !== 'string') return String(value);
    const isPlain = isBare(value) && this.labels.values.has(value) && !this.declared.has(value);
    return isPlain ? value : quoted(value);
  }

  private isLabel(text: string): boolean {
    return this.labels.values.has(text) || this.labels.others.has(text);
  }
}

function numberPiece(value: number, isBoolean: boolean): Piece {
  if (isBoolean && (value === 0 || value === 1)) return [String(value === 1), ATOM];
  if (Number.isFinite(value)) return [String(value), value < 0 ? PREFIX : ATOM];
  return [`${Math.sign(value) || 0} / 0`, PRODUCT];
}

function isBare(text: string): boolean {
  return IDENTIFIER.test(text) && !RESERVED.has(text);
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}
