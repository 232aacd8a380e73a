import type { Parameters } from '../../formats/json/parameters.js';
import { readerOf } from '../../formats/rereading.js';
import { checkModel, type Model } from '../../model/model.js';
import type { ParameterValue } from '../../model/parts.js';
import { checkOptions, type PlanOptions } from '../../planning/options.js';
import type { PlanResult } from '../../planning/result.js';
import type { WarmStart } from '../../planning/solver-context.js';
import { StructuredPlaner } from '../../planning/structured-planer.js';
import { areAlike } from '../../policy/fixed/policy-fit.js';
import type { Policy } from '../../policy/policy.js';
import { Budget } from '../../support/budget.js';
import { FmdpError, OptionError } from '../../support/errors.js';
import { stopReasonOf } from '../../support/exhaustion.js';
import { formatCount } from '../../support/numbers.js';
import { FUNCTION, validateOptions } from '../../support/option-rules.js';
import type { StopReason } from '../../support/stop.js';
import { changedStates } from './changed-states.js';
import { isContraction, padded } from './warm-start.js';

export const MOST_PLANS = 10_000;
const UNFIT = ['method', 'policy', 'seed', 'onNotice'] as const;

/** The values to try, by parameter. */
export type Variations = Readonly<Record<string, readonly ParameterValue[]>>;

/** The time limit is for all the plans together. */
export interface SweepOptions extends Omit<PlanOptions, (typeof UNFIT)[number] | 'onProgress'> {
  /** Called after each plan, and about ten times a second during one. */
  readonly onProgress?: (progress: { plansDone: number; fractionDone: number }) => void;
  /** Called with each row as it is made, and with its policy, which the result does not keep. */
  readonly onRow?: (row: SweepRow, policy?: Policy) => void;
}

type Figures = Pick<PlanResult, 'stoppedBy' | 'shortfall' | 'errorBound' | 'plannedStates'> &
  Pick<PlanResult, 'iterations' | 'initial' | 'warnings'>;

export interface SweepRow extends Partial<Figures> {
  /** Those that are varied. */
  readonly parameters: Parameters;
  readonly converged: boolean;
  /**
   * In how many states the action differs from that of the last row that converged, of those that
   * both cover. Null if there is no such row, if its variables differ, or if this has not converged.
   */
  readonly changedStates: number | null;
  /** Present if the model is not valid with these values. The row then has no figures. */
  readonly error?: string;
}

export interface SweepResult {
  /** The last parameter changes fastest. */
  readonly rows: SweepRow[];
  /** Whether every row is there, and has converged. */
  readonly converged: boolean;
  /** Present if the time limit or the signal ended the sweep early. */
  readonly stoppedBy?: StopReason;
  readonly seconds: number;
}

/**
 * Plans exactly for each combination of some parameters' values. It throws if none is valid.
 * @param model One with `parameters`, or a function that makes a model from their values.
 */
export function sweep(
  model: Model | ((parameters: Parameters) => Model),
  variations: Variations,
  { onProgress, onRow, ...options }: SweepOptions = {},
): SweepResult {
  validateOptions({ onProgress, onRow }, { onProgress: FUNCTION, onRow: FUNCTION });
  checkOptions(options, UNFIT);
  const modelWith = typeof model === 'function' ? model : readerFor(model);
  const combinations = combinationsOf(variations);
  const rows: SweepRow[] = [];
  const errors: FmdpError[] = [];
  const report = (share: number): void =>
    onProgress?.({
      plansDone: rows.length,
      fractionDone: (rows.length + share) / combinations.length,
    });
  const series = new PlanSeries({ ...options, onTick: ({ fractionDone }) => report(fractionDone) });

  for (const parameters of combinations) {
    if (series.stoppedBy) break;
    let planned: Planned;
    try {
      planned = series.next(modelWith(parameters));
    } catch (error) {
      if (!(error instanceof FmdpError)) throw error;
      errors[0] ??= error;
      planned = { figures: { converged: false, changedStates: null, error: error.message } };
    }
    rows.push({ parameters, ...planned.figures });
    onRow?.(rows.at(-1)!, planned.policy);
    report(0);
  }
  if (rows.length === combinations.length && rows.every(({ error }) => error)) throw errors[0];
  const isCut = rows.length < combinations.length || rows.at(-1)!.stoppedBy === series.stoppedBy;
  const stoppedBy = isCut ? series.stoppedBy : undefined;
  return {
    rows,
    converged: !stoppedBy && rows.every(({ converged }) => converged),
    ...(stoppedBy && { stoppedBy }),
    seconds: series.seconds,
  };
}

