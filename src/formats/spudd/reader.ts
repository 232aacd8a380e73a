import { FormulaBuilder, isNumber } from '../../model/formula-builder.js';
import type { Model } from '../../model/model.js';
import type { ActionParts, Clause, ModelParts } from '../../model/parts.js';
import { outcomesRead } from '../../model/step.js';
import { buildModel, type HorizonOption } from '../../problem/validation/build-model.js';
import { locate, ModelError } from '../../support/errors.js';
import { Mistakes } from '../../support/mistakes.js';
import type { Source } from '../../support/source.js';
import { checkSetting, withinStack } from '../checks.js';
import {
  parseSpudd,
  type PlacedTree,
  SECTIONS,
  type SpuddAction,
  type SpuddFile,
} from './parser.js';
import { startOf } from './start.js';
import { Transitions } from './transitions.js';
import { TreeFormulas } from './tree-formulas.js';

export const SPUDD_OPENING = new RegExp(`^(?:\\(|(?:${SECTIONS.join('|')})\\s)`);

const FINAL_REWARD_WARNING =
  'As in SPUDD, "horizon" also pays the reward of the state after the last step, so one more ' +
  'reward counts than there are steps. To leave that one out, write the reward as a negative "cost".';

export function readSpuddModel(source: Source, options: HorizonOption = {}): Model {
  const where = { file: source.file };
  return Mistakes.collect((mistakes) => {
    const file = withinStack(where, () => parseSpudd(source, mistakes));
    const parts = withinStack(where, () => partsOf(file, mistakes));
    const warnings: string[] = [];
    // Nothing marks the end of a file, so this is the one sign of a cut between two sections.
    if (!parts.reward)
      warnings.push(
        locate('There is no "reward", so it counts as 0. Is the file cut short?', where),
      );
    if (parts.finalReward && parts.discount !== 0)
      warnings.push(locate(FINAL_REWARD_WARNING, file.horizonOrigin!));
    return buildModel({ ...parts, ...where }, warnings, undefined, options);
  });
}

/** Without the trees that have a mistake, so that the numbers in the rest can still be checked. */
function partsOf(file: SpuddFile, mistakes: Mistakes): ModelParts {
  const { declarations, init, discount } = file;
  const { signature } = declarations;
  const builder = new FormulaBuilder(signature);
  const formulas = new TreeFormulas(builder, declarations);
  const transitions = signature.variables.map(
    (_, variable) => new Transitions(formulas, variable, file.isUnnormalised ?? false),
  );
  const actions = [...file.actions.values()].map((action) =>
    actionOf(action, formulas, transitions, mistakes),
  );
  const reward = mistakes.attempt(
    () =>
      file.reward && {
        formula: formulas.of(file.reward.tree, 'reward'),
        origin: file.reward.origin,
      },
  );
  return {
    signature,
    definitions: new Map(),
    dynamics: new Map(),
    actions,
    reward,
    // SPUDD makes `horizon` backups from the reward, not from zero.
    finalReward: file.horizon && reward && !isNumber(reward.formula, 0) ? reward : undefined,
    goals: [],
    initial:
      init && mistakes.attempt(() => startOf(builder, formulas.of(init.tree, 'init'), init.origin)),
    discount: discount && mistakes.attempt(() => discountOf(discount, formulas)),
    discountOrigin: discount?.origin,
    horizon: file.horizon,
    epsilon: file.tolerance,
  };
}

function discountOf({ tree, origin }: PlacedTree, formulas: TreeFormulas): number {
  const formula = formulas.of(tree, 'discount');
  if (formula.kind === 'constant') return checkSetting('discount', formula.value, origin);
  throw new ModelError(
    'This discount depends on the state. Expected one number for all states.',
    origin,
  );
}

function actionOf(
  action: SpuddAction,
  formulas: TreeFormulas,
  transitions: readonly Transitions[],
  mistakes: Mistakes,
): ActionParts {
  const { builder } = formulas;
  const effects = new Map<number, Clause>();
  let { isIncomplete } = action;
  for (const [variable, { tree, origin }] of action.transitions) {
    const formula = mistakes.attempt(() => transitions[variable].effect(tree));
    if (!formula) isIncomplete = true;
    else if (formula !== builder.read(variable)) effects.set(variable, { formula, origin });
  }
  // What reads a next value cannot be judged without all the others.
  for (const [variable, { formula }] of isIncomplete ? effects : []) {
    if (outcomesRead(builder.signature, formula).length > 0) effects.delete(variable);
  }
  const costOfTree = mistakes.attempt(() => action.cost && formulas.of(action.cost.tree, 'cost'));
  const cost = builder.binary('+', [
    builder.number(action.constantCost),
    costOfTree ?? builder.number(0),
  ]);
  const { origin } = action.cost ?? action;
  return {
    name: action.name,
    effects,
    cost: isNumber(cost, 0) ? undefined : { formula: cost, origin },
    origin: action.origin,
  };
}
