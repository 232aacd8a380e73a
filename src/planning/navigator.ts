import type { ActionSets } from './action-sets.js';
import type { Budget } from './budget.js';
import { DiagramStrategy } from './graphs/diagram-strategy.js';
import { TreeStrategy } from './graphs/tree-strategy.js';
import type { OperatorStrategy } from './operator-strategy.js';
import type { PlanOptions } from './options.js';
import type { Problem } from './problem.js';
import { type Reach, Survey } from './reach/survey.js';
import { SparseStrategy } from './tables/sparse-strategy.js';

/** A strategy, and why it runs. */
export interface Course {
  readonly strategy: OperatorStrategy;
  readonly reach: Reach;
  readonly reason: string;
}

export class Navigator {
  readonly survey: Survey;

  constructor(
    private readonly problem: Problem,
    private readonly options: PlanOptions,
    private readonly actionSets: ActionSets,
    private readonly budget: Budget,
  ) {
    this.survey = new Survey(problem, options.allStates ?? false, actionSets, budget);
  }

  first(): Course {
    const { problem, survey, actionSets, budget } = this;
    const reason = 'It was asked for.';
    if (this.options.engine === 'table') {
      const { states, flat } = survey.list()!;
      const strategy = new SparseStrategy(problem, states, flat, actionSets, budget);
      return { strategy, reach: survey.reach(), reason };
    }
    const reach = survey.reach();
    const Strategy = this.options.engine === 'tree' ? TreeStrategy : DiagramStrategy;
    return {
      strategy: new Strategy(problem, reach.set, survey.order, actionSets, budget),
      reach,
      reason,
    };
  }
}
