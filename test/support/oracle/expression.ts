/** A label is a string. Booleans are 0 and 1. */
export type Result = string | number;

/** Gives the value of a name, or of `next(name)` written just so. */
export type Lookup = (name: string) => Result;
export type Expression = (lookup: Lookup) => Result;

type Arithmetic = (...operands: number[]) => number | boolean;

/** From the loosest to the tightest, as in C. */
const BINARY_LEVELS: Record<string, Arithmetic>[] = [
  { '||': (a, b) => Boolean(a || b) },
  { '&&': (a, b) => Boolean(a && b) },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => a / b, '%': (a, b) => a % b },
];
const FUNCTIONS = [
  'min',
  'max',
  'abs',
  'floor',
  'ceil',
  'round',
  'exp',
  'log',
  'sqrt',
  'pow',
] as const;
const TOKEN = /\d+\.?\d*(?:e[+-]?\d+)?|next\(\w+\)|\w+|'[^']*'|[=!<>]=|&&|\|\||\S/g;

const call =
  (operation: Arithmetic, ...operands: Expression[]): Expression =>
  (lookup) =>
    Number(operation(...operands.map((operand) => operand(lookup) as number))) + 0;

export const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];

export function parseExpression(text: string): Expression {
  const tokens = tokensOf(text);
  const accept = (token: string) => tokens[0] === token && Boolean(tokens.shift());
  const skip = (token: string) => {
    if (!accept(token)) throw new Error(`Expected ${token} in ${text}`);
  };

  function conditional(): Expression {
    const condition = binary(0);
    if (!accept('?')) return condition;
    const whenTrue = conditional();
    skip(':');
    const whenFalse = conditional();
    return (lookup) => (condition(lookup) ? whenTrue : whenFalse)(lookup);
  }

  function binary(level: number): Expression {
    if (level === BINARY_LEVELS.length) return operand();
    let left = binary(level + 1);
    while (Object.hasOwn(BINARY_LEVELS[level], tokens[0])) {
      left = call(BINARY_LEVELS[level][tokens.shift()!], left, binary(level + 1));
    }
    return left;
  }

  function operand(): Expression {
    if (accept('-')) return call((a) => -a, operand());
    if (accept('!')) return call((a) => !a, operand());
    if (accept('(')) return list()[0];
    const token = tokens.shift()!;
    if (token === 'true' || token === 'false') return () => Number(token === 'true');
    if (token.startsWith("'")) return () => token.slice(1, -1);
    if (/^\d/.test(token)) return () => Number(token);
    const name = FUNCTIONS.find((known) => known === token);
    if (name && accept('(')) return call(Math[name], ...list());
    return (lookup) => lookup(token);
  }

  function list(): Expression[] {
    const items = [conditional()];
    while (accept(',')) items.push(conditional());
    skip(')');
    return items;
  }

  const expression = conditional();
  if (tokens.length > 0) throw new Error(`Unexpected ${tokens[0]} in ${text}`);
  return expression;
}
