import { outcomesRead, startOrder, type Step, stepOf } from '../model/dependencies.js';
import { ModelError } from '../model/errors.js';
import { FormulaBuilder } from '../model/formula-builder.js';
import type { Formula } from '../model/formula.js';
import type { Model, ModelParts } from '../model/model.js';
import type { Signature } from '../model/signature.js';
import type { Origin } from '../model/source.js';
import type { PlanOptions } from './options.js';

/** One summand of a reward. Keeping them apart keeps the graphs and tables of each small. */
export interface Term {
  readonly weight: number;
  readonly formula: Formula;
}

export interface Action extends Step {
  readonly name: string;
  readonly when?: Formula;
  /** Reward minus cost, without the problem's `sharedReward`. Terms may read outcomes. */
  readonly reward: readonly Term[];
  readonly origin?: Origin;
}

/** A model and the options that change its meaning, in the form that strategies compile. */
export interface Problem {
  readonly file?: string;
  readonly signature: Signature;
  readonly formulas: FormulaBuilder;
  readonly actions: readonly Action[];
  /** Paid in every state. */
  readonly stateReward: readonly Term[];
  /** Paid by every action, and so not in a terminal state. */
  readonly sharedReward: readonly Term[];
  readonly terminal?: Formula;
  /** By state variable, each after those that it reads. */
  readonly start?: ReadonlyMap<number, Formula>;
  readonly discount: number;
  readonly horizon?: number;
  readonly epsilon: number;
}

/** Splitting sums stops here, so that shared definitions cannot multiply the terms. */
const MOST_SPLITS = 10_000;

export function problemOf(model: Model, options: PlanOptions = {}): Problem {
  const { parts } = model;
  const { signature, initial } = parts;
  const { discount = model.discount, horizon = model.horizon, epsilon = model.epsilon } = options;
  if (discount === 1 && horizon === undefined && !parts.terminal) {
    throw new ModelError(
      'A discount of 1 needs a horizon or terminal states, or the rewards add up without end. ' +
        'Give a horizon, or a discount below 1.',
      (options.discount === undefined && parts.discountOrigin) || { file: parts.file },
    );
  }
  const formulas = new FormulaBuilder(signature);
  const { actions, sharedReward } = actionsOf(parts, formulas);
  const stateReward = termsOf(formulas, [
    { weight: 1, formula: parts.reward?.formula },
    ...parts.goals.map(({ weight, reward }) => ({ weight, formula: reward.formula })),
  ]);
  const start =
    initial && new Map(startOrder(signature, initial).map((at) => [at, initial[at].formula]));
  const terminal = parts.terminal?.formula;
  return {
    ...{ file: parts.file, signature, formulas, actions, stateReward, sharedReward, terminal },
    ...{ start, discount, horizon, epsilon },
  };
}

/** The targets whose outcomes decide a formula's value under an action, parents first. */
export function ancestorsOf(signature: Signature, step: Step, formula: Formula): number[] {
  const found = new Set(outcomesRead(signature, formula));
  if (found.size === 0) return [];
  for (const target of found) {
    const effect = step.effects.get(target)!.formula;
    for (const parent of outcomesRead(signature, effect)) found.add(parent);
  }
  return [...step.effects.keys()].filter((target) => found.has(target));
}

/** The error for a planned state that is not terminal and allows no action. */
export function deadEndError(problem: Problem, state: ArrayLike<number>): ModelError {
  return new ModelError(
    `No action is allowed in the state ${problem.signature.space.describe(state)}. Widen an ` +
      `action's "when", add an action that waits, or make the state terminal.`,
    problem.actions[0].origin ?? { file: problem.file },
  );
}

function actionsOf(
  parts: ModelParts,
  formulas: FormulaBuilder,
): Pick<Problem, 'actions' | 'sharedReward'> {
  const rewards = parts.actions.map(({ reward, cost }) =>
    termsOf(formulas, [
      { weight: 1, formula: reward?.formula },
      { weight: -1, formula: cost?.formula },
    ]),
  );
  const shared = new Map(rewards[0].map(({ formula, weight }) => [formula, weight]));
  for (const terms of rewards) {
    const own = new Map(terms.map(({ formula, weight }) => [formula, weight]));
    for (const [formula, weight] of shared) if (own.get(formula) !== weight) shared.delete(formula);
  }
  for (const formula of shared.keys()) {
    if (outcomesRead(parts.signature, formula).length > 0) shared.delete(formula);
  }
  const actions = parts.actions.map((action, index) => ({
    ...stepOf(parts, action, (variable) => formulas.read(variable)),
    name: action.name,
    when: action.when?.formula,
    reward: rewards[index].filter(({ formula }) => !shared.has(formula)),
    origin: action.when?.origin ?? action.origin,
  }));
  return { actions, sharedReward: rewards[0].filter(({ formula }) => shared.has(formula)) };
}

function termsOf(
  formulas: FormulaBuilder,
  summands: readonly { weight: number; formula?: Formula }[],
): Term[] {
  const weights = new Map<Formula, number>();
  let splits = 0;
  const gather = (formula: Formula, weight: number): void => {
    const operands = formula.kind === 'binary' && splits++ < MOST_SPLITS ? formula.operands : [];
    const operator = 'operator' in formula && operands.length > 0 ? formula.operator : undefined;
    const factor = operands.length === 2 ? operands.findIndex((f) => f.kind === 'constant') : -1;
    if (formula.kind === 'unary' && formula.operator === 'negate') gather(formula.operand, -weight);
    else if (operator === '+') for (const operand of operands) gather(operand, weight);
    else if (operator === '*' && factor >= 0) {
      gather(operands[1 - factor], weight * valueOf(operands[factor]));
    } else {
      const key = formula.kind === 'constant' ? formulas.number(1) : formula;
      weights.set(key, (weights.get(key) ?? 0) + weight * valueOf(formula));
    }
  };
  for (const { formula, weight } of summands) if (formula) gather(formula, weight);
  return [...weights]
    .map(([formula, weight]) => ({ formula, weight }))
    .filter(({ weight }) => weight !== 0);
}

/** A constant's value, and 1 for any other formula. */
function valueOf(formula: Formula): number {
  return formula.kind === 'constant' ? formula.value : 1;
}
