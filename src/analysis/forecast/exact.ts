import type { Meter } from '../../support/meter.js';
import { QueryError } from '../../support/errors.js';
import { Allowance, NO_CAP, Overrun } from '../../support/budget.js';
import { hasSuspects } from '../../model/parts.js';
import type { FixedPolicy } from '../../policy/fixed/fixed-policy.js';
import { type Problem, problemOf } from '../../problem/problem.js';
import { splitTerms } from '../../problem/reward-terms.js';
import { terminalAt } from '../../problem/timing.js';
import { reachableFaults } from '../../problem/validation/reachable-faults.js';
import type { Propagator } from './propagator.js';
import { GraphPropagator } from './graph-propagator.js';
import { ListPropagator } from './list-propagator.js';
import { distributionsOf, noMarginals } from './marginals.js';
import type { Question } from './question.js';
import type { ForecastStep } from './types.js';

/** In the order in which they are tried. */
export const REPRESENTATIONS = ['list', 'graph'] as const;
export type Representation = (typeof REPRESENTATIONS)[number];

/** All steps so far may take this work, and this much more for each: about what sampling one takes. */
const FIRST_WORK = 1e7;
const WORK_PER_STEP = 2e5;
const MOST_BYTES = 2 ** 28;
/** Far above rounding: more is lost only when the chances of single states underflow. */
const MOST_LOST_MASS = 1e-6;

/**
 * Yields each step of a forecast. It throws `Overrun` if that takes much work, unless graphs are the
 * last resort of a forecast that must be exact.
 */
export function* exactSteps(
  question: Question,
  fixedPolicy: FixedPolicy,
  representation: Representation,
  meter: Meter,
): Generator<ForecastStep> {
  const { model, steps, method, horizon = steps } = question;
  const isCapped = method === 'auto' || representation === 'list';
  const allowance = new Allowance(meter);
  // The steps are finite, so any discount will do.
  const problem = problemOf(model, { objective: 'total', horizon });
  if (hasSuspects(problem.parts)) {
    // The last step that is shown has a reward, and so is taken.
    const within = question.horizon ?? steps + 1;
    const faults = reachableFaults(problem.parts, within, isCapped ? undefined : meter);
    if (!faults) throw new Overrun();
    if (faults.length > 0) throw faults[0];
  }
  try {
    const Kind = representation === 'list' ? ListPropagator : GraphPropagator;
    const course = follow<unknown>(question, problem, new Kind(problem, fixedPolicy, allowance));
    for (let step = 0; step <= steps; step++) {
      meter.poll();
      const work = Math.min(FIRST_WORK, FIRST_WORK + step * WORK_PER_STEP - allowance.work);
      const cap = isCapped ? { work, bytes: MOST_BYTES } : NO_CAP;
      const { done, value } = allowance.within(cap, () => course.next());
      if (!done) yield value;
      else if (isCapped) throw new Overrun();
      else {
        throw new QueryError(
          'The chances of single states are too small for floating point, so this forecast ' +
            'cannot be exact. Sample it instead.',
        );
      }
    }
  } finally {
    allowance.release();
  }
}

/** Pushes the distribution of the state forward. It ends only if probability is lost. */
function* follow<M>(
  question: Question,
  problem: Problem,
  propagator: Propagator<M>,
): Generator<ForecastStep, void> {
  const { model, event, discount, horizon = Infinity } = question;
  // The paths that had not ended before this step, and those of them that still await the event.
  let running = propagator.start();
  let waiting = running;
  // The paths that have ended move no more, so their marginals are all that is kept of them.
  const resting = noMarginals(model.variables);
  let ended = 0;
  let happened = 0;
  let cumulativeReward = 0;

  for (let step = 0; ; step++) {
    const stage = step < horizon ? problem.staging?.problemAt(horizon - step) : undefined;
    if (stage) propagator.enter(stage);
    const [ending, going] = propagator.split(running, terminalAt(model.parts, step));
    const [stopping, moving] = [propagator.measure(ending), propagator.measure(going)];
    ended += stopping.total;
    if (!(Math.abs(ended + moving.total - 1) <= MOST_LOST_MASS)) return;
    stopping.addTo(resting);
    const marginals = resting.map((masses) => masses.slice());
    moving.addTo(marginals);

    const [happening, stillWaiting] = propagator.split(waiting, event?.(step));
    happened += propagator.measure(happening).total;

    const policyStep = step < horizon ? propagator.act(going, horizon - step) : undefined;
    const reward = policyStep
      ? propagator.expectation(running, (stage ?? problem).stateReward) + policyStep.reward
      : propagator.expectation(
          running,
          splitTerms(problem.formulas, [{ formula: problem.finalReward }]),
        );
    cumulativeReward += discount ** step * reward;
    yield {
      step,
      variables: distributionsOf(model.variables, (variable, index) => marginals[variable][index]),
      reward,
      cumulativeReward,
      ...(event && { event: Math.min(happened, 1) }),
      ended: Math.min(ended, 1),
    };

    const next = policyStep!.move(going);
    const isSame = !event || stillWaiting === running;
    [running, waiting] = propagator.keep([next, isSame ? next : policyStep!.move(stillWaiting)]);
  }
}
