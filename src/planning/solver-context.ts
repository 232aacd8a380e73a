import { ActionSets } from '../engines/action-sets.js';
import type { EngineSetup, RunningEngine, Workload } from '../engines/engine.js';
import { Reachability } from '../engines/reachability/reachability.js';
import { DEFAULT_ENGINE, type Engine, ENGINES } from '../engines/registry.js';
import { HOST } from '../engines/second-thread.js';
import { StageEngines } from '../engines/stage-engines.js';
import { checkModel, type Model } from '../model/model.js';
import type { Behaviour } from '../policy/fixed/behaviour.js';
import type { Reach, StateFunction } from '../policy/policy-data.js';
import { type Problem, problemOf, type ProblemOptions } from '../problem/problem.js';
import { Budget, type Limits } from '../support/budget.js';
import { withinMeans } from '../support/exhaustion.js';
import type { Objective, ObjectiveSetup } from './objectives/objective.js';
import { OBJECTIVES } from './objectives/registry.js';

/** Where an earlier plan of a similar model left off. */
export interface WarmStart {
  /** Of the state variables. */
  readonly order: readonly number[];
  readonly value?: StateFunction;
  /** Only if the dynamics and the start are the same. */
  readonly reach?: Reach;
}

/** The part of `PlanOptions` that solvers read, which is explained there. */
interface SolverOptions extends ProblemOptions, Limits {
  /** @internal */
  readonly startHelper?: EngineSetup['startHelper'];
  readonly engine?: Engine;
  readonly policy?: Behaviour;
  readonly allStates?: boolean;
  readonly approximate?: number;
  readonly warmStart?: WarmStart;
  readonly maxIterations?: number;
  readonly seed?: number;
}

/** A problem with its objective, its engine and its limits, which several solvers may share. */
export class SolverContext {
  readonly budget: Budget;
  /** Absent until a solver asks for it. */
  running?: RunningEngine;
  private stageEngines?: StageEngines;
  /** Each is made when it is first needed, since they list the combinations of choices. */
  private readonly made: {
    problem?: Problem;
    workload?: Workload;
    actionSets?: ActionSets;
    reachability?: Reachability;
  } = {};

  constructor(
    readonly model: Model,
    readonly options: SolverOptions,
    onTick: () => void,
  ) {
    checkModel(model);
    this.budget = new Budget(options, onTick);
  }

  get problem(): Problem {
    const { model, options, budget } = this;
    return (this.made.problem ??= withinMeans(model.parts.file, () =>
      budget.timed(() => problemOf(model, options)),
    ));
  }

  get workload(): Workload {
    return (this.made.workload ??= this.objective().workload);
  }

  get actionSets(): ActionSets {
    return (this.made.actionSets ??= new ActionSets(this.problem.actions.length));
  }

  get reachability(): Reachability {
    const { allStates = false, warmStart } = this.options;
    return (this.made.reachability ??= new Reachability(
      this.problem,
      allStates,
      this.actionSets,
      this.budget,
      warmStart,
    ));
  }

  get isApproximate(): boolean {
    return Boolean(this.options.approximate);
  }

  /** Of the state variables: the best that is known. */
  get order(): readonly number[] {
    return this.running?.strategy.order ?? this.reachability.order;
  }

  /** For one run of backups. */
  objective(run: Pick<ObjectiveSetup, 'fixedPolicy'> = {}): Objective {
    const { problem, budget, isApproximate } = this;
    return OBJECTIVES.get(problem.objective).create({ ...run, problem, budget, isApproximate });
  }

  /** The engine for a backup, by its number from 1. That matters only where formulas read the step. */
  engine(backup: number = 1): RunningEngine {
    const { problem, workload, reachability, actionSets, budget, isApproximate } = this;
    const { engine = DEFAULT_ENGINE, startHelper = HOST.startHelper } = this.options;
    const setup = {
      problem,
      workload,
      reachability,
      actionSets,
      budget,
      isApproximate,
      startHelper,
    };
    if (!problem.staging) return (this.running ??= ENGINES.get(engine).start(setup));
    this.stageEngines ??= new StageEngines(setup, ENGINES.get(engine));
    return (this.running = this.stageEngines.start(backup, this.running));
  }
}
