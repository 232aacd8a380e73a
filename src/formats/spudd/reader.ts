import { FormulaBuilder, isNumber } from '../../model/formula-builder.js';
import type { Model } from '../../model/model.js';
import type { ActionParts, Clause, ModelParts } from '../../model/parts.js';
import { outcomesRead } from '../../model/step.js';
import { buildModel } from '../../problem/validation/build-model.js';
import { locate } from '../../support/errors.js';
import { Mistakes } from '../../support/mistakes.js';
import type { Source } from '../../support/source.js';
import { withinStack } from '../checks.js';
import { parseSpudd, SECTIONS, type SpuddAction, type SpuddFile } from './parser.js';
import { startOf } from './start.js';
import { Transitions } from './transitions.js';
import { TreeFormulas } from './tree-formulas.js';

export const SPUDD_OPENING = new RegExp(`^(?:\\(|(?:${SECTIONS.join('|')})\\s)`);

export function readSpuddModel(source: Source): Model {
  const where = { file: source.file };
  return Mistakes.collect((mistakes) => {
    const parts = withinStack(where, () => partsOf(parseSpudd(source, mistakes), mistakes));
    // Nothing marks the end of a file, so this is the one sign of a cut between two sections.
    const warning = 'There is no "reward", so it counts as 0. Is the file cut short?';
    return buildModel({ ...parts, ...where }, parts.reward ? [] : [locate(warning, where)]);
  });
}

/** Without the trees that have a mistake, so that the numbers in the rest can still be checked. */
function partsOf(file: SpuddFile, mistakes: Mistakes): ModelParts {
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
    actions: [...file.actions.values()].map((action) =>
      actionOf(action, formulas, transitions, mistakes),
    ),
    reward:
      reward &&
      mistakes.attempt(() => ({
        formula: formulas.of(reward.tree, 'reward'),
        origin: reward.origin,
      })),
    goals: [],
    initial:
      init && mistakes.attempt(() => startOf(builder, formulas.of(init.tree, 'init'), init.origin)),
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
