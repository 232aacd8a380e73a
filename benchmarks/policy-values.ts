import type { Model } from '../src/model/model.js';
import type { State } from '../src/model/variable.js';
import { stridesOf } from '../src/policy/tables.js';
import { type Action, problemOf } from '../src/problem/problem.js';
import { Stepper } from '../src/problem/stepper.js';

interface Row {
  reward: number;
  readonly targets: number[];
  readonly chances: number[];
}

export function allStates({ parts, stateCount }: Model): State[] {
  const { space } = parts.signature;
  const strides = stridesOf(space.sizes, [...space.sizes.keys()]);
  return Array.from({ length: stateCount }, (_, index) =>
    space.decode(
      strides.map((stride, variable) => Math.floor(index / stride) % space.sizes[variable]),
    ),
  );
}

/**
 * What a rule earns from each of `allStates`, found by listing them. Where it names no action, or
 * one that is not allowed, it acts at random.
 */
export function policyValues(
  model: Model,
  rule: (state: State) => string | undefined,
): Float64Array {
  const problem = problemOf(model);
  const { signature, actions, discount } = problem;
  const stepper = new Stepper(problem, () => undefined);
  const variables = [...signature.variables.keys()];
  const strides = stridesOf(signature.space.sizes, variables);
  const rows = allStates(model).map((state): Row => {
    const indices = signature.space.encode(state);
    const { evaluator } = stepper;
    evaluator.load(indices);
    const row: Row = { reward: stepper.sum(problem.stateReward), targets: [], chances: [] };
    if (problem.terminal && evaluator.holds(problem.terminal)) return row;
    row.reward += stepper.sum(problem.sharedReward);
    const allowed = actions.filter((action) => stepper.allows(action));
    const named = rule(state);
    const chosen = allowed.filter(({ name }) => name === named);
    const taken: Action[] = chosen.length > 0 ? chosen : allowed;
    for (const action of taken) {
      row.reward += stepper.reward(action) / taken.length;
      const nextOf = (variable: number): number =>
        action.effects.has(variable)
          ? evaluator.slots[signature.outcomeSlot(variable)]
          : indices[variable];
      stepper.forEachCase(action, [...action.effects.keys()], (chance) => {
        row.targets.push(variables.reduce((index, at) => index + strides[at] * nextOf(at), 0));
        row.chances.push(chance / taken.length);
      });
    }
    return row;
  });

  const values = new Float64Array(rows.length);
  for (let change = Infinity, sweep = 0; change > 1e-10 && sweep < 20_000; sweep++) {
    change = 0;
    rows.forEach(({ reward, targets, chances }, state) => {
      let value = reward;
      for (let i = 0; i < targets.length; i++) value += discount * chances[i] * values[targets[i]];
      change = Math.max(change, Math.abs(value - values[state]));
      values[state] = value;
    });
  }
  return values;
}
