import { Allowance } from '../../support/budget.js';
import type { EngineSetup } from '../engine.js';
import { Reachability } from '../reachability/reachability.js';
import { startSpudd } from './spudd.js';

const BACKUPS = 6;

/**
 * Whether compiling the diagrams for all states, and each of their first backups, takes no more than
 * this work. It needs no reachable states, so it can tell whether finding those may pay.
 */
export function diagramsStartSmall(setup: EngineSetup, work: number): boolean {
  const { actionSets, budget, workload } = setup;
  const problem = setup.problem.staging?.problemAt(1) ?? setup.problem;
  const meter = new Allowance(budget);
  const reachability = new Reachability(problem, true, actionSets, meter, {
    order: setup.reachability.order,
    reach: { count: problem.signature.space.count },
  });
  const own = { ...setup, problem, reachability, workload: { ...workload, isContraction: false } };
  try {
    const strategy = meter.attempt(work, () => startSpudd(own, '', meter).strategy);
    if (!strategy) return false;
    const { finalReward } = setup.problem;
    let value = meter.attempt(work, () =>
      finalReward ? strategy.tabulate(finalReward) : strategy.zero(),
    );
    for (let left = Math.min(BACKUPS, workload.plainBackups); value && left > 0; left--)
      value = meter.attempt(work, () => strategy.maximise(strategy.add(strategy.regress(value))));
    return value !== undefined;
  } finally {
    meter.release();
  }
}
