// The file of `plan --table`.
import { countActions } from '../../model/listing.js';
import type { Model } from '../../model/model.js';
import type { FileContent } from '../../node/write-files.js';
import type { PlanOptions } from '../../planning/options.js';
import { SolverContext } from '../../planning/solver-context.js';
import { countStates } from '../../policy/members.js';
import { checkStepsLeft } from '../../policy/policy-data.js';
import { PolicyLookahead } from '../../policy/policy-lookahead.js';
import type { Policy } from '../../policy/policy.js';
import { canList } from '../../problem/action-space.js';
import { problemOf } from '../../problem/problem.js';
import { policyCsv, tabulatedSets } from '../../render/policy-csv.js';
import { OptionError } from '../../support/errors.js';
import { stopReasonOf } from '../../support/exhaustion.js';
import { counted, formatCount } from '../../support/numbers.js';
import type { OutputBudget } from '../../support/output-budget.js';
import { warn } from '../runtime/standard-streams.js';
import { supervised } from '../runtime/supervised.js';

const MOST_ROWS = 10_000_000;
const MOST_ACTION_VALUES = 100_000_000;
/** For finding the states before planning: under a second. */
const MOST_SEARCH_WORK = 5e6;
const NO_ACTION_VALUES = '--q-values needs an exact plan, and the method anytime gives none.';

export interface TableFlags {
  readonly table?: string;
  readonly qValues?: boolean;
  readonly stepsLeft?: number;
}

/** Refuses, before the long work, a table that is known to be impossible. */
export async function checkTable(
  model: Model,
  { table, qValues, stepsLeft }: TableFlags,
  options: PlanOptions,
): Promise<void> {
  if (!table) throw new OptionError('--q-values and --steps-left are for a table. Add --table.');
  const horizon = options.horizon ?? model.horizon;
  if (stepsLeft && !horizon)
    throw new OptionError('Without a horizon there are no steps left to count. Add --horizon.');
  checkStepsLeft(horizon, stepsLeft);
  const isAnytime = options.method === 'anytime' || !canList(model.parts);
  if (isAnytime && qValues) throw new OptionError(NO_ACTION_VALUES);
  const actions = qValues ? countActions(model.parts)! : 0;
  if (!sizeFault(model.stateCount, actions)) return;
  const rows = isAnytime
    ? model.stateCount
    : await supervised(options, (all) => countPlanned(model, all));
  const fault = rows && sizeFault(rows, actions);
  if (fault) throw new OptionError(fault);
}

/** What to write, or else why there can be no table. The file is abandoned if a limit stops it. */
export function tableFile(
  model: Model,
  policy: Policy,
  { table, qValues, stepsLeft }: TableFlags,
  budget: OutputBudget,
): FileContent | string {
  if (policy.kind === 'anytime' && qValues) return NO_ACTION_VALUES;
  const { sizes } = policy.space;
  const rows =
    tabulatedSets(policy, stepsLeft)?.reduce((sum, set) => sum + countStates(sizes, set), 0) ??
    model.stateCount;
  const fault = sizeFault(rows, qValues ? policy.actionNames.length : 0);
  if (fault) return fault;
  if (policy.kind === 'anytime')
    warn(['The values in the table are estimates, and its actions are not proven optimal.']);

  const { objective, discount, horizon } = policy;
  const problem = qValues ? problemOf(model, { objective, discount, horizon }) : undefined;
  let isWhole = false;
  function* chunks(): Generator<string> {
    const pieces = budget.attempt((meter) => {
      const lookahead = problem && new PolicyLookahead(problem, policy, meter);
      return policyCsv(policy, { stepsLeft, lookahead }, meter);
    });
    for (let next; pieces && (next = budget.attempt(() => pieces.next()));) {
      if (next.done) return void (isWhole = true);
      yield next.value;
    }
  }
  return { path: table!, chunks: chunks(), isAbandoned: () => !isWhole };
}

/** Undefined if that takes long. */
function countPlanned(model: Model, options: PlanOptions): number | undefined {
  if (options.allStates || !model.parts.initial) return model.stateCount;
  const context = new SolverContext(model, options, () => undefined);
  try {
    return context.budget.timed(() => context.reachability.reachWithin(MOST_SEARCH_WORK)?.count);
  } catch (error) {
    // Planning will meet the same limit, and say so.
    stopReasonOf(error, model.parts.file);
    return undefined;
  }
}

function sizeFault(rows: number, actions: number): string | undefined {
  if (rows > MOST_ROWS) {
    return (
      `The table would have ${counted(rows, 'row')}, and --table writes at most ${formatCount(MOST_ROWS)}. ` +
      'Ask for some states with --states, save the policy with -o, or write it as --rules.'
    );
  }
  if (rows * actions <= MOST_ACTION_VALUES) return undefined;
  return (
    `The table would have ${counted(rows, 'row')} of ${counted(actions, 'action')}, and --q-values ` +
    `writes at most ${formatCount(MOST_ACTION_VALUES)} values. Leave it out, or ask "explain" about some states.`
  );
}
