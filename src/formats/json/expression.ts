import jsep from 'jsep';
import { ModelError } from '../../model/errors.js';
import type { BinaryOperator, UnaryOperator } from '../../model/operators.js';
import type { Origin } from '../../model/source.js';
import { suggest } from '../../model/suggestion.js';
import { checkLimit, quote } from '../checks.js';

/** An expression as it was written, before its names are looked up. */
export type Expression =
  | { readonly kind: 'literal'; readonly value: number | boolean; readonly text: string }
  /** `label` is in quotes, `var` is in `var('…')`, and a `bare` name may be either. */
  | { readonly kind: 'bare' | 'label' | 'var' | 'next'; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly operands: Expression[] }
  | { readonly kind: 'if'; readonly parts: readonly [Expression, Expression, Expression] };

const UNARY_FUNCTIONS = ['abs', 'floor', 'ceil', 'round', 'exp', 'log', 'sqrt'] as const;
export const FUNCTIONS: readonly string[] = [
  ...UNARY_FUNCTIONS,
  'min',
  'max',
  'pow',
  'next',
  'var',
];

const CHAINED = ['+', '*', '&&', '||'] as const;
const PAIRED = ['/', '%', '==', '!=', '<', '<=', '>', '>='] as const;

const REPLACEMENTS = new Map([
  ['=', '=='],
  ['===', '=='],
  ['!==', '!='],
  ['&', '&&'],
  ['and', '&&'],
  ['|', '||'],
  ['or', '||'],
  ['not', '!'],
  ['~', '!'],
  ['^', 'pow(a, b)'],
  ['**', 'pow(a, b)'],
  ['–', '-'],
  ['−', '-'],
  ['×', '*'],
  ['≤', '<='],
  ['≥', '>='],
  ['≠', '!='],
]);

