/** The JSON model file, described apart from the product's own types. */
export interface ModelFile {
  variables: Record<string, Domain>;
  actions: Record<string, Action>;
  draws?: Record<string, Domain>;
  define?: Record<string, Formula>;
  dynamics?: Record<string, Formula>;
  reward?: Formula;
  goals?: Record<string, { weight?: number; reward: Formula }>;
  terminal?: Formula;
  initial?: Record<string, Formula>;
  discount?: number;
  horizon?: number;
  epsilon?: number;
}

export interface Action {
  when?: Formula;
  effects?: Record<string, Formula>;
  reward?: Formula;
  cost?: Formula;
}

export type Value = string | number | boolean;
export type State = Record<string, Value>;
export type Domain = 'boolean' | string[] | number[] | { min: number; max: number };

/** Only an effect may end in a chance. */
export type Formula =
  | Value
  | { if: Formula; then: Formula; else: Formula }
  | { switch: string; cases: Record<string, Formula>; default?: Formula }
  | Chance;

export interface Chance {
  chance: Formula | Record<string, Formula>;
}

export type Ending = Value | Chance;

export function valuesOf(domain: Domain): Value[] {
  if (domain === 'boolean') return [false, true];
  if (Array.isArray(domain)) return domain;
  return Array.from({ length: domain.max - domain.min + 1 }, (_, offset) => domain.min + offset);
}

/** The probability of each outcome, or undefined if the chance is only the probability of true. */
export function outcomesOf({ chance }: Chance) {
  if (typeof chance !== 'object' || 'if' in chance || 'switch' in chance) return undefined;
  return chance as Record<string, Formula>;
}

export const mapValues = <A, B>(record: Record<string, A>, change: (value: A) => B) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

/** Replaces what the `if` and `switch` of a formula lead to. */
export function mapEndings(formula: Formula, change: (ending: Ending) => Formula): Formula {
  if (typeof formula !== 'object' || 'chance' in formula) return change(formula);
  const inner = (part: Formula) => mapEndings(part, change);
  if ('if' in formula) return { ...formula, then: inner(formula.then), else: inner(formula.else) };
  const fallback = formula.default === undefined ? {} : { default: inner(formula.default) };
  return { ...formula, cases: mapValues(formula.cases, inner), ...fallback };
}
