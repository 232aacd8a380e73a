import type { Assignment } from '../../engines/second-thread.js';
import { scramble } from '../../support/hash.js';
import { type FittedData, FittedPolicy, GREEDY } from '../../policy/fitted/fitted-policy.js';
import { type Literal, literalsOf } from '../../policy/fitted/literals.js';
import type { LocalModel } from '../../policy/fitted/local-model.js';
import type { Meter } from '../../support/meter.js';
import type { Episodes, Visit } from './episodes.js';
import { Exploration, Sample } from './exploration.js';
import {
  addFeatures,
  goalFeatures,
  growFeatures,
  singleFactors,
  usefulFeatures,
} from './feature-search.js';
import { type Conjunction, Regression } from './regression.js';
import { MOST_ENTRIES, SampleBackups } from './sample-backups.js';

const FIRST_STATES = 1500;
const MOST_STATES = 24_000;
/** Of the sample from round to round, and of one that began smaller than usual. */
const [GROWTH, EARLY_GROWTH] = [1.25, 1.6];
/** A sample has at least this many states for each feature, as far as it can. */
const STATES_PER_FEATURE = 8;
const MOST_FEATURES = 1600;
const MOST_SINGLES = 1200;
/** Past this many steps left, the last stage serves for all. Without a horizon, the backups of a round. */
const MOST_STAGES = 60;
/** The shares of a sample that come from the policy's own way, from detours, and from rare states. */
const [OWN_SHARE, DETOUR_SHARE, NOVEL_SHARE] = [0.2, 0.25, 0.15];
/** The rows of a sample's backups may have this share of the most entries. */
const ENTRY_SHARE = 0.5;

export interface FittingSetup {
  readonly model: LocalModel;
  readonly episodes: Episodes;
  readonly discount: number;
  readonly seed: number;
  readonly meter: Meter;
  readonly startHelper?: (assignment: Assignment) => void;
}

/**
 * Fitted value iteration with exact expectations (Gordon, ICML 1995; Koller and Parr, IJCAI 1999). A
 * round samples states with the last policy, adds the features that its values lack, backs the states
 * up through all stages, and fits each stage by ridge regression.
 */
export class FittedIteration {
  policy: FittedPolicy;
  private readonly literals: readonly Literal[];
  private readonly goals: readonly Conjunction[];
  private readonly exploration: Exploration;
  private readonly backups: SampleBackups;
  private features: readonly Conjunction[] = [];
  private visits: readonly Visit[] = [];
  private stateCount = FIRST_STATES;
  private rounds = 0;

  constructor(private readonly setup: FittingSetup) {
    const { model, episodes, discount, seed, meter } = setup;
    const literals = (this.literals = literalsOf(model.variables));
    this.goals = goalFeatures(model, literals);
    this.exploration = new Exploration(literals, episodes, seed, meter);
    this.backups = new SampleBackups(meter, setup.startHelper);
    const weights = [new Float64Array(1)];
    this.policy = new FittedPolicy(model, {
      literals,
      parents: [0],
      factors: [0],
      weights,
      discount,
      lookahead: GREEDY,
    });
  }

  get sampleSize(): number {
    return this.visits.length;
  }

  /** Whether the weights differ with the steps left. If formulas read the step, it is a variable instead. */
  private get isStaged(): boolean {
    return this.setup.episodes.horizon < Infinity && this.setup.model.lastStep === undefined;
  }

