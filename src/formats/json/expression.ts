import jsep from 'jsep';
import type { BinaryOperator, UnaryOperator } from '../../model/operators.js';
import { FAMILY_ARGUMENTS } from '../../probability/families.js';
import { ModelError } from '../../support/errors.js';
import type { Origin } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import { checkLimit, quote } from '../checks.js';
import { PlaceInString } from './document.js';
import { CHAINED, type Fail, isName, MARKS, screen, type Word } from './expression-syntax.js';

/** An expression as it was written, before its names are looked up. */
export type Expression = Shape & {
  /** The index of its first word in the text. */
  readonly at: number;
};

type Shape =
  | { readonly kind: 'literal'; readonly value: number | boolean; readonly text: string }
  /** `label` is in quotes, `var` is in `var('…')`, and a `bare` name may be either. */
  | { readonly kind: 'bare' | 'label' | 'var' | 'next'; readonly name: string }
  | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly operands: Expression[] }
  | { readonly kind: 'if'; readonly parts: readonly [Expression, Expression, Expression] }
  /** `t[i, j]`, or with `isNext` the next value of a member of a family. */
  | {
      readonly kind: 'index';
      readonly base: Expression;
      readonly indices: readonly Index[];
      readonly isNext?: boolean;
    }
  | {
      readonly kind: 'aggregate';
      readonly operator: BinaryOperator;
      readonly binders: readonly Binder[];
      readonly body: Expression;
    }
  /** Of something that is no function, such as an action in a rule. */
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Argument[] };

/** `m in 1..n`, or without `to`, `s in sites`. */
export interface Binder {
  readonly kind: 'binder';
  readonly name: string;
  readonly from: Expression;
  readonly to?: Expression;
  readonly at: number;
}

export type Index = Expression | Binder;
export type Argument =
  | Index
  | {
      readonly kind: 'named';
      readonly target: Expression;
      readonly value: Expression;
      readonly at: number;
    };

/** What a model's names make of a call that is no function's. */
export interface CallNames {
  /** The declared name or label that a call such as `at(x1,y2)` spells, if any. */
  callNamed(call: string): string | undefined;
  /** Calls of these are left to the reader. */
  readonly callees: ReadonlySet<string>;
}

const AGGREGATES = new Map<string, BinaryOperator>([
  ['sum', '+'],
  ['prod', '*'],
  ['min', 'min'],
  ['max', 'max'],
  ['any', '||'],
  ['all', '&&'],
]);

const UNARY_FUNCTIONS = ['abs', 'floor', 'ceil', 'round', 'exp', 'log', 'sqrt'] as const;
export const FUNCTIONS: readonly string[] = [
  ...UNARY_FUNCTIONS,
  'min',
  'max',
  'pow',
  'next',
  'var',
];

