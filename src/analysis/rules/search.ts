import { Random } from '../../probability/random.js';
import type { Meter } from '../../support/meter.js';
import { type CubeRule, endsInOtherwise, testedBy } from './cube.js';
import { cover } from './cover.js';
import { attempt } from './work-limit.js';
import { type Chooser, regrown, reworded } from './rewrite.js';
import { Covering } from './covering.js';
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
export function search(task: Task, mostRules: number, choose: Chooser, meter: Meter): CubeRule[] {
  const random = new Random(0);
  let best: CubeRule[] = [];
  const withCovering = (step: (covering: Covering) => void): void =>
    attempt(meter, (work) => step(new Covering(task, work)));

  withCovering((covering) => {
    for (const rule of cover(covering, random)) if (best.push(rule) > SLACK * mostRules) break;
  });
  if (!endsInOtherwise(best)) {
    withCovering((covering) => (best = reworded(covering, best.slice(0, mostRules), choose)));
    return best;
  }
  let spent = 0;
  withCovering((covering) => {
    for (best of shorterLists(covering, best, random)) spent = covering.work.spent;
  });
  withCovering((covering) => {
    best = polished(covering, best, choose);
    for (
      let start = 0;
      start < RESTARTS && spent + covering.work.spent < RESTARTING_WORK;
      start++
    ) {
      if (best.length === 1) break;
      const first = [...cover(covering, random, random.pick(covering.actions))];
      const other = polished(
        covering,
        [...shorterLists(covering, first, random)].at(-1) ?? first,
        choose,
      );
      if (lengthOf(other) < lengthOf(best)) best = other;
    }
  });
  return best;
}

/** Each is at most as long as the one before. */
function* shorterLists(
  covering: Covering,
  rules: CubeRule[],
  random: Random,
): Generator<CubeRule[]> {
  let idle = 0;
  while (idle < Math.min(PATIENCE, rules.length) && covering.work.spent < SHORTENING_WORK) {
    const next = regrown(covering, rules, random);
    idle = next.length < rules.length ? 0 : idle + 1;
    yield (rules = next);
  }
}

/** Goes on until no rule and no condition can be left out. */
function polished(covering: Covering, rules: readonly CubeRule[], choose: Chooser): CubeRule[] {
  const worded = reworded(covering, rules, choose);
  const kept = covering.pruned(worded);
  return kept.length < worded.length ? polished(covering, kept, choose) : kept;
}

/** Fewer rules count first, and then fewer conditions. */
function lengthOf(rules: readonly CubeRule[]): number {
  const conditions = rules.reduce((sum, { cube }) => sum + testedBy(cube).length, 0);
  return rules.length + conditions / (conditions + 1);
}
