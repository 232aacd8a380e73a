import { checkModel, DEFAULT_EPSILON, discountOf, type Model } from '../model/model.js';
import type { ObjectiveName } from '../model/objective.js';
import type { State } from '../model/variable.js';
import type { PlanResult } from '../planning/result.js';
import type { SolverContext } from '../planning/solver-context.js';
import type { ValueIteration } from '../planning/solvers/value-iteration.js';
import { type Behaviour, fixedPolicyOf } from '../policy/fixed/behaviour.js';
import type { DecisionRule, FixedPolicy } from '../policy/fixed/fixed-policy.js';
import { commonMember } from '../policy/greatest.js';
import { declaredActionsOf } from '../policy/policy-data.js';
import { Policy } from '../policy/policy.js';
import { lostStateError } from '../policy/scope.js';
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
import { type Regret, worstRegret } from './regret.js';

export interface Evaluation<S extends State = State, A extends string = string> {
  readonly engine: PlanResult['engine'];
  /** Whether both the policy's values and the optimal ones were found. */
  readonly converged: boolean;
  readonly stoppedBy?: StopReason;
  readonly shortfall?: PlanResult['shortfall'];
  /** Backups of the policy's values. */
  readonly iterations: number;
  /** A proven bound on the error of every value, or gain; null if none could be proven. */
  readonly errorBound: number | null;
  readonly objective: ObjectiveName;
  readonly discount: number;
  readonly horizon?: number;
  readonly seconds: number;
  readonly plannedStates: number;
  /** How many of those are worth minus infinity under the policy, if any are. */
  readonly minusInfinityStates?: number;
  /** Present if there are any. */
  readonly warnings?: readonly string[];
  /** Present if the model has a start. Its `actions` are those that the policy may take. */
  readonly initial?: StartSummary<S, A>;
  /** Absent if a limit was reached first. */
  readonly regret?: Regret<S, A>;
  /** What the policy earns from a state; for the average objective, its bias. Throws if that is minus infinity. */
  value(state: S): number;
  /** Its reward per step. Only the average objective has it. */
  gain(state: S): number;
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
  const { objective, horizon } = settingsFor(model, behaviour, options);
  const fixedPolicy = fixedPolicyOf(model, behaviour, horizon);
  // A model's own epsilon says how good a policy must be, and may be far too coarse for a value.
  const isCoarse = options.epsilon === undefined && model.epsilon > DEFAULT_EPSILON;
  const context = analysis.context(model, {
    objective,
    horizon,
    ...(isCoarse && { epsilon: DEFAULT_EPSILON }),
  });
  const { problem } = context;
  const own = analysis.run(context, { fixedPolicy });
  if (!own.iteration.latest) throw new StoppedError(own.stoppedBy!);
  const { running, verdict } = own.iteration.latest;
  const rule = fixedPolicy.ruleAt(horizon ?? Infinity);
  const followed = asPolicy(model, context, own.iteration, rule);
  const actions = actionsUnder(problem, followed, rule);
  const lost = own.iteration.conclusion?.lost;
  const warnings = [
    ...(own.iteration.conclusion?.warnings ?? []),
    ...gapsOf(fixedPolicy, followed),
  ];
  const startOf = (policy: Policy): StartSummary | undefined =>
    summariseStart(problem, policy, () => withOutcomes(problem, context.order));
  const start = startOf(followed);

