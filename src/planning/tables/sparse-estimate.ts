import { scramble } from '../../graph/node-store.js';
import type { Problem } from '../problem.js';
import { type Explorer, workPerState } from '../reach/explorer.js';
import { Stepper } from '../stepper.js';
import { ENTRY_WORK } from './flat-solver.js';

const SAMPLES = 8;
/** A listing that got this far tells more than samples do, as it shows how many rows are shared. */
const ENOUGH_LISTED = 32;

/** What a sparse table would take, in the units of a meter and in bytes. */
export interface SparseEstimate {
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
  const flat = listing && listing.flat.stateCount >= ENOUGH_LISTED ? listing.flat : undefined;
  const choices = count * (flat ? flat.choiceCount / flat.stateCount : problem.actions.length);
  const entries =
    count * (flat ? flat.entryCount / flat.stateCount : sampleEntries(problem, count, listing));
  const unlisted = 1 - (listing?.flat.stateCount ?? 0) / count;
  return {
    setupWork: unlisted * (count * workPerState(problem) + entries),
    backupWork: (entries + 3 * choices + 4 * count) * ENTRY_WORK,
    // Arrays double as they grow.
    bytes: 2 * (12 * entries + 32 * choices + 64 * count),
  };
}

/** The mean number of outcomes of a state, over all its actions. */
function sampleEntries(problem: Problem, count: number, listing?: Explorer): number {
  const { sizes } = problem.signature.space;
  const stepper = new Stepper(problem, () => undefined);
  const listed = listing?.states.count ?? 0;
  let entries = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    stepper.evaluator.load(
      listed > 0
        ? listing!.states.stateAt(Math.floor((sample * listed) / SAMPLES))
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
