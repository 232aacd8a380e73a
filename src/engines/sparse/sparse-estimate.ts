import { scramble } from '../../support/hash.js';
import type { Problem } from '../../problem/problem.js';
import { type Explorer, workPerState } from '../reachability/explorer.js';
import { Stepper } from '../../problem/stepper.js';

/** An entry of a row takes this many units of a meter's work. */
const ENTRY_WORK = 1 / 16;
const SAMPLES = 4;
/** A listing that got this far tells more than samples do, as it shows how many rows are shared. */
const ENOUGH_LISTED = 32;

/** What a sparse table would take, in the units of a meter and in bytes. */
interface SparseEstimate {
  readonly setupWork: number;
  readonly backupWork: number;
  readonly bytes: number;
}

/** @param listing A listing that was begun, if there is one. */
export function estimateSparse(
  problem: Problem,
  count: number,
  listing?: Explorer,
): SparseEstimate {
  const census = listing?.census;
  const known = census && census.explored >= ENOUGH_LISTED ? census : undefined;
  const choices = count * (known ? known.choices / known.explored : problem.actions.length);
  const entries =
    count * (known ? known.entries / known.explored : sampleEntries(problem, count, listing));
  const unlisted = 1 - (census?.explored ?? 0) / count;
  return {
    setupWork:
      unlisted *
      (known ? (count * known.work) / known.explored : count * workPerState(problem) + entries / 2),
    backupWork: (entries + 5 * choices + 12 * count) * ENTRY_WORK,
    // Arrays double as they grow.
    bytes: 2 * (12 * entries + 32 * choices + 64 * count),
  };
}

/** The mean number of outcomes of a state, over all its actions. */
function sampleEntries(problem: Problem, count: number, listing?: Explorer): number {
  const { sizes } = problem.signature.space;
  const stepper = new Stepper(problem, () => undefined);
  const listed = listing?.census.found ?? 0;
  let entries = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    stepper.evaluator.load(
      listed > 0
        ? listing!.stateAt(Math.floor((sample * listed) / SAMPLES))
        : sizes.map((size, variable) => (scramble(sample + 1, variable + 1) >>> 8) % size),
    );
    for (const action of problem.actions) {
      if (!stepper.allows(action)) continue;
      let outcomes = 1;
      // One case of the coupled outcomes stands for them all.
      for (const [target, { formula }] of action.effects) {
        const slot = problem.signature.outcomeSlot(target);
        const { indices } = stepper.evaluator.lottery(formula, slot);
        stepper.evaluator.set(slot, indices[sample % indices.length]);
        outcomes *= indices.length;
      }
      entries += action.coupled.length > 0 ? outcomes : Math.min(outcomes, count);
    }
  }
  return entries / SAMPLES;
}