const ESCAPES = new Map(Object.entries({ n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v' }));

export function parseExpression(text: string, origin: Origin, names: CallNames): Expression {
  const fail: Fail = (fault, at) => {
    const place = new PlaceInString(origin, at);
    throw new ModelError(`Syntax error in the expression ${quote(text)}: ${fault}`, place);
  };
  const { outline, words } = screen(text, origin, fail);
  return new Translator(words, origin, names, fail).translate(jsep(outline), 1);
}

class Translator {
  constructor(
    private readonly words: readonly Word[],
    private readonly origin: Origin,
    private readonly names: CallNames,
    private readonly fail: Fail,
  ) {}

  translate(tree: jsep.Expression, depth: number): Expression {
    checkLimit('nesting', depth, this.origin);
    const node = tree as jsep.CoreExpression;
    switch (node.type) {
      case 'UnaryExpression': {
        const operand = this.translate(node.argument, depth + 1);
        const { at } = operand;
        if (node.operator === '-') return negated(operand);
        if (node.operator === '!') return { kind: 'unary', operator: '!', operand, at };
        return { kind: 'binary', operator: '+', operands: [operand], at };
      }
      case 'BinaryExpression':
        return this.binary(node, depth + 1);
      case 'ConditionalExpression': {
        const condition = this.translate(node.test, depth + 1);
        const whenTrue = this.translate(node.consequent, depth + 1);
        const whenFalse = this.translate(node.alternate, depth + 1);
        return { kind: 'if', parts: [condition, whenTrue, whenFalse], at: condition.at };
      }
      case 'CallExpression':
        return node.callee.type === 'MemberExpression'
          ? this.index(node, depth + 1)
          : this.call(node, depth + 1);
      default:
        return this.leaf(this.wordOf(node));
    }
  }

  private wordOf(node: jsep.Expression): Word {
    return this.words[Number((node as jsep.Identifier).name.slice(1))];
  }

  private leaf({ text, at }: Word): Expression {
    if (isName(text)) return { kind: 'bare', name: text, at };
    if (text[0] === "'" || text[0] === '"') {
      const unescape = (_: string, letter: string): string => ESCAPES.get(letter) ?? letter;
      return { kind: 'label', name: text.slice(1, -1).replace(/\\(.)/gs, unescape), at };
    }
    const value = text === 'true' || text === 'false' ? text === 'true' : Number(text);
    if (value !== Infinity) return { kind: 'literal', value, text, at };
    return this.fail(`${quote(text)} is too large for floating point. Keep it below 1e308.`, at);
  }

  private binary(node: jsep.BinaryExpression, depth: number): Expression {
    const chained = CHAINED.find((operator) => operator === familyOf(node));
    if (!chained) {
      const operator = node.operator as BinaryOperator;
      const operands = [this.translate(node.left, depth), this.translate(node.right, depth)];
      return { kind: 'binary', operator, operands, at: operands[0].at };
    }
    // A long chain leans to the left, so a loop takes it apart.
    const links: jsep.BinaryExpression[] = [];
    let first: jsep.Expression = node;
    while (familyOf(first) === chained) {
      links.push(first as jsep.BinaryExpression);
      first = links.at(-1)!.left;
    }
    const operands = [this.translate(first, depth)];
    for (const { operator, right } of links.reverse()) {
      const operand = this.translate(right, depth);
      operands.push(operator === '-' ? negated(operand) : operand);
    }
    return { kind: 'binary', operator: chained, operands, at: operands[0].at };
  }

  private index(node: jsep.CallExpression, depth: number): Expression {
    const base = this.translate((node.callee as jsep.MemberExpression).object, depth);
    const indices = this.argumentsOf(node, depth).map((index) =>
      index.kind === 'binder' ? index : this.plain(index),
    );
    return { kind: 'index', base, indices, at: base.at };
  }

  /** Puts together again the arguments that the outline has split at `in`, `..` and `=`. */
  private argumentsOf(node: jsep.CallExpression, depth: number): Argument[] {
    const rest = [...node.arguments].reverse();
    const after = (mark: string): Expression | undefined => {
      if ((rest.at(-1) as jsep.Identifier | undefined)?.name !== MARKS.get(mark)) return undefined;
      return this.translate(rest.splice(-2)[0], depth);
    };
    const args: Argument[] = [];
    while (rest.length > 0) {
      const first = this.translate(rest.pop()!, depth);
      const { at } = first;
      const value = after('=');
      const from = value ? undefined : after('in');
      if (value) args.push({ kind: 'named', target: first, value, at });
      else if (!from) args.push(first);
      else if (first.kind !== 'bare') this.fail('expected the name of an index before "in".', at);
      else args.push({ kind: 'binder', name: first.name, from, to: after('..'), at });
      if ([...MARKS.keys()].some(after)) this.fail('expected a range such as m in 1..n.', at);
    }
    return args;
  }

  private plain(argument: Argument): Expression {
    if (argument.kind === 'named') this.fail('write == for "=".', argument.at);
    if (argument.kind === 'binder')
      this.fail(
        'a range belongs in sum, prod, min, max, any or all, before the expression.',
        argument.at,
      );
    return argument;
  }

  private call(node: jsep.CallExpression, depth: number): Expression {
    const { text: name, at } = this.wordOf(node.callee);
    const args = this.argumentsOf(node, depth);
    if (AGGREGATES.has(name) && args[0]?.kind === 'binder') {
      const binders = args.filter((argument) => argument.kind === 'binder');
      if (binders.length !== args.length - 1 || args.at(-1)!.kind === 'binder')
        this.fail(`write ${name}(m in 1..n, expression).`, at);
      return {
        kind: 'aggregate',
        operator: AGGREGATES.get(name)!,
        binders,
        body: this.plain(args.at(-1)!),
        at,
      };
    }
    const { callees } = this.names;
    const isNamed = args.some(({ kind }) => kind === 'named');
    const isOwn = FUNCTIONS.includes(name)
      ? isNamed && callees.has(name)
      : callees.has(name) || (isNamed && callees.size > 0);
    if (isOwn) return { kind: 'call', name, args, at };
    const operands = args.map((argument) => this.plain(argument));
    const [first] = operands;
    if (!FUNCTIONS.includes(name)) {
      const spelling = `${name}(${operands.map(spellingOf).join()})`;
      const declared = this.names.callNamed(spelling);
      if (declared !== undefined) return { kind: 'bare', name: declared, at };
      if (this.names.callNamed(`${name}(`)) return { kind: 'bare', name: spelling, at };
      if (AGGREGATES.has(name)) this.fail(`write ${name}(m in 1..n, expression).`, at);
      if (Object.hasOwn(FAMILY_ARGUMENTS, name))
        this.fail(
          `a distribution is no function. Declare a draw, with the effect { "${name}": … }.`,
          at,
        );
      const advice =
        name === 'not'
          ? 'Write ! for "not".'
          : suggest(name, [...new Set([...FUNCTIONS, ...AGGREGATES.keys(), ...callees])]);
      return this.fail(`unknown function ${quote(name)}. ${advice}`, at);
    }
    if (name === 'min' || name === 'max' || name === 'pow') {
      if (name === 'pow' && operands.length !== 2) this.fail('pow takes two arguments.', at);
      if (operands.length === 0) this.fail(`${name} takes at least one argument.`, at);
      return { kind: 'binary', operator: name, operands, at };
    }
    if (operands.length !== 1) this.fail(`${name} takes one argument.`, at);
    const operator = UNARY_FUNCTIONS.find((known) => known === name);
    if (operator) return { kind: 'unary', operator, operand: first, at };
    if (name === 'next' && first.kind === 'index' && !first.isNext)
      return { ...first, isNext: true };
    if (!('name' in first) || first.kind === 'next' || first.kind === 'call')
      this.fail(`${name}(…) takes a name.`, first.at);
    return { kind: name === 'next' ? 'next' : 'var', name: first.name, at: first.at };
  }
}

function familyOf(node: jsep.Expression): unknown {
  if (node.type !== 'BinaryExpression') return undefined;
  return node.operator === '-' ? '+' : node.operator;
}

function negated(operand: Expression): Expression {
  const { at } = operand;
  if (operand.kind === 'literal' && typeof operand.value === 'number') {
    return { kind: 'literal', value: -operand.value, text: `-${operand.text}`, at };
  }
  return { kind: 'unary', operator: 'negate', operand, at };
}

function spellingOf(argument: Expression): string {
  if (argument.kind === 'literal') return argument.text;
  return argument.kind === 'bare' ? argument.name : '…';
}
