import { OptionError, PolicyError, QueryError } from '../support/errors.js';
import { checkModel, type Model } from '../model/model.js';
import { COUNT, validateOptions } from '../support/option-rules.js';
import type { Shortfall } from '../planning/objectives/shortfall.js';
import type { State } from '../model/variable.js';
import { type ActionValue, checkedLookahead } from '../policy/policy-lookahead.js';
import { checkPolicy, type Policy } from '../policy/policy.js';
import { withinMeans } from '../support/exhaustion.js';
import { type DecidingVariable, decidingVariables } from './deciding-variables.js';
import { Solution } from './solution.js';
import { type AnalysisOptions, AnalysisContext } from './analysis-context.js';

export interface ExplainOptions extends AnalysisOptions {
  /** From 1 to the horizon, which is the default. */
  readonly stepsLeft?: number;
  /** One that was planned for this model, in place of planning again. */
  readonly policy?: Policy;
}

export interface ExplainedAction<A extends string = string> extends ActionValue<A> {
  /** The reward per step that it leads to; present for the average objective. */
  readonly gain?: number;
  /**
   * By the name of a goal, `reward`, `action reward`, `cost` or `final reward`. They add up
   * to `value`. There are none if that is minus infinity, or if a warning says so.
   */
  readonly parts: Readonly<Record<string, number>>;
  readonly optimal: boolean;
}

export interface Explanation<S extends State = State, A extends string = string> {
  readonly state: S;
  readonly stepsLeft?: number;
  /** For the average objective, the bias. */
  readonly value: number;
  /** The reward per step; present for the average objective. */
  readonly gain?: number;
  /** A proven bound on the error of each value, or gain; null if none could be proven. */
  readonly errorBound: number | null;
  /** Present if that is not within epsilon: why, and what helps. */
  readonly shortfall?: Shortfall;
  /** Present if there are any. */
  readonly warnings?: readonly string[];
  /** The allowed actions, best first; none in a terminal state. */
  readonly actions: ExplainedAction<A>[];
  readonly notAllowed: A[];
  /** The policy's own action, which is the first optimal one in the model's order. */
  readonly action?: A;
  /** The variables that make that action optimal, whatever the others are. */
  readonly decidedBy: DecidingVariable<A>[];
  readonly seconds: number;
}

const NO_PARTS =
  'The values are not split into parts, because on a run that never ends, some part has no finite sum of its own.';

/** Why the optimal policy does what it does in a state. */
export function explain<S extends State, A extends string>(
  model: Model<S, A>,
  state: S,
  { stepsLeft, ...options }: ExplainOptions = {},
): Explanation<S, A> {
  return explainEach(model, [state], { stepsLeft, ...options })[0];
}

/** The same for several states, with one plan. */
export function explainEach<S extends State, A extends string>(
  model: Model<S, A>,
  states: readonly S[],
  { stepsLeft, policy: given, ...asked }: ExplainOptions,
): Explanation<S, A>[] {
  checkModel(model);
  const options = given === undefined ? asked : withSettingsOf(given, asked);
  const analysis = new AnalysisContext(options);
  checkStepsLeft(stepsLeft, options.horizon ?? model.horizon);
  const encoded = states.map((state) => model.parts.signature.space.encode(state));
  return withinMeans(model.parts.file, () => {
    const lookahead = given && checkedLookahead(model, given);
    states.forEach((state, at) => {
      // This throws for a state that the policy does not cover.
      given?.value(state, stepsLeft);
      lookahead?.checkedAt(encoded[at], stepsLeft);
    });
    const solution = new Solution(analysis, model, stepsLeft, given);
    const { policy, shortfall } = solution;
    return states.map((state, at) => {
      const indices = encoded[at];
      const value = policy.value(state);
      const { actions, isSplit } = explainActions(solution, indices);
      const warnings = [...solution.warnings, ...(isSplit ? [] : [NO_PARTS])];
      const allowed = new Set(actions.map(({ action }) => action));
      return {
        state: policy.space.decode(indices),
        stepsLeft: policy.horizon,
        value,
        ...(policy.objective === 'average' && { gain: policy.gain(state) }),
        errorBound: policy.errorBound,
        ...(shortfall && { shortfall }),
        ...(warnings.length > 0 && { warnings }),
        actions,
        notAllowed: policy.actionNames.filter((action) => !allowed.has(action)),
        action: policy.action(state),
        decidedBy: solution.limited((meter) => decidingVariables(policy, indices, meter)),
        seconds: analysis.seconds,
      } as Explanation<S, A>;
    });
  });
}

function withSettingsOf(policy: Policy, options: AnalysisOptions): AnalysisOptions {
  checkPolicy(policy);
  const { objective, discount, horizon } = policy;
  for (const name of ['objective', 'discount', 'horizon'] as const) {
    if (options[name] === undefined || options[name] === policy[name]) continue;
    const own = policy[name] === undefined ? `no ${name}` : `the ${name} ${policy[name]}`;
    throw new OptionError(
      `The policy was planned with ${own}, not ${options[name]}. Leave out either that setting or the policy.`,
    );
  }
  return { ...options, objective, discount, horizon };
}

function checkStepsLeft(stepsLeft: number | undefined, horizon: number | undefined): void {
  validateOptions({ stepsLeft }, { stepsLeft: COUNT });
  if (stepsLeft === undefined || (horizon !== undefined && stepsLeft <= horizon)) return;
  throw new QueryError(
    horizon === undefined
      ? 'Without a horizon there are no steps left to count. Give a horizon instead.'
      : `The steps left must be from 1 to the horizon, ${horizon}, not ${stepsLeft}.`,
  );
}

function explainActions(
  solution: Solution,
  state: Int32Array,
): { actions: ExplainedAction[]; isSplit: boolean } {
  const totals = solution.qFunction.at(state);
  if (totals.size === 0) return { actions: [], isSplit: true };
  const gains = solution.qFunction.gainsAt?.(state);
  const optimal = solution.policy.actions(solution.policy.space.decode(state));
  // The first part is what the others leave, which saves its evaluation and makes the sum exact.
  const [first, ...others] = [...solution.rewardParts].sort(
    (a, b) => Number(!a.weight) - Number(!b.weight),
  );
  const shares = others.map((part) => {
    if (!part.weight) return new Map<number, number>();
    const qFunction = solution.qFunctionOf(part);
    if (qFunction?.states?.at(state) !== 0) return qFunction?.at(state);
    throw new PolicyError(
      `The policy was planned from another start: this model's does not lead to the state ${solution.policy.space.describe(state)}.`,
    );
  });
  const isSplit = !shares.includes(undefined);
  const partsOf = (index: number, value: number): ExplainedAction['parts'] => {
    if (!first || !isSplit || value === -Infinity) return {};
    const parts = others.map(
      ({ name, weight }, at) => [name, weight * (shares[at]!.get(index) ?? 0) + 0] as const,
    );
    const rest = parts.reduce((left, [, share]) => left - share, value);
    return Object.fromEntries([[first.name, rest], ...parts]);
  };
  const actions = [...totals].map(([index, value]): ExplainedAction => {
    const action = solution.policy.actionNames[index];
    return {
      action,
      value,
      ...(gains && { gain: gains.get(index) }),
      parts: partsOf(index, value),
      optimal: optimal.includes(action),
    };
  });
  // At discount 1, an action of equal value is not optimal if it only puts off the end.
  actions.sort(
    (a, b) =>
      Number(b.optimal) - Number(a.optimal) ||
      (a.value === b.value ? (b.gain ?? 0) - (a.gain ?? 0) : b.value - a.value),
  );
  return { actions, isSplit };
}
