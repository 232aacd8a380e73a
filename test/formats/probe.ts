import { parseModel } from '../../src/formats/parse-model.js';
import { ModelError } from '../../src/support/errors.js';
import { Evaluator } from '../../src/model/evaluator.js';
import type { Model } from '../../src/model/model.js';
import type { State } from '../../src/model/variable.js';

/** A JSON model with one action that does nothing, unless it has its own. */
export function modelOf(definition: object): Model {
  return parseModel(JSON.stringify({ actions: { act: {} }, ...definition }));
}

export function errorOf(read: () => unknown): ModelError {
  try {
    read();
  } catch (error) {
    if (error instanceof ModelError) return error;
    throw error;
  }
  throw new Error('Expected a ModelError.');
}

/** Evaluates a model's formulas in one state. Variables left out have their first value. */
export function probe(model: Model, state: State = {}, outcomes: State = {}) {
  const { signature, actions, dynamics, reward, goals, initial } = model.parts;
  const evaluator = new Evaluator(signature);
  const targetOf = (name: string) => signature.targets.findIndex((target) => target.name === name);
  const set = (slot: number, value: State[string]) => {
    const index = signature.variableAt(slot).values.indexOf(value);
    if (index < 0) throw new Error(`${value} is not a value of ${signature.nameOf(slot)}.`);
    evaluator.set(slot, index);
  };
  for (const [name, value] of Object.entries(state)) set(targetOf(name), value);
  for (const [name, value] of Object.entries(outcomes)) {
    set(signature.outcomeSlot(targetOf(name)), value);
  }
  type Clause = typeof reward;
  const value = (clause: Clause) => (clause ? evaluator.value(clause.formula) : 0);
  const rounded = (number: number) => Number(number.toFixed(12)) + 0;
  const lottery = (clause: Clause, target: number) => {
    const { values } = signature.targets[target];
    if (!clause) return { [String(values[evaluator.slots[target]])]: 1 };
    const slot = signature.outcomeSlot(target);
    const { indices, probabilities } = evaluator.lottery(clause.formula, slot);
    return Object.fromEntries(
      Array.from(indices, (index, at) => [String(values[index]), rounded(probabilities[at])]),
    );
  };
  return {
    reward: rounded(
      goals.reduce((sum, goal) => sum + goal.weight * value(goal.reward), value(reward)),
    ),
    cost: (action = 0) => rounded(value(actions[action].cost) - value(actions[action].reward)),
    next(name: string, action = 0) {
      const target = targetOf(name);
      return lottery(actions[action].effects.get(target) ?? dynamics.get(target), target);
    },
    start: (name: string) => lottery(initial![targetOf(name)], targetOf(name)),
  };
}

export function statesOf(model: Model): State[] {
  return model.variables.reduce<State[]>(
    (states, { name, values }) =>
      states.flatMap((state) => values.map((value) => ({ ...state, [name]: value }))),
    [{}],
  );
}

/** Rewards, costs and transitions in every state, for models whose effects read only the state. */
export function behaviourOf(model: Model) {
  return statesOf(model).map((state) => {
    const here = probe(model, state);
    return {
      state,
      reward: here.reward,
      start: model.parts.initial && model.variables.map(({ name }) => here.start(name)),
      actions: model.actions.map((name, action) => ({
        name,
        cost: here.cost(action),
        next: model.variables.map((variable) => here.next(variable.name, action)),
      })),
    };
  });
}