  // A saved policy is likely to be near the optimum. A rule's values would only clutter the graphs.
  const from = isSaved && context.workload.isContraction ? own.iteration.values() : undefined;
  const best = own.iteration.status.isFinal ? analysis.run(context, { from }) : undefined;
  let regret: Regret | undefined;
  if (best?.iteration.status.isFinal) {
    const optimal = policyFrom(context, best.iteration);
    const earned = ({ gain, value }: StartSummary): number => gain ?? value;
    const initial = start && Math.max(0, earned(startOf(optimal)!) - earned(start));
    regret = { ...worstRegret(followed, optimal, actions), initial };
  }
  // An epsilon that nobody asked for may be beyond floating point, if the model's own is met.
  const isEnough = ({ iteration, stoppedBy }: Settled): boolean =>
    stoppedBy === undefined ||
    (isCoarse &&
      iteration.status.isFinal &&
      (iteration.latest!.verdict.errorBound ?? Infinity) <= model.epsilon);
  const { stoppedBy, iteration } = [best, own].find((run) => run && !isEnough(run)) ?? {};
  return {
    engine: running.strategy.engine,
    converged: stoppedBy === undefined,
    stoppedBy,
    ...(iteration?.shortfall && { shortfall: iteration.shortfall }),
    iterations: own.iteration.status.iterations,
    errorBound: verdict.errorBound,
    objective,
    discount: problem.discount,
    horizon,
    seconds: analysis.seconds,
    plannedStates: running.reach.count,
    ...(lost && { minusInfinityStates: lost.count }),
    ...(warnings.length > 0 && { warnings }),
    initial: start && {
      ...start,
      actions: start.state
        ? actions(start.state)
        : alwaysAllowed(problem, start.actions, behaviour),
    },
    regret,
    value(state) {
      const indices = followed.space.encode(state);
      if (!lost?.set.at(indices)) return followed.value(state);
      throw lostStateError(followed.space.describe(indices), objective, fixedPolicy.subject);
    },
    gain: (state) => followed.gain(state),
    actions,
  };
}

/** The model's own. Where its rewards would add up without end, a saved policy's stand in. */
function settingsFor(
  model: Model,
  behaviour: Behaviour,
  options: AnalysisOptions,
): Pick<Problem, 'objective' | 'horizon'> {
  const { objective = model.objective, horizon = model.horizon } = options;
  const { discount = discountOf({ ...model.parts, objective }) } = options;
  const isEndless = objective === 'total' && discount === 1 && !horizon && !model.parts.terminal;
  if (!isEndless || !(behaviour instanceof Policy)) return { objective, horizon };
  const isAverage = behaviour.objective === 'average' && !options.objective;
  return { objective: isAverage ? 'average' : objective, horizon: behaviour.horizon };
}

/** Under another objective or model, a saved policy's states without an action may have a value. */
function gapsOf({ lost }: FixedPolicy, { space, data }: Policy): string[] {
  const state = lost && commonMember(space.sizes, lost, data.planned);
  if (!state) return [];
  return [
    `The policy has no action in states that were worth minus infinity when it was planned, such as ${space.describe(state)}. ` +
      'It is evaluated as taking the first allowed action there.',
  ];
}

/** Its sets of actions take no account of what is allowed. */
function asPolicy(
  model: Model,
  { problem, reachability }: SolverContext,
  iteration: ValueIteration,
  choice: DecisionRule,
): Policy {
  const { verdict } = iteration.latest!;
  const covered = reachability.coveredWith?.(problem.horizon!);
  return new Policy({
    variables: model.variables,
    actions: problem.actions.map(({ name }) => name),
    declaredActions: declaredActionsOf(model.parts.actions),
    actionSets: choice.distributions.map(({ indices }) => indices),
    planned: iteration.reach!.set,
    lost: iteration.conclusion?.lost?.set,
    objective: problem.objective,
    stages: [
      { value: iteration.values()!, gain: iteration.gains(), choice: choice.codes, covered },
    ],
    discount: problem.discount,
    converged: verdict.converged,
    errorBound: verdict.errorBound,
  });
}

function actionsUnder(
  problem: Problem,
  followed: Policy,
  rule: DecisionRule,
): (state: State) => string[] {
  const stepper = new Stepper(problem, () => undefined);
  const byName = new Map(problem.actions.map((action) => [action.name, action]));
  return (state) => {
    const indices = followed.space.encode(state);
    const names = followed.data.lost?.at(indices)
      ? rule.distributions[rule.codes.at(indices)].indices.map((at) => problem.actions[at].name)
      : followed.actions(state);
    stepper.evaluator.load(indices);
    if (isTerminal(problem, stepper.evaluator)) return [];
    return names.filter((name) => stepper.allows(byName.get(name)!));
  };
}

/** Only at random can an action be listed for a state that does not allow it. */
function alwaysAllowed({ actions }: Problem, names: string[], behaviour: Behaviour): string[] {
  return behaviour === 'random' ? names.filter((_, action) => !actions[action].when) : names;
}
