import { checkModel, type Model } from '../model/model.js';
import { ActionSets } from '../engines/action-sets.js';
import { Budget } from '../support/budget.js';
import { withinMeans } from '../support/exhaustion.js';
import { type Course, Navigator } from '../engines/selector.js';
import type { PlanOptions } from './options.js';
import { type Problem, problemOf } from '../problem/problem.js';

/** A problem and the engine that works on it, which several iterations may share. */
export class Workbench {
  readonly budget: Budget;
  readonly problem: Problem;
  readonly actionSets: ActionSets;
  readonly navigator: Navigator;
  /** Absent until the first backup. */
  course?: Course;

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
    this.navigator = new Navigator(this.problem, options, this.actionSets, this.budget);
  }

  /** Of the state variables: the best that is known. */
  get order(): readonly number[] {
    return this.course?.strategy.order ?? this.navigator.survey.order;
  }

  currentCourse(): Course {
    return (this.course ??= this.navigator.first());
  }

  endTrial(backups: number): void {
    this.course = this.navigator.afterTrial(backups);
  }
}
