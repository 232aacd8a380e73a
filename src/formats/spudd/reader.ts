import { locate } from '../../model/errors.js';
import { FormulaBuilder, isNumber } from '../../model/formula-builder.js';
import type { ActionParts, Clause, Model, ModelParts } from '../../model/model.js';
import type { Source } from '../../model/source.js';
import { buildModel } from '../../planning/build-model.js';
import { withinStack } from '../checks.js';
import { parseSpudd, SECTIONS, type SpuddAction, type SpuddFile } from './parser.js';
import { startOf } from './start.js';
import { Transitions } from './transitions.js';
import { TreeFormulas } from './tree-formulas.js';

export const SPUDD_OPENING = new RegExp(`^(?:\\(|(?:${SECTIONS.join('|')})\\s)`);

export function readSpuddModel(source: Source): Model {
  const where = { file: source.file };
  const parts = withinStack(where, () => partsOf(parseSpudd(source)));
  // Nothing marks the end of a file, so this is the one sign of a cut between two sections.
  const warning = 'There is no "reward", so it counts as 0. Is the file cut short?';
  return buildModel({ ...parts, ...where }, parts.reward ? [] : [locate(warning, where)]);
}

function partsOf(file: SpuddFile): ModelParts {
  const { declarations, init, reward } = file;
  const { signature } = declarations;
  const builder = new FormulaBuilder(signature);
  const formulas = new TreeFormulas(builder, declarations);
  const transitions = signature.variables.map(
    (_, variable) => new Transitions(formulas, variable, file.isUnnormalised ?? false),
  );
  return {
    signature,
    definitions: new Map(),
    dynamics: new Map(),
    actions: [...file.actions.values()].map((action) => actionOf(action, formulas, transitions)),
    reward: reward && { formula: formulas.of(reward.tree, 'reward'), origin: reward.origin },
    goals: [],
    initial: init && startOf(builder, formulas.of(init.tree, 'init'), init.origin),
    discount: file.discount,
    discountOrigin: file.discountOrigin,
    horizon: file.horizon,
    epsilon: file.tolerance,
  };
}

function actionOf(
  action: SpuddAction,
  formulas: TreeFormulas,
  transitions: readonly Transitions[],
): ActionParts {
  const { builder } = formulas;
  const effects = new Map<number, Clause>();
  for (const [variable, { tree, origin }] of action.transitions) {
    const formula = transitions[variable].effect(tree);
    if (formula !== builder.read(variable)) effects.set(variable, { formula, origin });
  }
  const cost = builder.binary('+', [
    builder.number(action.constantCost),
    action.cost ? formulas.of(action.cost.tree, 'cost') : builder.number(0),
  ]);
  const { origin } = action.cost ?? action;
  return {
    name: action.name,
    effects,
    cost: isNumber(cost, 0) ? undefined : { formula: cost, origin },
    origin: action.origin,
  };
}
