import type { Formula } from '../../model/formula.js';
import { substitution } from '../../model/substitution.js';
import type { Action, Problem } from '../../problem/problem.js';

/** An outcome that is taken as given. */
interface Assumption {
  readonly slot: number;
  readonly index: number;
  /** The effect that sets the slot, given the assumptions before it. */
  readonly effect: Formula;
}

/** One action, conditioned on the outcomes that its effects share, which leaves the rest independent. */
export interface ConditionedAction {
  readonly action: number;
  /** By state variable. They read only the present state. */
  readonly effects: readonly Formula[];
  /** It counts with the probability of these. */
  readonly assumptions: readonly Assumption[];
}

const MOST_CONDITIONINGS = 4096;

/** Undefined if there would be too many. */
export function conditioningsOf(problem: Problem): ConditionedAction[] | undefined {
  const { actions, signature } = problem;
  const casesOf = ({ coupled }: Action): number =>
    coupled.reduce((cases, target) => cases * signature.targets[target].values.length, 1);
  if (
    actions.reduce((conditionings, action) => conditionings + casesOf(action), 0) >
    MOST_CONDITIONINGS
  )
    return undefined;
  return actions.flatMap((_, action) => split(problem, action, []));
}

function split(
  problem: Problem,
  action: number,
  assumptions: readonly Assumption[],
): ConditionedAction[] {
  const { formulas, signature } = problem;
  const { effects, coupled } = problem.actions[action];
  const fixed = new Map(assumptions.map(({ slot, index }) => [slot, index]));
  const conditioned = substitution(formulas, fixed);
  const effectOf = (target: number): Formula => {
    const slot = signature.outcomeSlot(target);
    if (fixed.has(slot)) return formulas.valueAt(slot, fixed.get(slot)!);
    return conditioned(effects.get(target)?.formula ?? formulas.read(target));
  };
  if (assumptions.length === coupled.length) {
    return [{ action, assumptions, effects: signature.variables.map((_, at) => effectOf(at)) }];
  }
  const target = coupled[assumptions.length];
  const slot = signature.outcomeSlot(target);
  const effect = effectOf(target);
  return signature.targets[target].values.flatMap((_, index) =>
    split(problem, action, [...assumptions, { slot, index, effect }]),
  );
}
