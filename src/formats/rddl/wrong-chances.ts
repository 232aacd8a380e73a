import { ModelError } from '../../support/errors.js';
import { MOST_MISTAKES } from '../../support/mistakes.js';
import type { Origin } from '../../support/source.js';
import { judgeProbability, judgeTotal, WRONG } from '../../problem/validation/faults.js';
import { outcomesOf, type Term } from './terms.js';
import { significant } from '../../support/numbers.js';

/** An error for each distribution, as written, whose probabilities are wrong in every state. */
export function wrongChancesIn(wholes: readonly Term[]): ModelError[] {
  const faults = new Map<Origin, string>();
  const visited = new Set(wholes);
  for (const term of visited) {
    for (const part of term.parts) if (part.isRandom) visited.add(part);
    if (term.kind !== 'random') continue;
    const chances = outcomesOf(term).map(([, chance]) => chance);
    if (!chances.every((chance) => chance.kind === 'number')) continue;
    const fault = faultOf(chances.map(({ value }) => value));
    const { origin } = term.occurrence;
    if (fault && !faults.has(origin)) faults.set(origin, fault);
  }
  return [...faults]
    .slice(0, MOST_MISTAKES)
    .map(([origin, fault]) => new ModelError(fault, origin));
}

function faultOf(chances: readonly number[]): string | undefined {
  const total = chances.reduce((sum, chance) => sum + chance);
  if (chances.some((chance) => judgeProbability(chance) === WRONG)) {
    const stray = chances.find((chance) => chance > 1 || judgeProbability(chance) === WRONG)!;
    return `A probability here is ${significant(stray, 10)}. It must be from 0 to 1.`;
  }
  if (judgeTotal(total) !== WRONG) return undefined;
  return `The probabilities here add up to ${significant(total, 10)}. They must add up to 1.`;
}
