import { OptionError, QueryError } from '../support/errors.js';
import { hasChoices } from '../model/listing.js';
import { canList } from '../problem/action-space.js';
import { Model } from '../model/model.js';
import type { ObjectiveName } from '../model/objective.js';
import type { State } from '../model/variable.js';
import { Policy } from '../policy/policy.js';
import {
  type Actor,
  describeState,
  notTerminalError,
  offerOf,
  policyActor,
  randomActor,
  ruleActor,
} from './actor.js';
import type { Environment, StepResult } from '../problem/environment.js';
import { type Discounting, discountingFor } from './discounting.js';
import { endlessAmong } from './endless-states.js';
import { SIMULATE_RULES, DEFAULT_EPISODES, type SimulateOptions } from './options.js';
import { isBehaviour } from '../policy/fixed/behaviour.js';
import { Rule } from '../policy/fixed/rule.js';
import { checkPolicyFits } from '../policy/fixed/policy-fit.js';
import { type Estimate, RunningMean } from './running-mean.js';
import { Simulator } from './simulator.js';
import { startValue } from '../problem/start-states.js';
import { validateOptions } from '../support/option-rules.js';

/** By default an episode runs until the discount has shrunk a reward to this share. */
const DEFAULT_TAIL_WEIGHT = 1e-6;
const NEGLIGIBLE_TAIL_WEIGHT = 1e-4;
const UNDISCOUNTED_STEPS = 10_000;
const AVERAGE_STEPS = 2000;
/** The reward per step leaves out this share of an episode, in which the start still shows. */
const WARM_UP = 0.2;
/** Only so many of the episodes that were cut off are examined for whether they could end. */
const MOST_EXAMINED = 100_000;
const STEPS_PER_PAUSE = 1024;

/** The estimate is of the discounted return, or for the average objective of the reward per step. */
export interface SimulationResult extends Estimate {
  /** Those that were completed. */
  readonly episodes: number;
  /** The most that an episode could take. */
  readonly steps: number;
  readonly meanLength: number;
  /** For the average objective: the first steps of each episode, which do not count. */
  readonly warmUpSteps?: number;
  readonly seed: number;
  readonly objective: ObjectiveName;
  readonly discount: number;
  readonly horizon?: number;
  /** What the policy expects to earn from the start: its gain, if it was planned for the average. An anytime policy promises nothing. */
  readonly plannedValue?: number;
  /** Whether that is a mean over the starts that were drawn, because they cannot be listed. */
  readonly plannedValueIsSampled?: boolean;
  /** The episodes that were cut off while later rewards still counted. */
  readonly cutEpisodes: number;
  /** Present if some of those were shown never to end, however many steps they get. */
  readonly endlessEpisodes?: number;
  /** Whether the signal stopped the run. */
  readonly aborted: boolean;
  readonly warnings: readonly string[];
}

/** Runs a policy, a rule or random allowed actions, and estimates the expected discounted return. */
export async function simulate<S extends State, A extends string>(
  world: Model<S, A> | Environment<S, A>,
  policy: Policy<NoInfer<S>, NoInfer<A>> | Policy | Rule | 'random',
  options: SimulateOptions<NoInfer<S>, NoInfer<A>> = {},
): Promise<SimulationResult> {
  const simulation = new Simulation(world, policy as Policy<S, A> | Rule | 'random', options);
  const pauses = simulation.run();
  while (!(await pauses.next()).done);
  return simulation.result();
}

/** The work of `simulate`, with pauses in which a caller can write a log or show progress. */
export class Simulation<S extends State = State, A extends string = string> {
  private readonly model?: Model<S, A>;
  private readonly policy?: Policy<S, A>;
  private readonly environment: Environment<S, A>;
  /** The environment, if it has choices and can tell what it allows without a list. */
  private readonly factored?: Simulator<S, A>;
  private readonly listsAllowed: boolean;
  private readonly actor: Actor<S, A>;
  private readonly seed: number;
  private readonly objective: ObjectiveName;
  private readonly discount: number;
  private readonly horizon?: number;
  private readonly steps: number;
  private readonly warmUpSteps: number;
  private readonly misfits: readonly string[];
  private readonly returns = new RunningMean();
  private readonly lengths = new RunningMean();
  private readonly startValues = new RunningMean();
  private cutEpisodes = 0;
  /** Where those stood, if only a terminal state could have ended them. */
  private readonly lastStates: S[] = [];
  private aborted = false;

