import type { FittedPolicy } from '../../policy/fitted/fitted-policy.js';
import { GenerativeModel } from '../../problem/generative-model.js';

/** An episode is followed until the discount has shrunk a reward to this share, or for so many steps. */
const NEGLIGIBLE_WEIGHT = 1e-4;
const MOST_STEPS = 20_000;

/** What a policy earns from the start, on episodes that had no part in choosing it. */
export interface PolicyEstimate {
  readonly mean: number;
  readonly standardError: number;
  readonly episodes: number;
}

/** The standard error needs two episodes. */
export function estimateOf(returns: readonly number[]): PolicyEstimate {
  const episodes = returns.length;
  const mean = returns.reduce((sum, own) => sum + own, 0) / episodes;
  const squares = returns.reduce((sum, own) => sum + (own - mean) ** 2, 0);
  return { mean, standardError: Math.sqrt(squares / (episodes - 1) / episodes), episodes };
}

/** Plays a policy on the model itself, as `simulate` does, with plain returns and random numbers of its own. */
export class Estimation {
  readonly returns: number[] = [];
  /** Whether an episode was cut off while later rewards still counted. */
  isCut = false;
  private readonly world: GenerativeModel;

  constructor(
    readonly policy: FittedPolicy,
    private readonly horizon: number,
    private readonly seed: number,
  ) {
    this.world = new GenerativeModel(policy.model.parts);
  }

  get estimate(): PolicyEstimate {
    return estimateOf(this.returns);
  }

  playOne(): void {
    const { world, policy, horizon } = this;
    const { model, data } = policy;
    const state = new Int32Array(model.variables.length);
    world.restart(this.returns.length === 0 ? this.seed : undefined);
    let [total, weight, step] = [0, 1, 0];
    for (
      ;
      step < Math.min(horizon, MOST_STEPS) && weight > NEGLIGIBLE_WEIGHT;
      step++, weight *= data.discount
    ) {
      total += weight * world.stateReward();
      if (world.isTerminal()) return void this.returns.push(total);
      state.fill(step).set(world.evaluator.slots.subarray(0, model.usual.length));
      const decision = policy.decide(state, horizon - step);
      if (!decision) throw world.actions.deadEndError();
      total += weight * world.move(model.combinationOf(decision.move));
    }
    this.isCut ||= step < horizon && weight > NEGLIGIBLE_WEIGHT;
    this.returns.push(total + (step === horizon ? weight * world.finalReward() : 0));
  }
}
