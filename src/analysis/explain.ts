import { QueryError } from '../support/errors.js';
import { checkModel, type Model } from '../model/model.js';
import { COUNT, validateOptions } from '../support/option-rules.js';
import type { State } from '../model/variable.js';
import { withinMeans } from '../support/exhaustion.js';
import { type DecidingVariable, decidingVariables } from './deciding-variables.js';
import { Solution } from './solution.js';
import { type AnalysisOptions, AnalysisContext } from './analysis-context.js';

export interface ExplainOptions extends AnalysisOptions {
  /** From 1 to the horizon, which is the default. */
  readonly stepsLeft?: number;
}

export interface ExplainedAction<A extends string = string> {
  readonly action: A;
  /** Of taking it now, and acting optimally afterwards. */
  readonly value: number;
  /**
   * By the name of a goal, `reward`, `action reward`, `cost` or `final reward`. They add up
   * to `value`.
   */
  readonly parts: Readonly<Record<string, number>>;
  readonly optimal: boolean;
}

export interface Explanation<S extends State = State, A extends string = string> {
  readonly state: S;
  readonly stepsLeft?: number;
  readonly value: number;
  /** A proven bound on the error of each value; null with discount 1 and no horizon. */
  readonly errorBound: number | null;
  /** The allowed actions, best first; none in a terminal state. */
  readonly actions: ExplainedAction<A>[];
  readonly notAllowed: A[];
  /** The policy's own action, which is the first optimal one in the model's order. */
  readonly action?: A;
  /** The variables that make that action optimal, whatever the others are. */
  readonly decidedBy: DecidingVariable<A>[];
  readonly seconds: number;
}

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
  { stepsLeft, ...options }: ExplainOptions,
): Explanation<S, A>[] {
  checkModel(model);
  const analysis = new AnalysisContext(options);
  checkStepsLeft(stepsLeft, options.horizon ?? model.horizon);
  const encoded = states.map((state) => model.parts.signature.space.encode(state));
  return withinMeans(model.parts.file, () => {
    const solution = new Solution(analysis, model, stepsLeft);
    const { policy } = solution;
    return states.map((state, at) => {
      const indices = encoded[at];
      const value = policy.value(state);
      const actions = explainActions(solution, indices);
      const allowed = new Set(actions.map(({ action }) => action));
      return {
        state: policy.space.decode(indices),
        stepsLeft: policy.horizon,
        value,
        errorBound: policy.errorBound,
        actions,
        notAllowed: policy.actionNames.filter((action) => !allowed.has(action)),
        action: policy.action(state),
        decidedBy: decidingVariables(policy, indices),
        seconds: analysis.seconds,
      } as Explanation<S, A>;
    });
  });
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

function explainActions(solution: Solution, state: Int32Array): ExplainedAction[] {
  const totals = solution.qFunction().at(state);
  if (totals.size === 0) return [];
  const optimal = solution.policy.actions(solution.policy.space.decode(state));
  // The first part is what the others leave, which saves its evaluation and makes the sum exact.
  const [first, ...others] = [...solution.rewardParts].sort(
    (a, b) => Number(!a.weight) - Number(!b.weight),
  );
  const shares = others.map((part) =>
    part.weight ? solution.qFunction(part).at(state) : undefined,
  );
  const explained = [...totals].map(([index, value]): ExplainedAction => {
    const parts = others.map(
      ({ name, weight }, at) => [name, weight * (shares[at]?.get(index) ?? 0) + 0] as const,
    );
    const rest = parts.reduce((left, [, share]) => left - share, value);
    const action = solution.policy.actionNames[index];
    return {
      action,
      value,
      parts: Object.fromEntries(first ? [[first.name, rest], ...parts] : []),
      optimal: optimal.includes(action),
    };
  });
  return explained.sort((a, b) => b.value - a.value);
}
