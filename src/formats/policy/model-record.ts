// The model inside an anytime policy. A model file cannot stand in: it has no place for invariants or
// for RDDL's names of actions, and reading one would check all its numbers again.
import { type Formula, slotsOf } from '../../model/formula.js';
import type { ActionParts, Clause, Effects, ModelParts } from '../../model/parts.js';
import { Signature } from '../../model/signature.js';
import type { Variable } from '../../model/variable.js';
import { LIMITS } from '../../support/limits.js';
import { ensure, isIndex, isObject, listOf } from './damage.js';
import { FormulaList, readFormulas } from './formula-record.js';
import { areDistinct, readDeclaredAction, readVariables } from './header.js';
import type { JsonObject } from './layout.js';

export function modelRecord(parts: ModelParts): JsonObject {
  const { signature } = parts;
  const list = new FormulaList();
  const clause = (given?: Clause): JsonObject | undefined =>
    given && { formula: list.add(given.formula), mayFail: given.mayFail };
  const effects = (given: Effects): JsonObject[] =>
    Array.from(given, ([target, effect]) => ({ target, ...clause(effect) }));
  return {
    draws: signature.draws.map(variableRecord),
    choices: signature.choices.map(variableRecord),
    stepCount: signature.stepSlot && signature.sizes[signature.stepSlot],
    labels: signature.labels,
    dynamics: effects(parts.dynamics),
    actions: parts.actions.map((action) => ({
      name: action.name,
      choices: action.choices?.map((choice) => ({ ...variableRecord(choice), slot: choice.slot })),
      defaults: action.defaults,
      when: clause(action.when),
      effects: effects(action.effects),
      reward: clause(action.reward),
      cost: clause(action.cost),
    })),
    reward: clause(parts.reward),
    goals: parts.goals.map(({ name, weight, reward }) => ({ name, weight, ...clause(reward) })),
    terminal: clause(parts.terminal),
    finalReward: clause(parts.finalReward),
    invariants: parts.invariants?.map(clause),
    initial: parts.initial?.map(clause),
    formulas: list.records,
  };
}

function variableRecord({ name, values }: Variable): JsonObject {
  return { name, values };
}

/** Checks the structure, and not the numbers: those were checked when the model was read. Throws `Damage`. */
export function readModel(record: unknown, variables: readonly Variable[]): ModelParts {
  ensure(isObject(record), '"model" is not an object');
  const signature = readSignature(record, variables);
  const reader = new ClauseReader(record.formulas, signature);
  const ofState = (given: unknown, what: string): Clause =>
    reader.number(given, what, (slot) => slot < variables.length || slot === signature.stepSlot);
  const optional = (key: string): Clause | undefined =>
    record[key] === undefined ? undefined : ofState(record[key], `"${key}"`);
  const optionalList = (key: string): readonly unknown[] | undefined =>
    record[key] === undefined ? undefined : listOf(record[key], `"${key}"`);

  const actions = listOf(record.actions, '"actions"').map((action) =>
    readAction(action, signature, reader),
  );
  ensure(
    actions.length > 0 && areDistinct(actions.map(({ name }) => name)),
    '"actions" is not a list of actions with distinct names',
  );
  const initial = optionalList('initial')?.map((given) =>
    reader.effect(given, 'a start', (slot) => slot < variables.length),
  );
  ensure(!initial || initial.length === variables.length, '"initial" is not one for each variable');
  return {
    signature,
    definitions: new Map(),
    dynamics: reader.effects(record.dynamics, '"dynamics"'),
    actions,
    reward: optional('reward'),
    goals: listOf(record.goals, '"goals"').map((goal) => {
      ensure(
        isObject(goal) && typeof goal.name === 'string' && Number.isFinite(goal.weight),
        'a goal has no name or no weight',
      );
      return { name: goal.name, weight: goal.weight as number, reward: ofState(goal, 'a goal') };
    }),
    terminal: optional('terminal'),
    finalReward: optional('finalReward'),
    invariants: optionalList('invariants')?.map((given) => ofState(given, 'an invariant')),
    initial,
  };
}

