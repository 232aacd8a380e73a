/** The JSON model file, described apart from the product's own types. */
export interface ModelFile<D = Domain, N = number> {
  parameters?: Record<string, Data>;
  variables: Record<string, D>;
  actions: Record<string, Action>;
  draws?: Record<string, D>;
  define?: Record<string, Formula>;
  dynamics?: Record<string, Formula>;
  reward?: Formula;
  goals?: Record<string, { weight?: N; reward: Formula }>;
  terminal?: Formula;
  initial?: Record<string, Formula>;
  finalReward?: Formula;
  discount?: N;
  horizon?: N;
  epsilon?: number;
}

/** A model file whose domains and settings may be expressions of its parameters. */
export type ParametricFile = ModelFile<WrittenDomain, Setting>;

export interface Action {
  choose?: Record<string, WrittenDomain>;
  when?: Formula;
  effects?: Record<string, Formula>;
  reward?: Formula;
  cost?: Formula;
}

export type Value = string | number | boolean;
export type State = Record<string, Value>;
export type Domain = 'boolean' | string[] | number[] | { min: number; max: number };
export type Data = Value | Data[] | { [key: string]: Data };
export type Setting = number | string;
/** A string is `boolean`, or the name of a list. */
export type WrittenDomain = string | Value[] | { min: Setting; max: Setting; step?: Setting };

/** Only an effect may end in a chance or a distribution. */
export type Formula =
  | Value
  | { if: Formula; then: Formula; else: Formula }
  | { switch: string; cases: Record<string, Formula>; default?: Formula }
  | Chance
  | NamedDistribution;

export interface Chance {
  chance: Formula | Formula[] | Record<string, Formula>;
}

export type NamedDistribution =
  | { poisson: Formula }
  | { geometric: Formula }
  | { binomial: Formula[] }
  | { negativeBinomial: Formula[] }
  | { normal: Formula[] }
  | { gamma: Formula[] }
  | { uniform: Formula[] };

export type Ending = Value | Chance | NamedDistribution;

export const isEnding = (formula: Formula): formula is Ending =>
  typeof formula !== 'object' || !('if' in formula || 'switch' in formula);

export function valuesOf(domain: Domain): Value[] {
  if (domain === 'boolean') return [false, true];
  if (Array.isArray(domain)) return domain;
  return Array.from({ length: domain.max - domain.min + 1 }, (_, offset) => domain.min + offset);
}

/** The probability of each outcome, if the ending is a chance that names its outcomes. */
export function outcomesOf(ending: Ending) {
  if (typeof ending !== 'object' || !('chance' in ending)) return undefined;
  const { chance } = ending;
  if (typeof chance !== 'object' || Array.isArray(chance)) return undefined;
  if ('if' in chance || 'switch' in chance) return undefined;
  return chance as Record<string, Formula>;
}

export const mapValues = <A, B>(record: Record<string, A>, change: (value: A) => B) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

/** Replaces what the `if` and `switch` of a formula lead to. */
export function mapEndings(formula: Formula, change: (ending: Ending) => Formula): Formula {
  if (isEnding(formula)) return change(formula);
  const inner = (part: Formula) => mapEndings(part, change);
  if ('if' in formula) return { ...formula, then: inner(formula.then), else: inner(formula.else) };
  const fallback = formula.default === undefined ? {} : { default: inner(formula.default) };
  return { ...formula, cases: mapValues(formula.cases, inner), ...fallback };
}