interface Planned {
  readonly figures: Omit<SweepRow, 'parameters'>;
  readonly policy?: Policy;
}

/** Plans one model after another, under one time limit. */
class PlanSeries {
  private readonly startedAt = performance.now();
  /** The last plan that converged. */
  private last?: { readonly policy: Policy; readonly warmStart?: WarmStart };

  constructor(private readonly options: PlanOptions) {}

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  get stoppedBy(): StopReason | undefined {
    const { signal, timeLimit = Infinity } = this.options;
    if (signal?.aborted) return 'interrupted';
    return this.seconds >= timeLimit ? 'time-limit' : undefined;
  }

  next(model: Model): Planned {
    checkModel(model);
    const last =
      this.last && areAlike(this.last.policy.variables, model.variables) ? this.last : undefined;
    const isWarm = isContraction(model, this.options);
    const planer = new StructuredPlaner(model, {
      ...this.remaining(),
      warmStart: isWarm ? last?.warmStart : undefined,
    });
    const { policy, converged, ...result } = planer.run();
    const { stoppedBy, shortfall, errorBound, iterations, plannedStates, warnings } = result;
    if (converged)
      this.last = { policy, warmStart: isWarm ? padded(planer.warmStart()!) : undefined };
    return {
      policy,
      figures: {
        converged,
        // Before the first backup, there is nothing to say about the start.
        initial: iterations > 0 ? result.initial : undefined,
        changedStates: converged && last ? this.changes(last.policy, policy) : null,
        ...{ stoppedBy, shortfall, errorBound, iterations, plannedStates, warnings },
      },
    };
  }

  private remaining(): PlanOptions {
    const { timeLimit = Infinity } = this.options;
    return { ...this.options, timeLimit: Math.max(timeLimit - this.seconds, Number.MIN_VALUE) };
  }

  /** Null if a limit stops the count. */
  private changes(before: Policy, after: Policy): number | null {
    const budget = new Budget(this.remaining());
    try {
      return budget.timed(() => changedStates(before, after, budget));
    } catch (error) {
      stopReasonOf(error);
      return null;
    }
  }
}

function readerFor(model: Model): (parameters: Parameters) => Model {
  checkModel(model);
  const reader = readerOf(model);
  if (reader) return reader;
  throw new OptionError(
    'The model has no parameters to vary. Give it "parameters", or pass a function that makes it.',
  );
}

function combinationsOf(variations: Variations): Parameters[] {
  const entries = Object.entries(variations ?? {});
  if (entries.length === 0 || entries.some(([, list]) => !Array.isArray(list) || !list.length))
    throw new OptionError('Expected a list of values for each parameter, as in { fee: [5, 10] }.');
  const count = entries.reduce((product, [, list]) => product * list.length, 1);
  if (count > MOST_PLANS) {
    throw new OptionError(
      `That is ${formatCount(count)} plans, and a sweep makes at most ${formatCount(MOST_PLANS)}. Try fewer values.`,
    );
  }
  return entries.reduce<Parameters[]>(
    (all, [name, list]) => all.flatMap((some) => list.map((value) => ({ ...some, [name]: value }))),
    [{}],
  );
}
