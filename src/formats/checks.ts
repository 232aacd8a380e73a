import type { Variable } from '../model/variable.js';
import { ModelError, type Whereabouts } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { SETTING_RULES } from '../support/option-rules.js';
import type { Origin } from '../support/source.js';

const COUNTED = {
  variables: 'variables and draws',
  domainSize: 'values of one variable',
  totalValues: 'values of all variables together',
  actions: 'actions',
  stateActionPairs: 'pairs of a state and an action, allowed or not',
  nesting: 'levels of nesting',
  members: 'members of families of definitions or goals',
  terms: 'members of families and terms of aggregates',
  groundingSteps: 'tuples of objects to go through',
  groundTerms: 'ground expressions',
} as const;

const ADVICE: Partial<Record<keyof typeof COUNTED, string>> = {
  domainSize: 'Use coarser values, or split the variable in two.',
  totalValues: 'Use coarser values.',
  members: 'Use shorter ranges.',
  terms: 'Use shorter ranges, or name a repeated aggregate in "define".',
  stateActionPairs: 'Let the states share the names of their actions.',
  nesting: 'Write it flatter; what a name stands for counts where the name is used.',
};

const LONGEST_QUOTED = 60;
const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;

export function checkLimit(limit: keyof typeof COUNTED, count: number, where: Whereabouts): void {
  if (count > LIMITS[limit]) throw limitError(limit, where);
}

function limitError(limit: keyof typeof COUNTED, where: Whereabouts): ModelError {
  const advice = ADVICE[limit] ? ` ${ADVICE[limit]}` : '';
  return new ModelError(
    `Too many ${COUNTED[limit]}: the limit is ${LIMITS[limit]}.${advice}`,
    where,
  );
}

/** Runs a recursive reader. A host with a small stack can run out before the limit on nesting. */
export function withinStack<T>(where: Whereabouts, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    throw new ModelError(
      `Too many levels of nesting for the call stack; the limit is at most ${LIMITS.nesting}. ` +
        'Nest less, or give the program a larger stack.',
      where,
    );
  }
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && /call stack/i.test(error.message);
}

/** Counts variables as they are declared, so that a limit is met before the memory is spent. */
export class VariableTally {
  private variables = 0;
  private values = 0;

  add({ values }: Variable, origin: Origin): void {
    checkLimit('variables', ++this.variables, origin);
    checkLimit('domainSize', values.length, origin);
    checkLimit('totalValues', (this.values += values.length), origin);
  }
}

/** @param spelling What the file calls the setting. */
export function checkSetting(
  setting: 'discount' | 'horizon' | 'epsilon',
  value: number,
  origin: Origin | (() => Whereabouts),
  spelling: string = setting,
): number {
  const [expected, accepts] = SETTING_RULES[setting];
  if (accepts(value)) return value;
  const where = typeof origin === 'function' ? origin() : origin;
  throw new ModelError(`The ${spelling} must be ${expected}, not ${value}.`, where);
}

/** Unlike `Number`, this takes no empty text, hexadecimal or "Infinity". */
export function parseDecimal(text: string): number | undefined {
  return DECIMAL.test(text) ? Number(text) : undefined;
}

/** A piece of the user's text for a message, cut short if it is long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTED ? `${text.slice(0, LONGEST_QUOTED)}…` : text);
}
