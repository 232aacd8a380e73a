import { scramble } from '../../support/hash.js';
import type { ModelParts } from '../../model/parts.js';
import {
  type FittedData,
  FittedPolicy,
  type Lookahead,
} from '../../policy/fitted/fitted-policy.js';
import { LocalModel } from '../../policy/fitted/local-model.js';
import { Episodes, type Return } from './episodes.js';
import { estimateOf } from './estimate.js';
import { FittedIteration, type FittingSetup } from './fitted-iteration.js';

/** Steps on which a candidate is first judged, and the least episodes. */
const JUDGING_STEPS = 3000;
const LEAST_EPISODES = 12;
/** A first round at its full size takes about this many decisions. */
const ROUND_DECISIONS = 12_000;
/** A search for a combination takes about this many times longer once there are features. */
const SEARCH_GROWTH = 8;
const [LEAST_SCALE, FEWEST_EPISODES] = [1 / 32, 3];
const FINALISTS = 4;
const MOST_IDLE_ROUNDS = 25;
const LOOKAHEADS: readonly Lookahead[] = [
  { depth: 2, moves: 3, samples: 6 },
  { depth: 3, moves: 3, samples: 6 },
];

interface Candidate {
  readonly policy: FittedPolicy;
  /** By episode. All candidates play the same ones. */
  readonly returns: Return[];
  /** Of one episode, in the units of a meter. */
  work: number;
}

export interface SearchSetup extends Pick<FittingSetup, 'discount' | 'seed' | 'startHelper'> {
  /** From `withHorizon`. */
  readonly parts: ModelParts;
  readonly horizon?: number;
  /** The most that the first round should take, in the units of a meter. */
  readonly roundWork: number;
  readonly meter: FittingSetup['meter'] & { readonly work: number };
}

/** Fits one policy after another, and keeps the best by simulation on common random numbers. */
export class PolicySearch {
  readonly model: LocalModel;
  readonly episodes: Episodes;
  private readonly iteration: FittedIteration;
  /** Best first. */
  private candidates: Candidate[];
  private record = { sampleSize: 0, score: -Infinity };
  private idleRounds = 0;
  /** The share of their usual size that the rounds have, which is less where decisions are slow. */
  private scale?: number;

  constructor(private readonly setup: SearchSetup) {
    const { parts, discount, horizon, meter } = setup;
    this.model = new LocalModel(parts);
    this.episodes = new Episodes(this.model, discount, horizon, meter);
    this.iteration = new FittedIteration({ ...setup, model: this.model, episodes: this.episodes });
    this.candidates = [{ policy: this.iteration.policy, returns: [], work: 0 }];
  }

  /** Before any round, the policy that looks at the next reward alone. */
  get best(): FittedData {
    return this.candidates[0].policy.data;
  }

  /** What the best earned on the episodes that chose it, which flatters it. Null before any. */
  get score(): number | null {
    const { returns } = this.candidates[0];
    return returns.length > 0 ? scoreOf(returns) : null;
  }

  /** What one of its episodes takes, in the units of a meter. */
  get episodeWork(): number {
    return this.candidates[0].work;
  }

  /** Whether more rounds seem of no use: the sample has stopped growing, and so has what the best earns. */
  get isSettled(): boolean {
    return this.idleRounds >= MOST_IDLE_ROUNDS;
  }

  /** One round of fitting. If the meter ends it, the best so far stays. */
  improve(): void {
    const { length } = this.episodes;
    this.play(this.candidates[0], 1);
    const isSearched = this.model.actions.some(({ moves }) => !moves);
    const fullWork =
      (ROUND_DECISIONS * (isSearched ? SEARCH_GROWTH : 1) * this.episodeWork) / length;
    const scale = (this.scale ??= Math.max(
      LEAST_SCALE,
      Math.min(1, this.setup.roundWork / fullWork),
    ));
    const count = Math.max(
      FEWEST_EPISODES,
      Math.ceil(scale * Math.max(LEAST_EPISODES, JUDGING_STEPS / length)),
    );
    this.play(this.candidates[0], count);
    this.iteration.round(this.candidates[0].policy, scale);
    this.enter(this.iteration.policy, count);
    const { sampleSize } = this.iteration;
    const score = this.score!;
    const hasGained =
      sampleSize > 1.02 * this.record.sampleSize ||
      score > this.record.score + 1e-4 * Math.abs(score);
    if (hasGained)
      this.record = { sampleSize: Math.max(sampleSize, this.record.sampleSize), score };
    this.idleRounds = hasGained ? 0 : this.idleRounds + 1;
  }

  /**
   * Plays the best few on more episodes, and then tries looking further ahead with the best.
   * @param work About how much it may take. @param mostEpisodeWork No slower policy is tried.
   */
  finish(work: number, mostEpisodeWork: number): void {
    const { meter } = this.setup;
    const end = meter.work + work;
    const perEpisode = this.candidates.reduce((sum, candidate) => sum + candidate.work, 0);
    const count =
      this.candidates[0].returns.length +
      Math.min(2000, Math.floor(work / 4 / (perEpisode || Infinity)));
    for (const candidate of this.candidates) this.play(candidate, count);
    this.candidates.sort((a, b) => scoreOf(b.returns) - scoreOf(a.returns));

    const [greedy] = this.candidates;

    for (const lookahead of LOOKAHEADS) {
      const [rival] = this.candidates;
      const deeper: Candidate = {
        policy: new FittedPolicy(this.model, { ...greedy.policy.data, lookahead }),
        returns: [],
        work: 0,
      };
      const expected = (rival.work * lookahead.moves * lookahead.samples) / 4;
      if (expected > mostEpisodeWork || LEAST_EPISODES * expected > end - meter.work) return;
      this.play(deeper, 2);
      if (deeper.work > mostEpisodeWork) return;
      this.play(
        deeper,
        Math.min(rival.returns.length, Math.floor((0.6 * (end - meter.work)) / deeper.work)),
      );
      const { length } = deeper.returns;
      if (
        length < LEAST_EPISODES / 2 ||
        scoreOf(deeper.returns) <= scoreOf(rival.returns.slice(0, length))
      )
        return;
      this.candidates.unshift(deeper);
    }
  }

  private enter(policy: FittedPolicy, count: number): void {
    const candidate = { policy, returns: [], work: 0 };
    this.play(candidate, count);
    const earned = ({ returns }: Candidate): number => scoreOf(returns.slice(0, count));
    // Of two that earn the same, the later rests on more.
    this.candidates = [candidate, ...this.candidates]
      .sort((a, b) => earned(b) - earned(a))
      .slice(0, FINALISTS);
  }

  private play(candidate: Candidate, count: number): void {
    const { meter, seed } = this.setup;
    const { returns, policy } = candidate;
    const [before, played] = [meter.work, returns.length];
    while (returns.length < count)
      returns.push(this.episodes.play(policy, scramble(~seed, returns.length)));
    if (count > played) candidate.work = (meter.work - before) / (count - played);
  }
}

/**
 * The mean of the adjusted returns, but at most three standard errors above that of the plain ones:
 * fitted values that are far off would otherwise let a bad policy win by chance.
 */
function scoreOf(returns: readonly Return[]): number {
  const { mean, standardError } = estimateOf(returns.map(({ plain }) => plain));
  const score = Math.min(
    estimateOf(returns.map(({ adjusted }) => adjusted)).mean,
    mean + 3 * (standardError || 0),
  );
  return Number.isFinite(score) ? score : -Number.MAX_VALUE;
}
