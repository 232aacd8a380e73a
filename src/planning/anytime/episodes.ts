import { scramble } from '../../support/hash.js';
import type { FittedPolicy, RankedMove } from '../../policy/fitted/fitted-policy.js';
import type { LocalModel } from '../../policy/fitted/local-model.js';
import { GenerativeModel } from '../../problem/generative-model.js';
import type { Meter } from '../../support/meter.js';
import { PROJECTION_WORK } from './sample-backups.js';

/** Without a horizon, an episode is followed until the discount has fallen to this, or for so many steps. */
const NEGLIGIBLE_WEIGHT = 0.02;
const MOST_STEPS = 400;

/** A state, and how many steps were left there. */
export interface Visit {
  readonly state: Int32Array;
  readonly stepsLeft: number;
}

/** Two estimates from one episode, of what a policy earns. */
export interface Return {
  readonly plain: number;
  /**
   * Less the luck that the fitted values can see: each next state's value minus its expectation. That
   * has mean 0, and takes most of the variance with it unless the values are far off.
   */
  readonly adjusted: number;
}

/** Plays policies on the memos of a model, for choosing among them. A seed gives all the same luck. */
export class Episodes {
  /** Infinite without a horizon. */
  readonly horizon: number;
  readonly length: number;
  private readonly starts: GenerativeModel;

  constructor(
    private readonly model: LocalModel,
    private readonly discount: number,
    horizon: number | undefined,
    private readonly meter: Meter,
  ) {
    this.horizon = horizon ?? Infinity;
    const fading =
      discount < 1 ? Math.ceil(Math.log(NEGLIGIBLE_WEIGHT) / Math.log(discount)) : Infinity;
    this.length = Math.max(1, Math.min(horizon ?? MOST_STEPS, fading, 10 * MOST_STEPS));
    this.starts = new GenerativeModel(model.parts);
  }

  start(seed: number): Visit {
    const state = new Int32Array(this.model.variables.length);
    this.starts.restart(seed >>> 0);
    state.set(this.starts.evaluator.slots.subarray(0, this.model.usual.length));
    return { state, stepsLeft: this.horizon };
  }

  play(policy: FittedPolicy, seed: number, onVisit?: (visit: Visit) => void): Return {
    const { model, discount } = this;
    const { projection } = policy;
    let { state, stepsLeft } = this.start(seed);
    let [plain, adjusted, weight] = [0, 0, 1];
    const endingWith = (last: number): Return => ({
      plain: plain + weight * last,
      adjusted: adjusted + weight * last,
    });
    for (let step = 0; step < this.length; step++) {
      const { work } = projection;
      onVisit?.({ state, stepsLeft });
      const decision = policy.decide(state, stepsLeft);
      if (!decision) return endingWith(projection.sum(model.stateTerms));
      state = this.next(policy, state, decision, scramble(seed, step));
      plain += weight * decision.reward;
      adjusted += weight * (decision.value - discount * policy.valueOf(state, --stepsLeft));
      weight *= discount;
      this.meter.spend(PROJECTION_WORK * (projection.work - work));
    }
    projection.load(state);
    return endingWith(stepsLeft === 0 ? projection.sum(model.finalTerms) : 0);
  }

  next(
    { projection }: FittedPolicy,
    state: Int32Array,
    { move }: Pick<RankedMove, 'move'>,
    seed: number,
  ): Int32Array {
    const next = new Int32Array(state.length);
    projection.load(state);
    projection.sample(move, seed, next);
    return next;
  }
}