const TOKEN =
  /('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[\w$\u0080-\uffff]+)|[=!]==|\*\*|&&|\|\||[<>=!]=|\S/gs;
const PUNCTUATION = new Set([...CHAINED, ...PAIRED, '-', '!', '?', ':', '(', ')', ',']);
const ORDERINGS = new Set(['<', '<=', '>', '>=']);
const LOOSER_THAN_ORDERING = new Set(['==', '!=', '&&', '||', '?', ':', ',']);

/** @param callNamed The declared name or label that a call such as `at(x1,y2)` spells, if any. */
export function parseExpression(
  text: string,
  origin: Origin,
  callNamed: (call: string) => string | undefined,
): Expression {
  const fail = (fault: string): never => {
    throw new ModelError(`Syntax error in the expression ${quote(text)}: ${fault}`, origin);
  };
  screen(text, origin, fail);
  let tree: jsep.Expression;
  try {
    // jsep would take the "?." of "a ?.5 : 1" for optional chaining.
    tree = jsep(text.replace(TOKEN, (token) => (token === '?' ? '? ' : token)));
  } catch (error) {
    if (!(error instanceof Error && 'description' in error)) throw error;
    return fail(`${String(error.description)}.`);
  }
  return new Translator(origin, callNamed, fail).translate(tree, 1);
}

/** Refuses what jsep would let through or overflow on: it is a lenient parser of JavaScript. */
function screen(text: string, origin: Origin, fail: (fault: string) => never): void {
  const groups = [{ isCall: false, isOrdering: false, depth: 0 }];
  let previous = '';
  let followsValue = false;
  let prefixes = 0;
  for (const [token, word] of text.matchAll(TOKEN)) {
    const group = groups.at(-1)!;
    if (word === undefined ? !PUNCTUATION.has(token) : followsValue) {
      const culprit = REPLACEMENTS.has(token) ? token : previous;
      if (REPLACEMENTS.has(culprit)) fail(`write ${REPLACEMENTS.get(culprit)} for "${culprit}".`);
      if (token === "'") fail('a quote is not closed. The next value of x is next(x).');
      if (word === undefined) fail(`unexpected ${quote(token)}.`);
      fail(`expected an operator before ${quote(token)}. A label with spaces goes in '…'.`);
    }
    if (token === ',' && !group.isCall) fail('unexpected ",". A decimal number has a point.');
    if (token === ')' && groups.length === 1) fail('")" closes nothing.');
    if (token === ')' && !followsValue && !group.isCall) fail('expected a value before ")".');
    if (ORDERINGS.has(token)) {
      if (group.isOrdering) fail('comparisons do not chain. Write a < b && b < c.');
      group.isOrdering = true;
    } else if (LOOSER_THAN_ORDERING.has(token)) group.isOrdering = false;
    if (token === '?') group.depth++;
    if (token === '(') {
      groups.push({ isCall: followsValue, isOrdering: false, depth: group.depth + 1 });
    } else if (token === ')') groups.pop();
    prefixes = word === undefined && '+-!'.includes(token) ? prefixes + 1 : 0;
    checkLimit('nesting', group.depth + prefixes, origin);
    followsValue = word !== undefined || token === ')';
    previous = token;
  }
  if (previous === '') fail('it is empty.');
}

class Translator {
  constructor(
    private readonly origin: Origin,
    private readonly callNamed: (call: string) => string | undefined,
    private readonly fail: (fault: string) => never,
  ) {}

  translate(tree: jsep.Expression, depth: number): Expression {
    checkLimit('nesting', depth, this.origin);
    const node = tree as jsep.CoreExpression;
    switch (node.type) {
      case 'Identifier':
        return { kind: 'bare', name: node.name };
      case 'ThisExpression':
        return { kind: 'bare', name: 'this' };
      case 'Literal': {
        const { value, raw } = node;
        if (typeof value === 'string') return { kind: 'label', name: value };
        if (typeof value === 'object') return { kind: 'bare', name: raw };
        if (Number.isFinite(Number(value))) return { kind: 'literal', value, text: raw };
        return this.fail(`${raw} is too large for floating point.`);
      }
      case 'UnaryExpression': {
        const operand = this.translate(node.argument, depth + 1);
        if (node.operator === '!') return { kind: 'unary', operator: '!', operand };
        if (node.operator === '+') return { kind: 'binary', operator: '+', operands: [operand] };
        return negated(operand);
      }
      case 'BinaryExpression':
        return this.binary(node, depth + 1);
      case 'ConditionalExpression': {
        const condition = this.translate(node.test, depth + 1);
        const whenTrue = this.translate(node.consequent, depth + 1);
        const whenFalse = this.translate(node.alternate, depth + 1);
        return { kind: 'if', parts: [condition, whenTrue, whenFalse] };
      }
      case 'CallExpression':
        return this.call(node, depth + 1);
      default:
        return this.fail('expected one value, with an operator between any two parts.');
    }
  }

  private binary(node: jsep.BinaryExpression, depth: number): Expression {
    const chained = CHAINED.find((operator) => operator === familyOf(node));
    if (!chained) {
      const operator = PAIRED.find((known) => known === node.operator);
      if (!operator) return this.fail(`unexpected "${node.operator}".`);
      const operands = [this.translate(node.left, depth), this.translate(node.right, depth)];
      return { kind: 'binary', operator, operands };
    }
    // A long chain leans to the left, so a loop takes it apart.
    const operands: Expression[] = [];
    let rest: jsep.Expression = node;
    while (familyOf(rest) === chained) {
      const { left, operator, right } = rest as jsep.BinaryExpression;
      const operand = this.translate(right, depth);
      operands.push(operator === '-' ? negated(operand) : operand);
      rest = left;
    }
    operands.push(this.translate(rest, depth));
    return { kind: 'binary', operator: chained, operands: operands.reverse() };
  }

  private call(node: jsep.CallExpression, depth: number): Expression {
    if (node.callee.type !== 'Identifier') this.fail('expected an operator before "(".');
    const { name } = node.callee as jsep.Identifier;
    const operands = node.arguments.map((argument) => this.translate(argument, depth));
    const [first] = operands;
    if (!FUNCTIONS.includes(name)) {
      const spelling = `${name}(${operands.map(spellingOf).join()})`;
      const declared = this.callNamed(spelling);
      if (declared !== undefined) return { kind: 'bare', name: declared };
      if (this.callNamed(`${name}(`)) return { kind: 'bare', name: spelling };
      const advice = name === 'not' ? 'Write ! for "not".' : suggest(name, FUNCTIONS);
      return this.fail(`unknown function ${quote(name)}. ${advice}`);
    }
    if (name === 'min' || name === 'max' || name === 'pow') {
      if (name === 'pow' && operands.length !== 2) this.fail('pow takes two arguments.');
      if (operands.length === 0) this.fail(`${name} takes at least one argument.`);
      return { kind: 'binary', operator: name, operands };
    }
    if (operands.length !== 1) this.fail(`${name} takes one argument.`);
    const operator = UNARY_FUNCTIONS.find((known) => known === name);
    if (operator) return { kind: 'unary', operator, operand: first };
    if (!('name' in first) || first.kind === 'next') this.fail(`${name}(…) takes a name.`);
    return { kind: name === 'next' ? 'next' : 'var', name: first.name };
  }
}

function familyOf(node: jsep.Expression): unknown {
  if (node.type !== 'BinaryExpression') return undefined;
  return node.operator === '-' ? '+' : node.operator;
}

function negated(operand: Expression): Expression {
  if (operand.kind === 'literal' && typeof operand.value === 'number') {
    return { kind: 'literal', value: -operand.value, text: `-${operand.text}` };
  }
  return { kind: 'unary', operator: 'negate', operand };
}

function spellingOf(argument: Expression): string {
  if (argument.kind === 'literal') return argument.text;
  return argument.kind === 'bare' ? argument.name : '…';
}