  /**
   * @param guide The best policy so far, whose states are sampled too.
   * @param scale The share of its usual size that the first sample has.
   */
  round(guide: FittedPolicy, scale: number): FittedData {
    if (this.rounds === 0) this.stateCount = Math.ceil(scale * FIRST_STATES);
    const { meter, model, discount } = this.setup;
    const visits = this.sample(guide);
    const searched = this.probedStages().map((stepsLeft) => this.policy.weightsAt(stepsLeft - 1));
    // Backups under the last weights show which features are missing.
    const fitting = this.backups.describe(
      this.policy,
      visits.map(({ state }) => state),
      searched,
    );
    this.visits = visits.slice(0, fitting);
    const states = this.visits.map(({ state }) => state);
    const regression = new Regression(this.literals, states, meter);
    const singles = singleFactors(regression)
      .slice(0, MOST_SINGLES)
      .map((factor) => [factor]);
    addFeatures(regression, [
      ...singles,
      ...this.goals.slice(0, MOST_SINGLES / 2),
      ...this.features,
    ]);
    const probes = searched.map((weights) =>
      this.backups.backUp(weights.map((weight) => discount * weight)),
    );
    const most = Math.min(
      MOST_FEATURES,
      singles.length + Math.max(states.length, this.stateCount / 2) / STATES_PER_FEATURE,
    );
    for (let pass = 0; pass < 2 && regression.features.length < most; pass++) {
      growFeatures(
        regression,
        probes,
        Math.ceil(Math.min(most - regression.features.length, 20 + states.length / 120)),
        meter,
      );
    }
    const { data, targets } = this.iterate(regression, probes);
    this.features = usefulFeatures(regression, targets);
    this.policy = new FittedPolicy(model, data);
    const affordable =
      (states.length * ENTRY_SHARE * MOST_ENTRIES) / Math.max(1, this.backups.entryCount);
    const grown = Math.max(
      GROWTH * this.stateCount,
      Math.min(FIRST_STATES, EARLY_GROWTH * this.stateCount),
    );
    this.stateCount = Math.ceil(Math.min(MOST_STATES, grown, affordable));
    this.rounds++;
    return data;
  }

  /** The steps left whose values the features are chosen for. */
  private probedStages(): number[] {
    const last = Math.min(this.setup.episodes.horizon, MOST_STAGES);
    return this.isStaged ? [last, Math.ceil(last / 3)] : [Infinity];
  }

  private sample(guide: FittedPolicy): Visit[] {
    const { exploration, policy, stateCount, rounds } = this;
    const { episodes, seed } = this.setup;
    const sample = new Sample();
    const played: Visit[] = [];
    for (let episode = 0; played.length < OWN_SHARE * stateCount; episode++) {
      episodes.play(
        episode % 3 === 2 ? guide : policy,
        scramble(scramble(seed, rounds + 1), episode),
        (visit) => played.push(visit),
      );
    }
    for (const visit of played) sample.add(visit);
    exploration.takeDetours(policy, played, sample, DETOUR_SHARE * stateCount);
    exploration.seekNovelty(
      policy,
      sample,
      (rounds === 0 ? 2 : NOVEL_SHARE) * stateCount,
      rounds === 0 ? 1 : 0.5,
    );
    for (const visit of this.shuffled(this.visits))
      if (sample.visits.length < stateCount) sample.add(visit);
    return this.shuffled(sample.visits);
  }

  private shuffled<T>(items: readonly T[]): T[] {
    const keyed = items.map((item) => ({ item, key: this.exploration.fraction() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }

  /** @param probes Backups under the last round's weights. */
  private iterate(
    regression: Regression,
    probes: readonly Float64Array[],
  ): { data: FittedData; targets: Float64Array[] } {
    const { model, episodes, discount } = this.setup;
    const { states } = regression;
    const { data: basis, places } = regression.basis();
    const fit = (targets: Float64Array): Float64Array => {
      const weights = new Float64Array(basis.parents.length);
      regression.fit(targets).forEach((weight, feature) => (weights[places[feature]] = weight));
      return weights;
    };
    const guesses = probes.map(fit);
    const policy = new FittedPolicy(model, {
      ...basis,
      weights: guesses,
      discount,
      lookahead: GREEDY,
    });
    const fitting = this.backups.describe(policy, states, guesses);
    const final = (state: Int32Array): number => {
      policy.projection.load(state);
      return policy.projection.sum(model.finalTerms);
    };
    const weights = [this.isStaged ? fit(Float64Array.from(states, final)) : guesses[0]];
    const targets: Float64Array[] = [];
    const stages = Math.min(episodes.horizon, MOST_STAGES);
    for (let stage = 1; stage <= stages; stage++) {
      const backedUp = this.backups.backUp(weights[stage - 1].map((weight) => discount * weight));
      // States that did not fit in the heap keep the value that they had.
      const all =
        fitting === states.length
          ? backedUp
          : Float64Array.from(
              states,
              (state, at) =>
                backedUp[at] ?? policy.projection.featuresOf(state).dot(weights[stage - 1]),
            );
      weights.push(fit(all));
      if (stage === stages || this.probedStages().includes(stage)) targets.push(all);
    }
    return {
      data: {
        ...basis,
        weights: this.isStaged ? weights : weights.slice(-1),
        discount,
        lookahead: GREEDY,
      },
      targets,
    };
  }
}
