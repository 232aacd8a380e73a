import {
  type Action,
  type Domain,
  type Ending,
  type Formula,
  mapEndings,
  mapValues,
  outcomesOf,
  valuesOf,
} from '../model-file.js';
import { chanceOf } from './formulas.js';
import type { Tape } from './tape.js';

const rewrite = (formula: Formula, change: (text: string) => string) =>
  mapEndings(formula, (ending) => change(`(${ending as string | number})`));

export const scaled = (formula: Formula, factor: number) =>
  factor === 1 ? formula : rewrite(formula, (text) => `${factor} * ${text}`);

/** An action that is worth exactly as much, by arithmetic that rounds differently. */
export function twinOf(action: Action, scale: number): Action {
  const { reward = 0, cost = 0, effects = {} } = action;
  return {
    ...action,
    effects: mapValues(effects, (effect) => mapEndings(effect, splitOutcomes)),
    reward: rewrite(reward, (text) => `${text} + 0.1 * ${scale} + 0.2 * ${scale}`),
    cost: rewrite(cost, (text) => `0.3 * ${scale} + ${text}`),
  };
}

function splitOutcomes(ending: Ending): Formula {
  const outcomes = outcomesOf(ending);
  if (!outcomes) return ending;
  return chanceOf(
    Object.entries(outcomes).flatMap(([outcome, probability]) =>
      [0.3, 0.7].map((share): [string, Formula] => [outcome, scaled(probability, share)]),
    ),
  );
}

/** The same effect where the guard holds, and one that is not valid elsewhere. */
export function validOnlyIf(guard: Formula, effect: Formula, domain: Domain, tape: Tape): Formula {
  if (typeof guard !== 'string') return effect;
  const [first] = valuesOf(domain);
  const faults: Formula[] = [
    { chance: { [String(first)]: `(${guard}) ? 1 : 0.4` } },
    { chance: { [String(first)]: `log(${guard})` } },
  ];
  if (typeof first === 'number') faults.push(`(${guard}) ? ${first} : 99`);
  return { if: guard, then: effect, else: tape.pick(faults) };
}

/** The same amount where the guard holds, and one that is not finite elsewhere. */
export const finiteOnlyIf = (guard: Formula, amount: Formula) =>
  typeof guard === 'string' ? rewrite(amount, (text) => `${text} / (${guard})`) : amount;
