import { checkModel, DEFAULT_EPSILON, type Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import type { PlanResult } from '../planning/result.js';
import type { ValueIteration } from '../planning/solvers/value-iteration.js';
import { type Behaviour, fixedPolicyOf } from '../policy/fixed/behaviour.js';
import type { DecisionRule } from '../policy/fixed/fixed-policy.js';
import { greatest } from '../policy/greatest.js';
import { declaredActionsOf } from '../policy/policy-data.js';
import { Policy } from '../policy/policy.js';
import { type StartSummary, summariseStart } from '../policy/start-summary.js';
import { isTerminal } from '../problem/conditions.js';
import type { Problem } from '../problem/problem.js';
import { Stepper } from '../problem/stepper.js';
import { withOutcomes } from '../problem/variable-order.js';
import { withinMeans } from '../support/exhaustion.js';
import { StoppedError, type StopReason } from '../support/stop.js';
import {
  AnalysisContext,
  type AnalysisOptions,
  policyFrom,
  type Settled,
} from './analysis-context.js';

/** How much less than the optimum a policy earns. */
export interface Regret<S extends State = State, A extends string = string> {
  /** The most in any planned state. */
  readonly max: number;
  /** A state where it is that much. The values and actions below are for it. */
  readonly state: S;
  readonly value: number;
  readonly optimalValue: number;
  readonly actions: A[];
  readonly optimalActions: A[];
  /** From the model's start, if it has one. */
  readonly initial?: number;
  /** A proven bound on the error of a regret; null with discount 1 and no horizon. */
  readonly errorBound: number | null;
}

export interface Evaluation<S extends State = State, A extends string = string> {
  readonly engine: PlanResult['engine'];
  /** Whether both the policy's values and the optimal ones were found. */
  readonly converged: boolean;
  readonly stoppedBy?: StopReason;
  /** Backups of the policy's values. */
  readonly iterations: number;
  /** A proven bound on the error of every value; null with discount 1 and no horizon. */
  readonly errorBound: number | null;
  readonly discount: number;
  readonly horizon?: number;
  readonly seconds: number;
  readonly plannedStates: number;
  /** Present if the model has a start. Its `actions` are those that the policy may take. */
  readonly initial?: StartSummary<S, A>;
  /** Absent if a limit was reached first. */
  readonly regret?: Regret<S, A>;
  /** What the policy earns from a state. */
  value(state: S): number;
  /** The actions that it may take there; none in a terminal state. */
  actions(state: S): A[];
}

/** What a policy, a rule or acting at random earns in a model, and how far that is from the best. */
export function evaluate<S extends State, A extends string>(
  model: Model<S, A>,
  behaviour: Behaviour,
  options: AnalysisOptions = {},
): Evaluation<S, A> {
  checkModel(model);
  return withinMeans(model.parts.file, () => evaluated(model, behaviour, options)) as Evaluation<
    S,
    A
  >;
}

function evaluated(model: Model, behaviour: Behaviour, options: AnalysisOptions): Evaluation {
  const analysis = new AnalysisContext(options);
  const isSaved = behaviour instanceof Policy;
  const needsHorizon = (options.discount ?? model.discount) === 1 && !model.parts.terminal;
  const horizon =
    options.horizon ?? model.horizon ?? (isSaved && needsHorizon ? behaviour.horizon : undefined);
  const fixedPolicy = fixedPolicyOf(model, behaviour, horizon);
  // A model's own epsilon says how good a policy must be, and may be far too coarse for a value.
  const isCoarse = options.epsilon === undefined && model.epsilon > DEFAULT_EPSILON;
  const context = analysis.context(model, {
    horizon,
    ...(isCoarse && { epsilon: DEFAULT_EPSILON }),
  });
  const { problem } = context;
  const own = analysis.run(context, { fixedPolicy });
  if (!own.iteration.latest) throw new StoppedError(own.stoppedBy!);
  const { running, verdict } = own.iteration.latest;
  const followed = asPolicy(model, problem, own.iteration, fixedPolicy.ruleAt(horizon ?? Infinity));
  const actions = actionsUnder(problem, followed);
  const startOf = (policy: Policy): StartSummary | undefined =>
    summariseStart(problem, policy, () => withOutcomes(problem, context.order));
  const start = startOf(followed);

  // A saved policy is likely to be near the optimum. A rule's values would only clutter the graphs.
  const from = isSaved && context.workload.isContraction ? own.iteration.values() : undefined;
  const best = own.iteration.status.isFinal ? analysis.run(context, { from }) : undefined;
  let regret: Regret | undefined;
  if (best?.iteration.status.isFinal) {
    const optimal = policyFrom(context, best.iteration);
    const initial = start && Math.max(0, startOf(optimal)!.value - start.value);
    regret = { ...worstRegret(followed, optimal, actions), initial };
  }
  // An epsilon that nobody asked for may be beyond floating point, if the model's own is met.
  const isEnough = ({ iteration, stoppedBy }: Settled): boolean =>
    stoppedBy === undefined ||
    (isCoarse &&
      iteration.status.isFinal &&
      (iteration.latest!.verdict.errorBound ?? 0) <= model.epsilon);
  const stoppedBy = [best, own].find((run) => run && !isEnough(run))?.stoppedBy;
  return {
    engine: running.strategy.engine,
    converged: stoppedBy === undefined,
    stoppedBy,
    iterations: own.iteration.status.iterations,
    errorBound: verdict.errorBound,
    discount: problem.discount,
    horizon,
    seconds: analysis.seconds,
    plannedStates: running.reach.count,
    initial: start && {
      ...start,
      actions: start.state
        ? actions(start.state)
        : alwaysAllowed(problem, start.actions, behaviour),
    },
    regret,
    value: (state) => followed.value(state),
    actions,
  };
}

/** Its sets of actions take no account of what is allowed. */
function asPolicy(
  model: Model,
  problem: Problem,
  iteration: ValueIteration,
  choice: DecisionRule,
): Policy {
  const { verdict } = iteration.latest!;
  return new Policy({
    variables: model.variables,
    actions: problem.actions.map(({ name }) => name),
    declaredActions: declaredActionsOf(model.parts.actions),
    actionSets: choice.distributions.map(({ indices }) => indices),
    planned: iteration.reach!.set,
    lost: iteration.conclusion?.lost?.set,
    objective: problem.objective,
    stages: [
      { value: iteration.values()!, gain: iteration.conclusion?.stage?.gain, choice: choice.codes },
    ],
    discount: problem.discount,
    converged: verdict.converged,
    errorBound: verdict.errorBound,
  });
}

function actionsUnder(problem: Problem, followed: Policy): (state: State) => string[] {
  const stepper = new Stepper(problem, () => undefined);
  const byName = new Map(problem.actions.map((action) => [action.name, action]));
  return (state) => {
    const names = followed.actions(state);
    stepper.evaluator.load(followed.space.encode(state));
    if (isTerminal(problem, stepper.evaluator)) return [];
    return names.filter((name) => stepper.allows(byName.get(name)!));
  };
}

/** Only at random can an action be listed for a state that does not allow it. */
function alwaysAllowed({ actions }: Problem, names: string[], behaviour: Behaviour): string[] {
  return behaviour === 'random' ? names.filter((_, action) => !actions[action].when) : names;
}

function worstRegret(
  followed: Policy,
  optimal: Policy,
  actions: (state: State) => string[],
): Regret {
  const { space, data, errorBound } = followed;
  const values = [optimal.stage().value, followed.stage().value] as const;
  const worst = greatest(space.sizes, data.planned, values, (best, own) => best - own);
  const state = space.decode(worst.state);
  return {
    max: Math.max(0, worst.score),
    state,
    value: followed.value(state),
    optimalValue: optimal.value(state),
    actions: actions(state),
    optimalActions: optimal.actions(state),
    errorBound: errorBound === null ? null : errorBound + optimal.errorBound!,
  };
}
