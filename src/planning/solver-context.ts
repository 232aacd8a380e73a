import { checkModel, type Model } from '../model/model.js';
import { ActionSets } from '../engines/action-sets.js';
import { Budget } from '../support/budget.js';
import { withinMeans } from '../support/exhaustion.js';
import { type RunningEngine, EngineSelector } from '../engines/selector.js';
import type { PlanOptions } from './options.js';
import { type Problem, problemOf } from '../problem/problem.js';

/** A problem and the engine that works on it, which several iterations may share. */
export class SolverContext {
  readonly budget: Budget;
  readonly problem: Problem;
  readonly actionSets: ActionSets;
  readonly selector: EngineSelector;
  /** Absent until the first backup. */
  running?: RunningEngine;

  constructor(
    model: Model,
    readonly options: PlanOptions,
    onTick: () => void,
  ) {
    checkModel(model);
    this.budget = new Budget(options, onTick);
    this.problem = withinMeans(model.parts.file, () =>
      this.budget.timed(() => problemOf(model, options)),
    );
    this.actionSets = new ActionSets(model.actions.length);
    this.selector = new EngineSelector(this.problem, options, this.actionSets, this.budget);
  }

  /** Of the state variables: the best that is known. */
  get order(): readonly number[] {
    return this.running?.strategy.order ?? this.selector.reachability.order;
  }

  currentEngine(): RunningEngine {
    return (this.running ??= this.selector.first());
  }

  endTrial(backups: number): void {
    this.running = this.selector.afterTrial(backups);
  }
}
