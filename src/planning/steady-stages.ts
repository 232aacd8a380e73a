// Finds the steady run that a long horizon settles into.
import { areAlike, haveOneLayout, numbersOf } from '../policy/contents.js';
import type { PolicyData, Stage } from '../policy/policy-data.js';
import { growthWeights, SteadyRun } from '../policy/steady-run.js';
import type { Problem } from '../problem/problem.js';

const LONGEST_PERIOD = 12;
const LEAST_PERIODS = 8;
/** A policy that would shrink by less stays as it is, so that its file opens in every release. */
const LEAST_BYTES_SAVED = 2 ** 16;
/** What a saved stage takes besides its functions. */
const STAGE_BYTES = 100;
/** The share of the error bound by which the values of a run may differ from the planned ones. */
const TOLERATED_SHARE = 1 / 4;
/** Each start that is tried is this much later than the one before. */
const START_GROWTH = 1.25;
/** The search ends after it has compared all the stages this many times. */
const MOST_PASSES = 4;

type Planned = Pick<PolicyData, 'stages' | 'errorBound'>;

/**
 * Replaces stages by a run, where one fits them up to rounding. The largest change of a value is
 * measured, and added to the bound. No decision changes, and the last stage stays as it is.
 */
export function withSteadyRun(planned: Planned, { discount, epsilon }: Problem): Planned {
  const { stages, errorBound } = planned;
  if (errorBound === null) return planned;
  const spare = errorBound <= epsilon ? epsilon - errorBound : Infinity;
  const fitter = new RunFitter(stages, discount, TOLERATED_SHARE * Math.min(errorBound, spare));
  const last = stages[stages.length - 1];
  const stageBytes = STAGE_BYTES + last.value.bytes + last.choice.bytes;
  for (let start = 1; start < stages.length; start = Math.ceil(START_GROWTH * start)) {
    const count = stages.length - 1 - start;
    if (count * stageBytes < LEAST_BYTES_SAVED || fitter.compared > MOST_PASSES * stages.length)
      break;
    const longest = Math.min(LONGEST_PERIOD, start, count / LEAST_PERIODS);
    for (let period = 1; period <= longest; period++) {
      const fit = fitter.fit(start, period, count);
      if (!fit) continue;
      return {
        stages: [...stages.slice(0, start), ...fit.run.stages, last],
        errorBound: errorBound + fit.error,
      };
    }
  }
  return planned;
}

class RunFitter {
  /** The stages that were found to fit. A misfit mostly shows in a stage's first few numbers. */
  compared = 0;

  constructor(
    private readonly stages: readonly Stage[],
    private readonly discount: number,
    private readonly tolerance: number,
  ) {}

  /** The run of `count` stages from `start` on that meets their last period, if it fits them all. */
  fit(start: number, period: number, count: number): { run: SteadyRun; error: number } | undefined {
    const { stages, discount, tolerance } = this;
    const before = stages.slice(start - period, start);
    const weights = growthWeights(discount, period, count);
    const ends = before.map((_, phase) => {
      const round = Math.floor((count - 1 - phase) / period);
      return { value: stages[start + round * period + phase].value, weight: weights[round] };
    });
    const errorAt = (at: number): number => {
      const [stage, base, end] = [stages[start + at], before[at % period], ends[at % period]];
      if (![stage, end].every(({ value }) => haveOneLayout(value, base.value))) return Infinity;
      const [own, from, to] = [stage, base, end].map(({ value }) => numbersOf(value));
      const weight = weights[Math.floor(at / period)];
      let error = 0;
      for (let i = 0; i < own.length && error <= tolerance; i++)
        error = Math.max(
          error,
          Math.abs(from[i] + weight * ((to[i] - from[i]) / end.weight) - own[i]),
        );
      return error <= tolerance && areAlike(stage, base) ? error : Infinity;
    };

    // Values that have not settled are furthest from a run early on, or halfway.
    if ([count >> 1, period].some((at) => errorAt(at) === Infinity)) return undefined;
    let error = 0;
    for (let at = 0; at < count; at++, this.compared++)
      if ((error = Math.max(error, errorAt(at))) === Infinity) return undefined;
    const growths = ends.map(({ value, weight }, phase) => {
      const from = numbersOf(before[phase].value);
      return new Float64Array(numbersOf(value)).map((to, i) => (to - from[i]) / weight);
    });
    return { run: new SteadyRun(before, growths, count, discount), error };
  }
}
