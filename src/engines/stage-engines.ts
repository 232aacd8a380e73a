import { Allowance } from '../support/budget.js';
import type { EngineDefinition, EngineSetup, RunningEngine } from './engine.js';
import { Reachability } from './reachability/reachability.js';
import { ENGINES } from './registry.js';
import { LEAST_WORK, selectForStages } from './selector.js';

/** Where formulas read the step, each stage is a problem of its own, for which an engine is started. */
export class StageEngines {
  private allowance?: Allowance;
  private hasLookedAgain = false;

  constructor(
    private readonly setup: EngineSetup,
    private readonly definition: EngineDefinition,
  ) {}

  /** @param last That of the stage before, which is not needed after this. */
  start(stepsLeft: number, last?: RunningEngine): RunningEngine {
    const { setup } = this;
    const whole = last?.moveTo ? last : this.startWhole(last);
    if (whole?.moveTo) {
      whole.moveTo(stepsLeft);
      return whole;
    }
    const { actionSets, budget, reachability: overall } = setup;
    this.allowance?.release();
    const allowance = (this.allowance = new Allowance(budget));
    const problem = setup.problem.staging!.problemAt(stepsLeft);
    // A table of listed states makes its list the set of planned states, which later stages keep.
    const reach = last?.reach ?? overall.reach();
    const known = { reach, order: last?.strategy.order ?? overall.order, isForOneStep: true };
    // Diagrams that have lost to a table get no further trial.
    const definition = last?.strategy.engine === 'table' ? ENGINES.get('table') : this.definition;
    const running = definition.start({
      ...setup,
      problem,
      workload: { stageCount: 1, plainBackups: 1, isContraction: false },
      reachability: new Reachability(problem, false, actionSets, allowance, known),
      budget: {
        spend: (work) => allowance.spend(work),
        poll: () => allowance.poll(),
        reserve: (bytes) => allowance.reserve(bytes),
        get bytesLeft() {
          return budget.bytesLeft;
        },
      },
    });
    const { trial } = running;
    return {
      ...running,
      reason: last?.strategy.engine === 'table' ? last.reason : running.reason,
      trial: trial && {
        watch: (_, backUp) => trial.watch(0, backUp),
        successor: (backups) => trial.successor(backups),
      },
    };
  }

  /** One engine for all stages to come. It is looked for at first, and when diagrams have lost to a table. */
  private startWhole(last?: RunningEngine): RunningEngine | undefined {
    if (!last) return this.definition.startStages?.(this.setup);
    if (this.hasLookedAgain || this.definition.name !== 'auto' || last.strategy.engine !== 'table')
      return undefined;
    this.hasLookedAgain = true;
    return selectForStages(this.setup, LEAST_WORK);
  }
}