function readSignature(record: JsonObject, variables: readonly Variable[]): Signature {
  const { stepCount } = record;
  const labels = listOf(record.labels, '"labels"');
  ensure(
    labels.every((label) => typeof label === 'string'),
    'a label is not text',
  );
  ensure(
    stepCount === undefined || (isIndex(stepCount, LIMITS.domainSize + 1) && stepCount > 0),
    '"stepCount" is not a number of steps',
  );
  const draws = readVariables(record.draws, '"draws"');
  ensure(variables.length + draws.length <= LIMITS.variables, 'it has too many variables');
  const choices = readVariables(record.choices, '"choices"');
  const signature = new Signature(variables, draws, { stepCount, choices, labels });
  ensure(
    signature.labels.length === labels.length &&
      labels.every((label, code) => signature.labels[code] === label),
    '"labels" does not fit the variables',
  );
  return signature;
}

function readAction(record: unknown, signature: Signature, reader: ClauseReader): ActionParts {
  const schema = readDeclaredAction(record);
  const given = record as JsonObject;
  const what = `action "${schema.name}"`;
  const choices = schema.choices?.map((choice, at) => {
    const { slot } = (given.choices as JsonObject[])[at];
    ensure(
      isIndex(slot, signature.sizes.length) && slot >= signature.choiceSlot(0),
      `a choice of ${what} has no slot`,
    );
    const values = new Set(signature.variableAt(slot).values);
    ensure(
      choice.values.every((value) => values.has(value)),
      `a choice of ${what} has a value that its slot lacks`,
    );
    return { ...choice, slot };
  });
  ensure(
    areDistinct(choices?.map(({ slot }) => slot) ?? []),
    `two choices of ${what} share a slot`,
  );
  const optional = (key: string, mayRead?: MayRead): Clause | undefined =>
    given[key] === undefined
      ? undefined
      : reader.number(given[key], `"${key}" of ${what}`, mayRead);
  return {
    ...schema,
    choices,
    when: optional('when', (slot) => signature.targetOf(slot) < 0),
    effects: reader.effects(given.effects, `"effects" of ${what}`),
    reward: optional('reward'),
    cost: optional('cost'),
  };
}

type MayRead = (slot: number) => boolean;

class ClauseReader {
  private readonly formulas: readonly Formula[];
  private readonly random: ReadonlySet<Formula>;

  constructor(
    records: unknown,
    private readonly signature: Signature,
  ) {
    ({ formulas: this.formulas, random: this.random } = readFormulas(records, signature));
  }

  /** One that ends in no chance. */
  number(record: unknown, what: string, mayRead?: MayRead): Clause {
    const clause = this.effect(record, what, mayRead);
    ensure(!this.random.has(clause.formula), `${what} ends in a chance`);
    return clause;
  }

  effect(record: unknown, what: string, mayRead?: MayRead): Clause {
    ensure(
      isObject(record) && isIndex(record.formula, this.formulas.length),
      `${what} has no formula`,
    );
    ensure((record.mayFail ?? true) === true, `"mayFail" of ${what} is not true`);
    const formula = this.formulas[record.formula];
    ensure(!mayRead || slotsOf(formula).every(mayRead), `${what} reads what it cannot know`);
    return record.mayFail ? { formula, mayFail: true } : { formula };
  }

  effects(record: unknown, what: string): Effects {
    const list = listOf(record, what);
    const effects = new Map(
      list.map((effect) => {
        ensure(
          isObject(effect) && isIndex(effect.target, this.signature.targets.length),
          `an effect in ${what} has no target`,
        );
        return [effect.target, this.effect(effect, `an effect in ${what}`)];
      }),
    );
    ensure(effects.size === list.length, `two effects in ${what} have the same target`);
    return effects;
  }
}
