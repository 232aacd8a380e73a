import type { Range } from '../model/interval.js';
import { DEFAULT_DISCOUNT, type Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import type { Policy } from '../policy/policy.js';
import type { Spaces, Transition } from '../problem/environment.js';
import type { Experience } from '../problem/experience.js';
import { Familiarity } from './familiarity.js';
import { Forest } from './forest.js';
import { greedyPolicy } from './greedy-policy.js';
import { ModelWriter, type Optimism } from './model-writer.js';
import { checkSettings, DEFAULT_SIGNIFICANCE } from './settings.js';
import { Vocabulary } from './vocabulary.js';

/** Turns transitions into a model. */
export interface Learner<S extends State = State, A extends string = string> {
  observe(transition: Transition<S, A>): void;
  model(): Model<S, A>;
}

export interface LearnerOptions {
  /** Of the learned model; 0.9 by default. */
  readonly discount?: number;
  /** `tree` (ITI, the default) or `diagram` (IMDDI). */
  readonly structure?: 'tree' | 'diagram';
  /** Let an effect depend on the next values of earlier variables. */
  readonly correlated?: boolean;
  /** Allow an action only where there is evidence for it. That suits a log, and prevents exploring. */
  readonly cautious?: boolean;
  readonly test?: 'g' | 'chi-squared';
  readonly significance?: number;
}

export interface ActionCoverage<A extends string = string> {
  readonly action: A;
  readonly transitions: number;
  /** The share of the action's learned leaves that have enough visits. */
  readonly knownShare: number;
}

/** Learns a tree for each action and variable, and trees for rewards, endings and allowed actions. */
export class ModelLearner<S extends State = State, A extends string = string> implements Learner<
  S,
  A
> {
  readonly discount: number;
  /** @internal */
  readonly vocabulary: Vocabulary<A>;
  private readonly forest: Forest;

  constructor(spaces: Spaces<A>, options: LearnerOptions = {}) {
    checkSettings(options, [
      'discount',
      'structure',
      'correlated',
      'cautious',
      'test',
      'significance',
    ]);
    this.vocabulary = new Vocabulary(spaces);
    this.discount = options.discount ?? DEFAULT_DISCOUNT;
    this.forest = new Forest([...this.vocabulary.space.sizes], spaces.actions.length, {
      structure: options.structure ?? 'tree',
      test: options.test === 'chi-squared' ? 'chi-squared' : 'g',
      significance: options.significance ?? DEFAULT_SIGNIFICANCE,
      correlated: options.correlated ?? false,
      cautious: options.cautious ?? false,
    });
  }

  /** @internal The least and the greatest reward so far. */
  get rewards(): Range {
    return this.forest.reward.tree.root.tally;
  }

  /** A bad transition throws, and leaves the learner as it was. */
  observe(transition: Transition<S, A>): void {
    this.add(this.vocabulary.experience(transition));
  }

  /** @internal */
  add(experience: Experience): void {
    this.forest.add(experience);
  }

  model(): Model<S, A> {
    return this.write() as Model<S, A>;
  }

  /** Greedy on the learned model, for every state. */
  policy(): Policy<S, A> {
    return greedyPolicy(this.model(), this.vocabulary.variables);
  }

  coverage(): ActionCoverage<A>[] {
    const familiarity = this.familiarity();
    return this.vocabulary.actions.map((action, index) => ({
      action,
      transitions: this.forest.transitions[index],
      knownShare: familiarity.knownShare(index),
    }));
  }

  /** @internal */
  familiarity(visits?: number): Familiarity {
    return new Familiarity(this.forest, this.vocabulary.space.sizes, visits);
  }

  /** @internal */
  write(optimism?: Optimism): Model {
    return new ModelWriter(this.vocabulary, this.forest, optimism).write(this.discount);
  }
}
