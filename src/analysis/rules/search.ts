import { Random } from '../../probability/random.js';
import { type Clause, endsInOtherwise, testedBy } from './cube.js';
import { cover } from './cover.js';
import { attempt } from './effort.js';
import { type Chooser, regrown, reworded } from './rewrite.js';
import { Sieve } from './covering.js';
import type { Task } from './task.js';

/** The first list may be this many times too long, since it shrinks afterwards. */
const SLACK = 5;
/** Shortening ends after so many rounds in a row without gain, or after this work. */
const PATIENCE = 12;
const SHORTENING_WORK = 1.5e7;
/** A search can get stuck on a poor list, so it starts afresh while that is cheap. */
const RESTARTS = 12;
const RESTARTING_WORK = 1e6;

/**
 * A short list of rules, or only the start of one if that takes far too many rules or too much
 * work. Each step leaves rules that are right, so any step may give up.
 */
export function search(task: Task, mostRules: number, choose: Chooser): Clause[] {
  const random = new Random(0);
  let best: Clause[] = [];
  const onSieve = (step: (sieve: Sieve) => void): void =>
    attempt((effort) => step(new Sieve(task, effort)));

  onSieve((sieve) => {
    for (const clause of cover(sieve, random)) if (best.push(clause) > SLACK * mostRules) break;
  });
  if (!endsInOtherwise(best)) {
    onSieve((sieve) => (best = reworded(sieve, best.slice(0, mostRules), choose)));
    return best;
  }
  let spent = 0;
  onSieve((sieve) => {
    for (best of shorterLists(sieve, best, random)) spent = sieve.effort.spent;
  });
  onSieve((sieve) => {
    best = polished(sieve, best, choose);
    for (let start = 0; start < RESTARTS && spent + sieve.effort.spent < RESTARTING_WORK; start++) {
      if (best.length === 1) break;
      const first = [...cover(sieve, random, random.pick(sieve.actions))];
      const other = polished(
        sieve,
        [...shorterLists(sieve, first, random)].at(-1) ?? first,
        choose,
      );
      if (lengthOf(other) < lengthOf(best)) best = other;
    }
  });
  return best;
}

/** Each is at most as long as the one before. */
function* shorterLists(sieve: Sieve, clauses: Clause[], random: Random): Generator<Clause[]> {
  let idle = 0;
  while (idle < Math.min(PATIENCE, clauses.length) && sieve.effort.spent < SHORTENING_WORK) {
    const next = regrown(sieve, clauses, random);
    idle = next.length < clauses.length ? 0 : idle + 1;
    yield (clauses = next);
  }
}

/** Goes on until no rule and no condition can be left out. */
function polished(sieve: Sieve, clauses: readonly Clause[], choose: Chooser): Clause[] {
  const worded = reworded(sieve, clauses, choose);
  const kept = sieve.pruned(worded);
  return kept.length < worded.length ? polished(sieve, kept, choose) : kept;
}

/** Fewer rules count first, and then fewer conditions. */
function lengthOf(clauses: readonly Clause[]): number {
  const conditions = clauses.reduce((sum, { box }) => sum + testedBy(box).length, 0);
  return clauses.length + conditions / (conditions + 1);
}
