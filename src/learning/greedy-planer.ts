import type { Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import type { WarmStart } from '../planning/solver-context.js';
import { StructuredPlaner } from '../planning/structured-planer.js';
import type { Policy } from '../policy/policy.js';
import { type Problem, problemOf } from '../problem/problem.js';
import { causalOrder } from '../problem/variable-order.js';
import type { Learner } from './model-learner.js';
import { checkSettings } from './settings.js';

/** Keeps a plan for what a learner knows, a backup at a time. */
export interface Planer<S extends State = State, A extends string = string> {
  /** Begins a plan for the learner's present model. */
  restart(): void;
  /** Does a little of that plan, and tells whether it is finished. */
  step(): boolean;
  /** By the last finished plan; none before the first. */
  best(state: S): readonly A[];
  /** The actions that are not yet known in a state. */
  unknown?(state: S): readonly A[];
  /** @internal The work of the last plan, in the units of a meter. */
  readonly work?: number;
}

export interface PlanerOptions {
  /** `diagram` (the default) or `tree`. */
  readonly engine?: 'diagram' | 'tree';
}

/** @internal A finished plan, and what it was made for. */
export interface Plan {
  readonly policy: Policy;
  readonly problem: Problem;
}

/** A model that is still changing is not worth solving to the last digit. */
const MOST_BACKUPS = 30;
const RELATIVE_EPSILON = 0.05;
/** Writing a model and starting a planner, which no meter sees, for each action and variable. */
const WORK_PER_EFFECT = 1500;

/** Plans for the learned model as it is. Each plan starts from the values of the one before. */
export class GreedyPlaner<S extends State = State, A extends string = string> implements Planer<
  S,
  A
> {
  /** @internal */
  work = 0;
  /** @internal */
  protected plan?: Plan;
  private planer?: StructuredPlaner;
  private problem?: Problem;
  private readonly engine: 'diagram' | 'tree';

  constructor(
    private readonly learner: Learner<S, A>,
    options: PlanerOptions = {},
  ) {
    checkSettings(options, ['engine']);
    this.engine = options.engine ?? 'diagram';
  }

  restart(): void {
    const model = this.model();
    const problem = (this.problem = problemOf(model));
    const last = this.planer?.warmStart();
    const count = model.variables.length;
    // A variable that says that the process has ended decides all else, so it goes on top.
    const isEnd = (variable: number): boolean =>
      variable === count - 1 && problem.terminal !== undefined;
    const warmStart: WarmStart =
      last?.order.length === count
        ? last
        : { order: causalOrder(problem).sort((a, b) => Number(isEnd(b)) - Number(isEnd(a))) };
    const epsilon = RELATIVE_EPSILON * this.rewardScale(problem.rewardBound);
    this.planer = new StructuredPlaner(model, {
      engine: this.engine,
      allStates: true,
      epsilon: epsilon > 0 && epsilon < Infinity ? epsilon : undefined,
      maxIterations: MOST_BACKUPS,
      warmStart,
    });
  }

  step(): boolean {
    if (!this.planer) this.restart();
    const planer = this.planer!;
    planer.step();
    if (!planer.done) return false;
    const { policy } = planer.result();
    this.plan = { policy, problem: this.problem! };
    this.work = planer.work + WORK_PER_EFFECT * policy.variables.length * policy.actionNames.length;
    return true;
  }

  best(state: S): readonly A[] {
    const policy = this.plan?.policy;
    if (!policy) return [];
    const { name } = policy.variables.at(-1)!;
    return policy.actions(Object.hasOwn(state, name) ? state : { ...state, [name]: false }) as A[];
  }

  /** @internal */
  protected model(): Model {
    return this.learner.model();
  }

  /** @internal */
  protected rewardScale(bound: number): number {
    return bound;
  }
}
