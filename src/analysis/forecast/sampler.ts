import type { Formula } from '../../model/formula.js';
import type { Behaviour } from '../../policy/fixed/behaviour.js';
import { RunningMean } from '../../simulation/running-mean.js';
import { GenerativeModel } from '../../problem/generative-model.js';
import { type Chooser, chooserOf } from './chooser.js';
import { distributionsOf } from './marginals.js';
import type { Question } from './question.js';
import type { ForecastStep } from './types.js';

/** The normal quantile for 95% confidence. */
const Z = 1.959963984540054;

interface Tally {
  /** The paths in each value of each variable, one variable after the other. */
  readonly counts: Float64Array;
  readonly reward: RunningMean;
  readonly cumulativeReward: RunningMean;
  event: number;
  ended: number;
}

/** Estimates a forecast from paths, drawn one at a time. */
export class Sampler {
  count = 0;
  private readonly generative: GenerativeModel;
  private readonly choose: Chooser;
  /** By step. */
  private readonly events: (Formula | undefined)[] = [];
  /** By variable: where its counts start. */
  private readonly offsets: readonly number[];
  /** By step. */
  private readonly tallies: readonly Tally[];

  constructor(
    private readonly question: Question,
    behaviour: Behaviour,
  ) {
    const { model, steps } = question;
    this.generative = new GenerativeModel(model.parts);
    this.choose = chooserOf(question, behaviour, this.generative);
    let valueCount = 0;
    this.offsets = model.variables.map(
      ({ values }) => (valueCount += values.length) - values.length,
    );
    this.tallies = Array.from({ length: steps + 1 }, () => ({
      counts: new Float64Array(valueCount),
      reward: new RunningMean(),
      cumulativeReward: new RunningMean(),
      event: 0,
      ended: 0,
    }));
  }

  drawPath(): void {
    const { generative, offsets, tallies } = this;
    const { event, discount, horizon = Infinity, seed } = this.question;
    const { evaluator } = generative;
    generative.restart(this.count++ === 0 ? seed : undefined);
    let hasHappened = false;
    let hasEnded = false;
    let total = 0;
    for (let step = 0, weight = 1; step < tallies.length; step++, weight *= discount) {
      const tally = tallies[step];
      for (let at = 0; at < offsets.length; at++) tally.counts[offsets[at] + evaluator.slots[at]]++;
      let reward = 0;
      if (!hasEnded) {
        hasHappened ||= event !== undefined && evaluator.holds((this.events[step] ??= event(step)));
        hasEnded = generative.isTerminal();
        reward = step < horizon ? generative.stateReward() : generative.finalReward();
        if (step < horizon && !hasEnded) reward += generative.move(this.choose(step));
      }
      tally.reward.add(reward);
      tally.cumulativeReward.add((total += weight * reward));
      if (hasHappened) tally.event++;
      if (hasEnded) tally.ended++;
    }
  }

  /** None before the first path. */
  steps(): ForecastStep[] {
    return this.count === 0 ? [] : this.tallies.map((tally, step) => this.estimate(tally, step));
  }

  private estimate(tally: Tally, step: number): ForecastStep {
    const { count, offsets } = this;
    const { model, event } = this.question;
    const hitsOf = (variable: number, index: number): number =>
      tally.counts[offsets[variable] + index];
    const reward = tally.reward.estimate();
    const cumulativeReward = tally.cumulativeReward.estimate();
    const variables = model.variables.map(({ name, values }, variable) => [
      name,
      Object.fromEntries(values.map((value, at) => [value, wilson(hitsOf(variable, at), count)])),
    ]);
    return {
      step,
      variables: distributionsOf(model.variables, hitsOf),
      reward: reward.mean,
      cumulativeReward: cumulativeReward.mean,
      ...(event && { event: tally.event / count }),
      ended: tally.ended / count,
      intervals: {
        variables: Object.fromEntries(variables),
        reward: reward.interval,
        cumulativeReward: cumulativeReward.interval,
        ...(event && { event: wilson(tally.event, count) }),
        ended: wilson(tally.ended, count),
      },
    };
  }
}

/** Wilson's score interval, which keeps a width where something never or always happened. */
function wilson(hits: number, count: number): [low: number, high: number] {
  const middle = (hits + (Z * Z) / 2) / (count + Z * Z);
  const margin = (Z * Math.sqrt((hits * (count - hits)) / count + (Z * Z) / 4)) / (count + Z * Z);
  return [hits === 0 ? 0 : middle - margin, hits === count ? 1 : middle + margin];
}