  constructor(
    world: Model<S, A> | Environment<S, A>,
    private readonly chooser: Policy<S, A> | Rule | 'random',
    private readonly options: SimulateOptions<S, A>,
  ) {
    checkArguments(world, chooser);
    validateOptions(options, SIMULATE_RULES);
    const model = (this.model = world instanceof Model ? world : undefined);
    const policy = (this.policy = chooser instanceof Policy ? chooser : undefined);
    this.seed = options.seed ?? 0;
    const discounting = discountingFor(options, policy, model);
    const { objective, discount, horizon: given } = discounting;
    const horizon = given ?? (chooser instanceof Rule ? horizonFor(chooser, world) : undefined);
    this.misfits = model && chooser !== 'random' ? checkPolicyFits(chooser, model, horizon) : [];
    this.objective = objective;
    this.discount = discount;
    this.horizon = horizon;
    this.steps = Math.min(options.steps ?? horizon ?? stepsFor(discounting), horizon ?? Infinity);
    this.warmUpSteps = objective === 'average' ? Math.floor(WARM_UP * this.steps) : 0;
    this.environment = world instanceof Model ? new Simulator(world, { discount, horizon }) : world;
    const { environment } = this;
    if (environment instanceof Simulator && hasChoices(environment.parts))
      this.factored = environment as Simulator<S, A>;
    this.listsAllowed = !this.factored || (!!options.onTransition && canList(this.factored.parts));
    if (chooser instanceof Rule) this.actor = ruleActor(chooser.withHorizon(horizon), this.seed);
    else this.actor = policy ? policyActor(policy, horizon) : randomActor(this.seed);
  }

  /** Yields the fraction of the episodes that is done. */
  async *run(): AsyncGenerator<number> {
    const { environment, factored, policy, discount, horizon = Infinity } = this;
    const { episodes = DEFAULT_EPISODES, actions, signal, onTransition } = this.options;
    let stepsTaken = 0;
    for (let episode = 1; episode <= episodes; episode++) {
      if ((this.aborted = Boolean(signal?.aborted))) return;
      // An `await` costs more than a step of most models, so only promises get one.
      const reset = environment.reset(episode === 1 ? this.seed : undefined);
      let state = snapshot(isPromise(reset) ? await reset : reset, 'reset() must give a state');
      const start = state;
      let total = 0;
      let ofWarmUp = 0;
      let weight = 1;
      for (let step = 1; ; step++) {
        const asked = this.listsAllowed ? (environment.allowedActions?.() ?? actions) : undefined;
        const allowed = isPromise(asked) ? await asked : asked;
        const offer = factored ? factored.offer() : allowed && offerOf(allowed);
        const chosen = factored && !offer ? undefined : this.actor(state, offer, step - 1);
        const action = chosen ?? allowed?.[0] ?? factored?.anyAction() ?? policy!.actionNames[0];
        const stepped = environment.step(action);
        const outcome = isPromise(stepped) ? await stepped : stepped;
        const next = checkOutcome(outcome, episode, step);
        const { reward } = outcome;
        const terminated = Boolean(outcome.terminated);
        if (chosen === undefined && !terminated) throw notTerminalError(state);
        total += weight * reward;
        if (step <= this.warmUpSteps) ofWarmUp = total;
        weight *= discount;

        const isOver = terminated || Boolean(outcome.truncated) || step === this.steps;
        this.aborted = !isOver && Boolean(signal?.aborted);
        const truncated = !terminated && (isOver || this.aborted);
        onTransition?.({
          episode,
          step,
          state,
          action,
          reward,
          next,
          terminated,
          truncated,
          allowed,
        });
        if (this.aborted) return;
        if (++stepsTaken % STEPS_PER_PAUSE === 0) yield (episode - 1) / episodes;
        if (isOver) {
          if (this.objective === 'average') {
            this.record(start, this.perStep(total, ofWarmUp, step, terminated), step);
          } else {
            this.record(start, total, step);
            if (truncated && step < horizon && weight > NEGLIGIBLE_TAIL_WEIGHT)
              this.recordCut(next);
          }
          break;
        }
        state = next;
      }
    }
  }

