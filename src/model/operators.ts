/** Zero and NaN are false. */
export function isTrue(value: number): boolean {
  return value > 0 || value < 0;
}

export const UNARY = {
  negate: (a: number): number => -a,
  '!': (a: number): number => (isTrue(a) ? 0 : 1),
  abs: Math.abs,
  floor: Math.floor,
  ceil: Math.ceil,
  round: Math.round,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
} as const;

/** Zero times anything is zero, even infinity or NaN, so `(z > 0) * (10 / z)` is a guard. */
export function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}

/** With more than two operands, these fold from the left. `a - b` is `a + negate(b)`. */
export const BINARY = {
  '+': (a: number, b: number): number => a + b,
  '*': times,
  // Graphs have one zero, so the sign of a zero must not reach a result.
  '/': (a: number, b: number): number => a / (b + 0),
  '%': (a: number, b: number): number => a % b,
  '==': (a: number, b: number): number => (a === b ? 1 : 0),
  '!=': (a: number, b: number): number => (a !== b ? 1 : 0),
  '<': (a: number, b: number): number => (a < b ? 1 : 0),
  '<=': (a: number, b: number): number => (a <= b ? 1 : 0),
  '>': (a: number, b: number): number => (a > b ? 1 : 0),
  '>=': (a: number, b: number): number => (a >= b ? 1 : 0),
  '&&': (a: number, b: number): number => (isTrue(a) && isTrue(b) ? 1 : 0),
  '||': (a: number, b: number): number => (isTrue(a) || isTrue(b) ? 1 : 0),
  min: (a: number, b: number): number => Math.min(a, b),
  max: (a: number, b: number): number => Math.max(a, b),
  pow: (a: number, b: number): number => Math.pow(a + 0, b),
} as const;

export type UnaryOperator = keyof typeof UNARY;
export type BinaryOperator = keyof typeof BINARY;
