import { scramble } from '../../support/hash.js';
import type { FittedPolicy } from '../../policy/fitted/fitted-policy.js';
import { type Literal, literalAt } from '../../policy/fitted/literals.js';
import { luck } from '../../policy/fitted/local-effects.js';
import type { Move } from '../../policy/fitted/local-model.js';
import type { Meter } from '../../support/meter.js';
import type { Episodes, Visit } from './episodes.js';
import { PROJECTION_WORK } from './sample-backups.js';

const ROLLOUT_STEPS = 6;
/** A detour takes one of this many best moves. */
const DETOUR_MOVES = 4;
const RANDOM_CHANGES = 4;

/** Distinct states, in the order that they came. */
export class Sample {
  readonly visits: Visit[] = [];
  private readonly hashes = new Set<number>();

  add(visit: Visit): void {
    const { state } = visit;
    let [first, second] = [1, 2];
    for (let at = 0; at < state.length; at++) {
      first = scramble(first, state[at]);
      second = scramble(second, first);
    }
    const hash = first + (second >>> 12) * 2 ** 32;
    if (!this.hashes.has(hash)) this.visits.push(visit);
    this.hashes.add(hash);
  }
}

/**
 * Finds states to fit the values on. Where random play finds nothing, it searches the determinised
 * model, in which any outcome can be had by trying again, and goes on from the states that have the
 * rarest literals: the novelty heuristic of width-based search (Lipovetzky and Geffner, ECAI 2012).
 */
export class Exploration {
  /** By factor: how often it was seen, and some state with it. */
  private readonly counts: Float64Array;
  private readonly witnesses: (Visit | undefined)[] = [];
  private draws = 0;

  constructor(
    private readonly literals: readonly Literal[],
    private readonly episodes: Episodes,
    private readonly seed: number,
    private readonly meter: Meter,
  ) {
    this.counts = new Float64Array(2 * literals.length);
  }

  fraction(): number {
    return luck(this.seed, this.draws++);
  }

  /** Short runs from rare states. @param randomness The share of the moves that are taken at random. */
  seekNovelty(policy: FittedPolicy, sample: Sample, steps: number, randomness: number): void {
    for (let left = steps; left > 0;)
      left -= this.rollOut(policy, this.rareVisit(), sample, () =>
        this.fraction() < randomness ? Infinity : 1,
      );
  }

  /** Short runs that leave the policy's own way by a move that it nearly took, or by any. */
  takeDetours(policy: FittedPolicy, from: readonly Visit[], sample: Sample, steps: number): void {
    for (let left = steps; left > 0;) {
      const width = this.fraction() < 0.7 ? DETOUR_MOVES : Infinity;
      left -= this.rollOut(
        policy,
        from[Math.floor(this.fraction() * from.length)],
        sample,
        (step) => (step === 0 || this.fraction() < 0.1 ? width : 1),
      );
    }
  }

  /** Returns the steps that it took. @param widthAt Among how many of the best moves one is taken at random. */
  private rollOut(
    policy: FittedPolicy,
    { state, stepsLeft }: Visit,
    sample: Sample,
    widthAt: (step: number) => number,
  ): number {
    const { projection, model } = policy;
    const { work } = projection;
    let step = 0;
    sample.add({ state, stepsLeft });
    for (; step < ROLLOUT_STEPS && state[model.usual.length] !== (model.lastStep ?? -1); step++) {
      const move = this.moveAmong(policy, state, stepsLeft, widthAt(step));
      if (!move) break;
      state = this.episodes.next(policy, state, { move }, scramble(this.seed, this.draws++));
      // The states serve all stages, so a run may go on past the horizon.
      stepsLeft = stepsLeft > 1 ? stepsLeft - 1 : this.episodes.horizon;
      sample.add({ state, stepsLeft });
      this.record({ state, stepsLeft });
    }
    this.meter.spend(PROJECTION_WORK * (projection.work - work) + step);
    return step + 1;
  }

  private moveAmong(
    policy: FittedPolicy,
    state: Int32Array,
    stepsLeft: number,
    width: number,
  ): Move | undefined {
    const ranked =
      width < Infinity
        ? policy.rank(state, stepsLeft, width).map(({ move }) => move)
        : this.effectiveMoves(policy, state, stepsLeft);
    const move: Move | undefined = ranked[Math.floor(this.fraction() * ranked.length)];
    if (!move || width === 1 || policy.model.actions[move.action].moves) return move;
    return policy.search.perturbed(move, width === Infinity ? RANDOM_CHANGES : 1, () =>
      this.fraction(),
    );
  }

  /** Those that change what happens next, and one that does not. In some models most do nothing. */
  private effectiveMoves(policy: FittedPolicy, state: Int32Array, stepsLeft: number): Move[] {
    const { projection } = policy;
    projection.load(state);
    if (projection.isTerminal()) return [];
    projection.project();
    const moves: Move[] = [];
    let idle: Move | undefined;
    policy.forEachMove([policy.weightsAt(stepsLeft - 1)], (move) =>
      projection.isUnusual ? moves.push(move) : (idle ??= move),
    );
    return idle ? [...moves, idle] : moves;
  }

  private record(visit: Visit): void {
    const { literals, counts } = this;
    for (let at = 0; at < literals.length; at++) {
      const factor =
        2 * at + Number(literalAt(literals[at], visit.state[literals[at].variable]) < 0.5);
      // Newer states take the place of older ones, so that one dead end does not stand for a literal for ever.
      if (++counts[factor] < 4 || this.fraction() < 1 / 8) this.witnesses[factor] = visit;
    }
  }

  /** A factor's chance falls with the square of how often it was seen. */
  private rareVisit(): Visit {
    const { counts } = this;
    const weightOf = (count: number): number => (count > 0 ? 1 / (count + 8) ** 2 : 0);
    let rest = this.fraction() * counts.reduce((sum, count) => sum + weightOf(count), 0);
    const factor =
      this.fraction() < 0.1 ? -1 : counts.findIndex((count) => (rest -= weightOf(count)) < 0);
    if (factor < 0) return this.episodes.start(scramble(this.seed, this.draws++));
    counts[factor]++;
    return this.witnesses[factor]!;
  }
}
