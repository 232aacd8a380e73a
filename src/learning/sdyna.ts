import { OptionError } from '../support/errors.js';
import type { Model } from '../model/model.js';
import { suggest } from '../support/suggestion.js';
import type { State } from '../model/variable.js';
import type { Policy } from '../policy/policy.js';
import { Random } from '../probability/random.js';
import type { Spaces, Transition } from '../problem/environment.js';
import { type AgentName, AGENTS, DEFAULT_AGENT, type Preset, PRESETS } from './agents.js';
import { type Decider, EpsilonGreedyDecider, RandomDecider, RMaxDecider } from './deciders.js';
import { GreedyPlaner, type Planer } from './greedy-planer.js';
import { greedyPolicy } from './greedy-policy.js';
import { type Learner, ModelLearner } from './model-learner.js';
import { AdaptiveRMaxPlaner } from './rmax-planer.js';
import { checkSettings } from './settings.js';
import { Vocabulary } from './vocabulary.js';

export interface AgentOptions<S extends State = State, A extends string = string> {
  /** Which learner, planner and decider to use. */
  readonly agent?: AgentName;
  readonly seed?: number;
  readonly discount?: number;
  readonly correlated?: boolean;
  /** For the RMax agents. */
  readonly rmax?: number;
  readonly knownVisits?: number;
  /** For `spiti` and `spimddi`: the share of random actions. */
  readonly exploration?: number;
  /** The most backups in one call of `act`. Without it, a plan is finished when it is begun. */
  readonly backupsPerStep?: number;
  /** Each of these replaces the agent's own. A planner must be made for the learner. */
  readonly learner?: Learner<S, A>;
  readonly planer?: Planer<S, A>;
  readonly decider?: Decider<S, A>;
}

/** On average a step waits for this much planning, some tenths of a millisecond. */
const WORK_PER_STEP = 1200;
const LEAST_STEPS_BETWEEN_PLANS = 10;
/** With this share more experience a model has changed enough for a new plan. */
const NEW_EXPERIENCE = 0.03;
/** An environment's seed takes the first stream. */
const AGENT_STREAM = 7;

/**
 * Structured Dyna: learns a model from what it observes, plans on that model, and acts. It knows
 * only the variables and the actions. The same seed and the same observations give the same actions.
 */
export class SDYNA<S extends State = State, A extends string = string> {
  private readonly vocabulary: Vocabulary<A>;
  private readonly learner: Learner<S, A>;
  private readonly planer: Planer<S, A>;
  private readonly decider: Decider<S, A>;
  private readonly random: Random;
  private readonly backupsPerStep: number;
  private observed = 0;
  private nextPlanAt = 1;
  private isPlanning = false;

  constructor(spaces: Spaces<A>, options: AgentOptions<S, A> = {}) {
    checkSettings(options, [
      ...([
        'agent',
        'seed',
        'discount',
        'correlated',
        'rmax',
        'knownVisits',
        'exploration',
      ] as const),
      ...(['backupsPerStep', 'learner', 'planer', 'decider'] as const),
    ]);
    const { agent = DEFAULT_AGENT, discount, correlated } = options;
    if (!AGENTS.includes(agent))
      throw new OptionError(`Unknown agent "${agent}". ${suggest(agent, AGENTS)}`);
    const preset = PRESETS[agent];
    this.vocabulary = new Vocabulary(spaces);
    this.learner =
      options.learner ??
      new ModelLearner(spaces, { structure: preset.structure, discount, correlated });
    this.planer = options.planer ?? planerFor(preset, this.learner, options);
    this.decider = options.decider ?? (deciderFor(preset, options) as Decider<S, A>);
    this.random = new Random(options.seed ?? 0, AGENT_STREAM);
    this.backupsPerStep = options.backupsPerStep ?? Infinity;
  }

  /** The transitions observed so far. */
  get steps(): number {
    return this.observed;
  }

  /** @param allowed All actions, by default. */
  act(state: S, allowed: readonly A[] = this.vocabulary.actions): A {
    this.vocabulary.space.encode(state);
    this.vocabulary.flags(allowed);
    const onlyAllowed = (actions: readonly A[]): A[] =>
      actions.filter((action) => allowed.includes(action));
    let best: A[] | undefined;
    return this.decider.choose({
      state,
      allowed,
      steps: this.observed,
      best: () => (best ??= onlyAllowed(this.planFor(state))),
      unknown: () => onlyAllowed(this.planer.unknown?.(state) ?? []),
      random: () => this.random.fraction(),
    });
  }

  /** A bad transition throws, and leaves the agent as it was. */
  observe(transition: Transition<S, A>): void {
    this.learner.observe(transition);
    this.observed++;
  }

  model(): Model<S, A> {
    return this.learner.model();
  }

  /** Greedy on the learned model, without any bonus for exploring, for every state. */
  policy(): Policy<S, A> {
    return greedyPolicy(this.model(), this.vocabulary.variables);
  }

  private planFor(state: S): readonly A[] {
    const { planer, observed } = this;
    if (!this.isPlanning && observed >= this.nextPlanAt) {
      planer.restart();
      this.isPlanning = true;
    }
    for (let backups = 0; this.isPlanning && backups < this.backupsPerStep; backups++) {
      if (!planer.step()) continue;
      this.isPlanning = false;
      const affordable = (planer.work ?? 0) / WORK_PER_STEP;
      this.nextPlanAt =
        observed + Math.max(LEAST_STEPS_BETWEEN_PLANS, NEW_EXPERIENCE * observed, affordable);
    }
    return planer.best(state);
  }
}

function planerFor<S extends State, A extends string>(
  { structure: engine, exploring }: Preset,
  learner: Learner<S, A>,
  { rmax, knownVisits }: AgentOptions<S, A>,
): Planer<S, A> {
  if (exploring !== 'rmax') return new GreedyPlaner(learner, { engine });
  if (learner instanceof ModelLearner)
    return new AdaptiveRMaxPlaner(learner, { engine, rmax, knownVisits });
  throw new OptionError(
    'RMax counts the visits of a ModelLearner. With another learner, choose another agent or planer.',
  );
}

function deciderFor({ exploring }: Preset, { exploration }: { exploration?: number }): Decider {
  if (exploring === 'epsilon-greedy') return new EpsilonGreedyDecider(exploration);
  return exploring === 'rmax' ? new RMaxDecider() : new RandomDecider();
}
