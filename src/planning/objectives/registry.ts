import { Registry } from '../../support/registry.js';
import { Average } from './average.js';
import { Discounted } from './discounted.js';
import { FiniteHorizon } from './finite-horizon.js';
import type { Objective, ObjectiveSetup } from './objective.js';
import { Undiscounted } from './undiscounted.js';

interface ObjectiveDefinition {
  readonly name: string;
  create(setup: ObjectiveSetup): Objective;
}

export const OBJECTIVES = new Registry<ObjectiveDefinition>([
  { name: 'total', create: totalReward },
  { name: 'shortest-path', create: (setup) => new Undiscounted(setup, true) },
  { name: 'average', create: (setup) => new Average(setup) },
]);

/** The expected sum of rewards, which takes another proof in each of three cases. */
function totalReward(setup: ObjectiveSetup): Objective {
  const { horizon, discount } = setup.problem;
  if (horizon) return new FiniteHorizon(setup, horizon);
  return discount < 1 ? new Discounted(setup) : new Undiscounted(setup, false);
}
