import { FormulaBuilder } from '../../model/formula-builder.js';
import { lastSlotOf } from '../../model/formula.js';
import { checkModel, type Model } from '../../model/model.js';
import {
  type ActionParts,
  type Clause,
  clausesOf,
  type Effects,
  type ModelParts,
} from '../../model/parts.js';
import { kindOf, type Variable } from '../../model/variable.js';
import { commonest } from './cases.js';
import { FormulaWriter } from './formula-writer.js';
import { type Json, layOut, objectOf } from './layout.js';

/** Evenly spaced values that skip numbers are listed if they are no more than this. */
const LONGEST_LIST = 10;

/**
 * The text of a JSON model file that reads back as the same model. Parameters are filled in, and
 * families and aggregates spelt out; choices and distributions stay what they are.
 */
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
      choose: section(given.choices ?? [], declaration),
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
    finalReward: number(parts.finalReward),
    initial: effects(parts.initial?.entries() ?? []),
    objective: parts.objective,
    discount: parts.discount,
    horizon: parts.horizon,
    epsilon: parts.epsilon,
  };
  return layOut(
    objectOf({
      name: parts.name,
      description: parts.description,
      parameters: labelList(formulas.labels.others, parts),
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
  const step = Number(values[1]) - min;
  const isRange =
    step > 0 &&
    values.length > (step === 1 ? 2 : LONGEST_LIST) &&
    values.every((value, at) => Number.isSafeInteger(value) && value === min + at * step);
  if (!isRange) return [name, values];
  return [name, objectOf({ min, max: values.at(-1), step: step === 1 ? undefined : step })];
}

/** A parameter that declares labels. Its name is no part of any other, where it would be read. */
function labelList(labels: ReadonlySet<string>, parts: ModelParts): Json | undefined {
  if (labels.size === 0) return undefined;
  const { signature, goals, definitions } = parts;
  const named = [...signature.targets, ...signature.choices, ...goals];
  const taken = [...named.map(({ name }) => name), ...definitions.keys(), ...signature.labels];
  let name = 'labels';
  while (taken.some((other) => other.includes(name))) name += '_';
  return objectOf({ [name]: [...labels] });
}

/** Moves each effect that most actions have into `dynamics`. */
function withCommonDynamics(parts: ModelParts): ModelParts {
  const { signature, actions } = parts;
  const builder = new FormulaBuilder(signature);
  const dynamics = new Map<number, Clause>();
  for (const target of signature.targets.keys()) {
    const [formula, count] = commonest(actions.map(({ effects }) => effects.get(target)?.formula));
    const isCommon = formula && count > 1 && count > actions.length / 2;
    // The other actions may lack a choice that it reads.
    if (isCommon && lastSlotOf(formula) < signature.choiceSlot(0))
      dynamics.set(target, { formula });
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
