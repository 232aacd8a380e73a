import type { Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import { Stepper } from '../problem/stepper.js';
import type { Familiarity } from './familiarity.js';
import { GreedyPlaner, type Plan, type PlanerOptions } from './greedy-planer.js';
import type { ModelLearner } from './model-learner.js';
import { checkSettings } from './settings.js';

export interface RMaxOptions extends PlanerOptions {
  /** The most that one step can pay. By default it is kept above all the rewards seen. */
  readonly rmax?: number;
  /** The visits that make a leaf known: by default five times the largest domain, and at least 30. */
  readonly knownVisits?: number;
}

/** Prospects that differ by less than this share of the unknown's worth are alike. */
const ALIKE = 0.05;

/**
 * Factored RMax: plans as if each state and action that is not yet known paid Rmax for ever, which
 * leads the agent to it. What is known is counted by learned leaf, not by state.
 */
export class AdaptiveRMaxPlaner<
  S extends State = State,
  A extends string = string,
> extends GreedyPlaner<S, A> {
  private readonly familiarity: Familiarity;
  private readonly givenRmax?: number;

  constructor(
    private readonly source: ModelLearner<S, A>,
    options: RMaxOptions = {},
  ) {
    checkSettings(options, ['engine', 'rmax', 'knownVisits']);
    super(source, { engine: options.engine });
    this.familiarity = source.familiarity(options.knownVisits);
    this.givenRmax = options.rmax;
  }

  /** Above every reward so far, and above the 0 of ending, so that the unknown always tempts. */
  get rmax(): number {
    const { min, max } = this.source.rewards;
    const margin = min < max ? max - min : (min === max && Math.abs(max)) || 1;
    return this.givenRmax ?? Math.max(max, 0) + margin;
  }

  /**
   * Unknown actions are all worth the same. It prefers the untried ones, and then those that seem to
   * lead where there is still much to learn, so that a rare situation is not left before it has been explored.
   */
  override best(state: S): readonly A[] {
    const { plan } = this;
    const { vocabulary } = this.source;
    const indices = vocabulary.space.encode(state);
    const open = this.unknown(state);
    if (!plan || open.length === 0) return super.best(state);
    const untried = open.filter((action) =>
      this.familiarity.isUntried(indices, vocabulary.actionIndex(action)),
    );
    const unknown = untried.length > 0 ? untried : open;
    const stepper = new Stepper(plan.problem);
    const prospects = unknown.map((action) => this.prospect(plan, stepper, state, action));
    const bar = Math.max(...prospects) - ALIKE * Math.abs(this.worth);
    return unknown.filter((_, at) => prospects[at] >= bar);
  }

  unknown(state: S): A[] {
    const { space, actions } = this.source.vocabulary;
    const indices = space.encode(state);
    return actions.filter((_, index) => !this.familiarity.isKnown(indices, index));
  }

  /** @internal */
  protected override model(): Model {
    return this.source.write({ familiarity: this.familiarity, worth: this.worth });
  }

  /** @internal */
  protected override rewardScale(): number {
    return Math.abs(this.rmax);
  }

  private get worth(): number {
    return this.rmax / (1 - this.source.discount);
  }

  /** The optimistic value of the likeliest next state. */
  private prospect({ policy, problem }: Plan, stepper: Stepper, state: S, action: A): number {
    const { vocabulary } = this.source;
    // The last variable says that the process has ended, and stays false.
    const next = vocabulary.space.encode(state, new Int32Array(policy.variables.length));
    const taken = problem.actions[vocabulary.actionIndex(action)];
    const changing = [...taken.effects.keys()].filter((variable) => variable < next.length - 1);
    stepper.evaluator.load(next);
    stepper.setLikeliest(taken, changing);
    for (const variable of changing) next[variable] = stepper.outcome(variable);
    return policy.stage().value.at(next);
  }
}
