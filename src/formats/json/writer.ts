import { FormulaBuilder } from '../../model/formula-builder.js';
import { checkModel, type Model } from '../../model/model.js';
import {
  type ActionParts,
  type Clause,
  clausesOf,
  type Effects,
  type ModelParts,
} from '../../model/parts.js';
import { kindOf, type Variable } from '../../model/variable.js';
import { FormulaWriter } from './formula-writer.js';
import { type Json, layOut, objectOf } from './layout.js';
import { commonest } from './part-names.js';

/** The text of a JSON model file that reads back as the same model. */
export function modelToJson(model: Model): string {
  checkModel(model);
  const parts = model.parts.dynamics.size > 0 ? model.parts : withCommonDynamics(model.parts);
  const { signature } = parts;
  const formulas = new FormulaWriter(
    signature,
    parts.definitions,
    clausesOf(parts).map(({ formula }) => formula),
  );
  const number = (clause?: Clause): Json | undefined => clause && formulas.write(clause.formula);
  const truth = (clause?: Clause): Json | undefined =>
    clause && formulas.write(clause.formula, true);
  const effects = (clauses: Iterable<readonly [number, Clause]>): Json | undefined =>
    section(clauses, ([target, { formula }]) => {
      const variable = signature.targets[target];
      return [variable.name, formulas.write(formula, kindOf(variable) === 'boolean')];
    });
  const action = (given: ActionParts): Json =>
    objectOf({
      description: given.description,
      when: truth(given.when),
      effects: effects(given.effects),
      reward: number(given.reward),
      cost: number(given.cost),
    });

  const rest = {
    dynamics: effects(parts.dynamics),
    actions: section(parts.actions, (given) => [given.name, action(given)]),
    reward: number(parts.reward),
    goals: section(parts.goals, ({ name, weight, reward }) => [
      name,
      objectOf({ weight, reward: number(reward) }),
    ]),
    terminal: truth(parts.terminal),
    initial: effects(parts.initial?.entries() ?? []),
    discount: parts.discount,
    horizon: parts.horizon,
    epsilon: parts.epsilon,
  };
  return layOut(
    objectOf({
      name: parts.name,
      description: parts.description,
      variables: section(signature.variables, declaration),
      draws: section(signature.draws, declaration),
      define: section(formulas.definitions(), (member) => member),
      ...rest,
    }),
  );
}

/** An object with a member for each item, or nothing if there are none. */
function section<T>(
  items: Iterable<T>,
  member: (item: T) => readonly [string, Json],
): Json | undefined {
  const members = new Map(Array.from(items, member));
  return members.size > 0 ? members : undefined;
}

function declaration(variable: Variable): readonly [string, Json] {
  const { name, values } = variable;
  if (kindOf(variable) === 'boolean') return [name, 'boolean'];
  const min = Number(values[0]);
  const isRange =
    values.length > 2 &&
    values.every((value, at) => Number.isSafeInteger(value) && value === min + at);
  return [name, isRange ? objectOf({ min, max: values.at(-1) }) : values];
}

/** Moves each effect that most actions have into `dynamics`. */
function withCommonDynamics(parts: ModelParts): ModelParts {
  const { signature, actions } = parts;
  const builder = new FormulaBuilder(signature);
  const dynamics = new Map<number, Clause>();
  for (const target of signature.targets.keys()) {
    const [formula, count] = commonest(actions.map(({ effects }) => effects.get(target)?.formula));
    if (formula && count > 1 && count > actions.length / 2) dynamics.set(target, { formula });
  }
  const exceptions = (effects: Effects): Effects => {
    const own = new Map(effects);
    for (const [target, { formula }] of dynamics) {
      if (own.get(target)?.formula === formula) own.delete(target);
      else if (!own.has(target) && !signature.isDraw(target)) {
        own.set(target, { formula: builder.read(target) });
      }
    }
    return own;
  };
  return {
    ...parts,
    dynamics,
    actions: actions.map((action) => ({ ...action, effects: exceptions(action.effects) })),
  };
}
