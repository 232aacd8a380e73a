import { startEffects } from '../../model/dependencies.js';
import type { State } from '../../model/variable.js';
import { GenerativeModel } from '../../problem/generative-model.js';
import { forEachStart } from '../../problem/start-states.js';
import type { StartSummary } from '../start-summary.js';
import type { ApproximatePolicy } from './approximate-policy.js';

/** Each takes a decision. More starts than this are sampled. */
const MOST_STARTS = 32;

/** `summariseStart` for an anytime policy. The value is its own estimate, and not what it earns. */
export function summariseApproximateStart<S extends State, A extends string>(
  policy: ApproximatePolicy<S, A>,
): StartSummary<S, A> | undefined {
  const { parts } = policy.setup;
  const start = startEffects(parts);
  if (!start) return undefined;
  let starts: [state: Int32Array, probability: number][] = [];
  const areListed = forEachStart(
    { signature: parts.signature, start },
    (state, probability) => starts.push([state.slice(), probability]) <= MOST_STARTS,
  );
  if (!areListed) {
    const generative = new GenerativeModel(parts);
    starts = Array.from({ length: MOST_STARTS }, () => {
      generative.restart();
      return [generative.evaluator.slots.slice(0, policy.variables.length), 1 / MOST_STARTS];
    });
  }
  const answers = starts.map(([state]) => policy.answer(state));
  const [{ action }] = answers;
  const isCommon = areListed && answers.every((answer) => answer.action === action);
  return {
    value: answers.reduce((sum, { value }, at) => sum + starts[at][1] * value, 0),
    actions: isCommon && action !== undefined ? [action] : [],
    ...(starts.length === 1 && { state: policy.space.decode(starts[0][0]) as S }),
  };
}
