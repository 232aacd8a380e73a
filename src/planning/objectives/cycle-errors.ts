import { anyMember } from '../../policy/greatest.js';
import { lostReason } from '../../policy/scope.js';
import { startsIn } from '../../policy/start-summary.js';
import { ModelError } from '../../support/errors.js';
import { counted } from '../../support/numbers.js';
import type { CycleFault } from '../flat/shortest-path-solver.js';
import type { Conclusion, ObjectiveSetup } from './objective.js';

// What is said about runs that never end, at discount 1.

const ADVICE =
  'Give a horizon or a discount below 1, or maximise the reward per step with --objective average.';

/** Some sum of rewards has no finite limit. */
export class DivergenceError extends ModelError {}

export function cycleError(
  { problem, fixedPolicy }: ObjectiveSetup,
  kind: CycleFault['kind'],
  state: ArrayLike<number>,
): DivergenceError {
  const place = `the state ${problem.signature.space.describe(state)}`;
  const subject = fixedPolicy?.subject;
  const reason = subject
    ? `${subject} never reaches a terminal state from ${place}, so its values do not settle.`
    : kind === 'gains'
      ? `The values grow without end: from ${place}, some policy earns reward for ever and never reaches a terminal state.`
      : `The values swing without end: from ${place}, a policy can cycle through gains and losses that cancel, and that may beat ending. To count only policies that end, use --objective shortest-path.`;
  return new DivergenceError(`${reason} ${ADVICE}`, { file: problem.file });
}

/** Throws if the start is worth minus infinity, and otherwise gives the warnings about a conclusion. */
export function reviewEnds(
  setup: ObjectiveSetup,
  { lost, endless, reach }: Conclusion,
  order: readonly number[],
): string[] {
  const { problem, fixedPolicy } = setup;
  const { space } = problem.signature;
  const warnings: string[] = [];
  if (lost) {
    const example = anyMember(space.sizes, lost.set);
    const start = problem.start
      ? startsIn(problem, lost.set, order)
      : reach.count === 0
        ? example
        : undefined;
    const why = lostReason(problem.objective, fixedPolicy?.subject);
    if (start) {
      const lead = fixedPolicy ? 'Its value is minus infinity' : 'The values fall without end';
      throw new DivergenceError(
        `${lead}: from the ${problem.start ? 'start' : 'state'} ${space.describe(start)}, ${why}. ${ADVICE}`,
        { file: problem.file },
      );
    }
    warnings.push(
      `${counted(lost.count, 'state is', 'states are')} worth minus infinity, such as ${space.describe(example)}: from there, ${why}.`,
    );
  }
  if (endless && !fixedPolicy && (!problem.start || startsIn(problem, endless, order))) {
    warnings.push(
      `The optimal policy may never reach a terminal state${problem.start ? ' from the start' : ''}, since going on for ever is worth more than ending, or ending is impossible. ` +
        'To count only policies that end, use --objective shortest-path.',
    );
  }
  return warnings;
}
