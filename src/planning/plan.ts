import { checkModel, type Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import { canList } from '../problem/action-space.js';
import { formatValue } from '../support/numbers.js';
import { checkOptions, type PlanOptions } from './options.js';
import { Outlook } from './outlook.js';
import type { PlanResult, Progress } from './result.js';
import { StructuredPlaner } from './structured-planer.js';

/** For a good policy beside exact planning that has no time limit. */
const INTERLUDE_SECONDS = 20;
/** In megabytes. With less, the anytime method would only reach the limit too. */
const LEAST_MEMORY = 1000;

/**
 * Finds the optimal policy, or the best one so far if a limit in the options is reached first. Unless
 * the options say how to plan, a problem that is too large for that gets the method `anytime`.
 */
export function plan<S extends State, A extends string>(
  model: Model<S, A>,
  options: PlanOptions = {},
): PlanResult<S, A> {
  checkOptions(options);
  checkModel(model);
  const {
    method,
    engine = 'auto',
    approximate,
    maxIterations,
    objective = model.objective,
    memoryLimit = Infinity,
  } = options;
  const isFree = !method && engine === 'auto' && !approximate && !maxIterations && !options.policy;
  if (!isFree || objective !== 'total' || memoryLimit < LEAST_MEMORY)
    return new StructuredPlaner(model, options).run();
  return new EitherMethod(model, options).run();
}

/** Plans exactly for as long as that has a chance, and otherwise with the method `anytime`. */
class EitherMethod<S extends State, A extends string> {
  private readonly outlook: Outlook;
  private isGivenUp = false;
  /** What was found while exact planning paused. */
  private interlude?: PlanResult<S, A>;

  constructor(
    private readonly model: Model<S, A>,
    private readonly options: PlanOptions,
  ) {
    this.outlook = new Outlook(options.horizon ?? model.horizon);
  }

  run(): PlanResult<S, A> {
    const { model, options } = this;
    const { timeLimit } = options;
    if (!canList(model.parts))
      return this.anytime('The choices have too many combinations to plan exactly', timeLimit);
    const outcome = this.planExactly();
    if ('policy' in outcome) return outcome;
    const { seconds, stoppedBy } = outcome;
    if (this.interlude) return { ...this.interlude, stoppedBy, seconds };
    const cause =
      stoppedBy === 'memory-limit'
        ? 'Exact planning ran out of memory'
        : 'Exact planning would not finish in time';
    const result = this.anytime(
      cause,
      timeLimit === undefined ? INTERLUDE_SECONDS : Math.max(timeLimit - seconds, Number.MIN_VALUE),
    );
    return {
      ...result,
      seconds: seconds + result.seconds,
      ...(stoppedBy === 'memory-limit' && { stoppedBy }),
    };
  }

  /** A method of its own, so that its memory is free once it has given up. */
  private planExactly(): PlanResult<S, A> | Pick<PlanResult, 'seconds' | 'stoppedBy'> {
    const { model, options, outlook } = this;
    const isAborted = (): boolean => this.isGivenUp || Boolean(options.signal?.aborted);
    const planer = new StructuredPlaner(model, {
      ...options,
      signal: {
        get aborted() {
          return isAborted();
        },
      },
      onTick: (progress) => {
        options.onTick?.(progress);
        this.judge(progress);
      },
    });
    while (!planer.done) outlook.observe(planer.step());
    const stoppedBy = this.isGivenUp ? 'time-limit' : planer.stopReason;
    const isReplaced =
      this.isGivenUp ||
      stoppedBy === 'memory-limit' ||
      (this.interlude && stoppedBy === 'interrupted');
    return isReplaced ? { seconds: planer.progress.seconds, stoppedBy } : planer.result();
  }

  private judge(progress: Progress): void {
    const { outlook, options } = this;
    if (options.timeLimit !== undefined)
      this.isGivenUp ||= outlook.missesLimit(progress, options.timeLimit);
    else if (this.interlude) this.isGivenUp ||= outlook.isHopeless(progress);
    else if (outlook.isSlow(progress)) {
      const { estimate, seconds } = (this.interlude = this.anytime(
        'Exact planning does not promise to end soon',
        INTERLUDE_SECONDS,
      ));
      outlook.skip(seconds);
      if (options.signal?.aborted) return;
      options.onNotice?.(
        `Found a policy that earns about ${formatValue(estimate!.mean)}. Exact planning goes on; any stop keeps that policy.`,
      );
    }
  }

  private anytime(cause: string, timeLimit?: number): PlanResult<S, A> {
    const { model, options } = this;
    options.onNotice?.(`${cause}. Looking for a good policy that is not proven optimal.`);
    const result = new StructuredPlaner(model, { ...options, method: 'anytime', timeLimit }).run();
    return { ...result, engineReason: `${cause}. ${result.engineReason}` };
  }
}
