// Warnings about models that are valid, but probably do not mean what their author did.
import { Evaluator } from '../../model/evaluator.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import { type Formula, lastSlotOf, slotsOf } from '../../model/formula.js';
import { DEFAULT_DISCOUNT, type Model } from '../../model/model.js';
import type { ModelParts } from '../../model/parts.js';
import { replacement } from '../../model/substitution.js';
import { locate } from '../../support/errors.js';
import { counted } from '../../support/numbers.js';
import { nanWarnings } from './nan-warnings.js';
import { satisfiable } from './satisfiable.js';

/** Outcomes of effects to go through, for all variables together: some hundredths of a second. */
const MOST_WORK = 2e5;
/** Of each variable. A clock has one. */
const MOST_LAST_MOVES = 8;

/** A change of a slot's value that only the last step of the horizon can make. */
interface LastMove {
  readonly slot: number;
  readonly from: Formula;
  readonly to: Formula;
  /** As in `t=10`. */
  readonly arrival: string;
}

export function trapWarnings(parts: ModelParts, allStates: boolean = false): string[] {
  const { horizon, discount, file } = parts;
  const nans = nanWarnings(allStates ? { ...parts, initial: undefined } : parts);
  if (horizon === undefined) return nans;
  const noDiscount =
    `There is a horizon but no discount, and the default is ${DEFAULT_DISCOUNT}. For the plain sum ` +
    'of the rewards, give a discount of 1.';
  const cutOff = cutOffWarning(parts, horizon);
  return [
    ...(discount === undefined ? [locate(noDiscount, { file })] : []),
    ...(cutOff ? [cutOff] : []),
    ...nans,
  ];
}

/** A model's warnings, where options replace its discount or its horizon, or ask for all states. */
export function warningsWith(
  { parts, warnings }: Model,
  {
    discount = parts.discount,
    horizon = parts.horizon,
    allStates = false,
  }: Pick<ModelParts, 'discount' | 'horizon'> & { readonly allStates?: boolean } = {},
): readonly string[] {
  if (discount === parts.discount && horizon === parts.horizon && !allStates) return warnings;
  const own = trapWarnings(parts);
  return [
    ...warnings.filter((warning) => !own.includes(warning)),
    ...trapWarnings({ ...parts, discount, horizon }, allStates),
  ];
}

/** A state pays when a step is taken from it, so one that the last step leads to pays nothing. */
function cutOffWarning(parts: ModelParts, horizon: number): string | undefined {
  const { signature, terminal, finalReward } = parts;
  const rewards = [
    ...(parts.reward ? [parts.reward] : []),
    ...parts.goals.flatMap(({ weight, reward }) => (weight === 0 ? [] : reward)),
  ];
  if (!terminal || finalReward || rewards.length === 0) return undefined;
  const builder = new FormulaBuilder(signature);
  const isRewarded = builder.binary(
    '||',
    rewards.map(({ formula }) => formula),
  );
  const paysOnEnding = builder.binary('&&', [terminal.formula, isRewarded]);
  const canHold = satisfiable(signature);
  for (const { slot, from, to, arrival } of lastMoves(parts, horizon, builder)) {
    const [before, after] = [from, to].map((value) =>
      replacement(builder, new Map([[slot, value]]))(paysOnEnding),
    );
    if (before === after) continue;
    if (!canHold(builder.binary('&&', [after, builder.unary('!', before)]))) continue;
    return locate(
      `The reward of a terminal state with ${arrival} is never paid: getting there takes ` +
        `${counted(horizon, 'step')}, and the horizon cuts off what comes after. Make it a ` +
        `"finalReward", or the horizon ${horizon + 1}.`,
      rewards[0].origin ?? { file: parts.file },
    );
  }
  return undefined;
}

/** Of the step, and of each variable in `terminal` that moves by itself alone, as a clock does. */
function* lastMoves(
  parts: ModelParts,
  horizon: number,
  builder: FormulaBuilder,
): Generator<LastMove> {
  const { signature, terminal, actions, dynamics } = parts;
  const evaluator = new Evaluator(signature);
  let work = 0;
  for (const slot of slotsOf(terminal!.formula)) {
    if (slot === signature.stepSlot) {
      const [from, to] = [builder.number(horizon - 1), builder.number(horizon)];
      yield { slot, from, to, arrival: `step=${horizon}` };
      continue;
    }
    if (signature.sizes[slot] <= horizon || (work += actions.length) > MOST_WORK) continue;
    const effects = [
      ...new Set(actions.flatMap((action) => action.effects.get(slot) ?? dynamics.get(slot) ?? [])),
    ].map(({ formula }) => formula);
    if (effects.some((effect) => slotsOf(effect).some((read) => read !== slot))) continue;

    // A breadth-first search over the values. It ignores `when`, which can only delay an arrival.
    const start = parts.initial?.[slot].formula;
    if (start && lastSlotOf(start) >= 0) continue;
    // Without a start, a clock is taken to run from its first value.
    const seen = new Set(start ? evaluator.lottery(start, slot).indices : [0]);
    let layer = [...seen].map((index) => [index, index]);
    for (let step = 0; step < horizon && layer.length > 0; step++) {
      layer = layer.flatMap(([, from]) => {
        if (work > MOST_WORK) return [];
        evaluator.set(slot, from);
        const successors = effects.flatMap(
          (effect) => evaluator.lottery(effect, signature.outcomeSlot(slot)).indices,
        );
        work += successors.length;
        return successors.filter((to) => !seen.has(to) && seen.add(to)).map((to) => [from, to]);
      });
    }
    // A search that was cut short may have missed a quicker way.
    if (work > MOST_WORK) continue;
    const { name, values } = signature.variableAt(slot);
    for (const [from, to] of layer.slice(0, MOST_LAST_MOVES)) {
      const arrival = `${name}=${values[to]}`;
      yield { slot, from: builder.valueAt(slot, from), to: builder.valueAt(slot, to), arrival };
    }
  }
}