  result(): SimulationResult {
    const { model, seed, objective, discount, horizon, steps, cutEpisodes, aborted } = this;
    const episodes = this.returns.count;
    const endless = model ? endlessAmong(model, this.chooser, this.lastStates) : [];
    const cut =
      `${cutEpisodes - endless.length} of ${episodes} episodes were cut off while later rewards still counted, ` +
      `so the mean lacks those rewards. An episode had at most ${steps} steps.`;
    return {
      ...this.returns.estimate(),
      ...this.planned(),
      episodes,
      steps,
      meanLength: this.lengths.estimate().mean,
      ...(objective === 'average' && { warmUpSteps: this.warmUpSteps }),
      seed,
      objective,
      discount,
      horizon,
      cutEpisodes,
      ...(endless.length > 0 && { endlessEpisodes: endless.length }),
      aborted,
      warnings: [
        ...this.misfits,
        ...(endless.length > 0 ? [this.endlessWarning(endless)] : []),
        ...(cutEpisodes > endless.length ? [cut] : []),
      ],
    };
  }

  private endlessWarning(lastStates: readonly State[]): string {
    const [fact, advice] = this.model!.parts.terminal
      ? [
          `from the state ${describeState(lastStates[0])}, no terminal state is reached`,
          'To plan a policy that ends, use --objective shortest-path.',
        ]
      : ['the model has no terminal state', 'For the reward per step, use --objective average.'];
    return (
      `${lastStates.length} of ${this.returns.count} episodes never end, however many steps they get: ` +
      `${fact}. The mean counts their first ${this.steps} steps. ${advice}`
    );
  }

  /** After an end nothing is paid. An episode that the environment cut short counts whole. */
  private perStep(total: number, ofWarmUp: number, length: number, hasEnded: boolean): number {
    if (length < this.steps && !hasEnded) return total / length;
    return (total - ofWarmUp) / (this.steps - this.warmUpSteps);
  }

  private recordCut(state: S): void {
    const isOpenEnded = this.model && this.discount === 1 && this.horizon === undefined;
    if (++this.cutEpisodes <= MOST_EXAMINED && isOpenEnded) this.lastStates.push(state);
  }

  private record(start: S, total: number, length: number): void {
    this.returns.add(total);
    this.lengths.add(length);
    if (this.policy?.kind === 'exact') this.startValues.add(this.valueOf(start));
  }

  private planned(): Pick<SimulationResult, 'plannedValue' | 'plannedValueIsSampled'> {
    if (this.policy?.kind !== 'exact') return {};
    const exact = this.model && startValue(this.model, (state) => this.valueOf(state as S));
    return {
      plannedValue: exact ?? this.startValues.estimate().mean,
      plannedValueIsSampled: exact === undefined,
    };
  }

  private valueOf(start: S): number {
    const policy = this.policy!;
    if (policy.objective === 'average') return policy.gain(start);
    return policy.value(start, policy.horizon && this.horizon);
  }
}

/** An environment states no horizon, but a rule that reads the step needs one. */
function horizonFor(rule: Rule, world: unknown): number | undefined {
  if (!rule.readsStep || world instanceof Model) return undefined;
  const isLimited = world instanceof Simulator && world.horizon < Infinity;
  return isLimited ? world.horizon : rule.model.horizon;
}

function stepsFor({ objective, discount }: Discounting): number {
  if (objective === 'average') return AVERAGE_STEPS;
  if (discount === 1) return UNDISCOUNTED_STEPS;
  return Math.max(1, Math.ceil(Math.log(DEFAULT_TAIL_WEIGHT) / Math.log(discount)));
}

function isPromise<T>(value: T | Promise<T>): value is Promise<T> {
  return typeof (value as Partial<Promise<T>> | undefined)?.then === 'function';
}

function checkArguments(world: unknown, policy: unknown): void {
  const { reset, step } = (world ?? {}) as Partial<Environment>;
  if (!(world instanceof Model) && (typeof reset !== 'function' || typeof step !== 'function')) {
    throw new OptionError('Expected a model, or an environment with reset() and step().');
  }
  if (!isBehaviour(policy)) {
    throw new OptionError('Expected a policy, such as plan(model).policy, a rule, or "random".');
  }
}

/** Gives the next state. */
function checkOutcome<S extends State>(outcome: StepResult<S>, episode: number, step: number): S {
  const state = snapshot(
    outcome?.state,
    'step() must give { state, reward, terminated, truncated }',
  );
  if (Number.isFinite(outcome.reward)) return state;
  throw new QueryError(
    `In step ${step} of episode ${episode}, the reward is ${String(outcome.reward)}. ` +
      'It must be a finite number.',
  );
}

/** An environment may change one state object in place. */
function snapshot<S extends State>(state: S, rule: string): S {
  if (typeof state === 'object' && state !== null && !Array.isArray(state)) return { ...state };
  throw new QueryError(`An environment's ${rule}. A state is an object of values by variable.`);
}
