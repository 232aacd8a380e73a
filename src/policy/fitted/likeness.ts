// What pictures and rules show of an anytime policy.
import { FlatGraph } from '../../graph/flat-graph.js';
import type { ModelParts } from '../../model/parts.js';
import { GenerativeModel } from '../../problem/generative-model.js';
import { counted, rounded } from '../../support/numbers.js';
import type { PolicyData } from '../policy-data.js';
import { type Example, fitTree } from './decision-tree.js';

/** For fitting, and half as much for checking. The work is a projection's, and takes about a second. */
const MOST_DECISIONS = 2000;
const MOST_WORK = 6e7;
/** However slow they are. */
const LEAST_DECISIONS = 60;
const LONGEST_EPISODE = 500;
/** Without a horizon, an episode is followed until the discount has shrunk a reward to this share. */
const TAIL_WEIGHT = 0.05;

export interface Answer<A extends string = string> {
  /** Absent in a terminal state, and where nothing is allowed. */
  readonly action?: A;
  readonly value: number;
  /** What finding it took, in the units of a projection. */
  readonly work: number;
}

interface Subject {
  readonly parts: ModelParts;
  readonly discount: number;
  readonly horizon?: number;
}

interface Visit extends Answer {
  readonly state: Int32Array;
  readonly action: string;
}

/** Small trees that are fitted to a policy on the states that it visits, and checked on other episodes. */
export class Likeness {
  private readonly fitting: readonly Visit[];
  private readonly fresh: readonly Visit[];

  constructor(
    private readonly subject: Subject,
    private readonly decide: (state: Int32Array, stepsLeft?: number) => Answer,
  ) {
    this.fitting = this.play(1, 1);
    this.fresh = this.play(2, 1 / 2);
  }

  /** Of a decision, on average. */
  get work(): number {
    return mean(this.fitting.map(({ work }) => work));
  }

  /** One tree serves for any steps left, and is judged by what the policy did in each step. */
  ofDecisions(): PolicyData {
    const { fitting, fresh } = this;
    const actions = [...new Set(fitting.map(({ action }) => action))];
    const places = new Map(actions.map((action, place) => [action, place]));
    const examples = fitting.map(({ state, action }) => ({ state, target: places.get(action)! }));
    const tree = this.fit(examples, 'classes');
    const hits = fresh.filter(({ state, action }) => actions[tree.at(state)] === action).length;
    const share = `${Math.floor((100 * hits) / fresh.length)}%`;
    const caveat = [
      'Not the policy itself, but a small tree fitted to its decisions.',
      fresh.length > 0
        ? `It agrees with ${share} of ${counted(fresh.length, 'decision')} in fresh episodes.`
        : 'Fresh episodes had no decision to check it on.',
    ];
    const actionSets = actions.length > 0 ? actions.map((_, action) => [action]) : [[]];
    return { ...this.dataOf(tree, caveat), actions, actionSets };
  }

  ofValues(stepsLeft: number | undefined = this.subject.horizon): PolicyData {
    const { horizon } = this.subject;
    const [fitting, fresh] = [this.fitting, this.fresh].map((visits) =>
      visits.map(({ state, value }) => ({
        state,
        target: horizon === undefined ? value : this.decide(state, stepsLeft).value,
      })),
    );
    const tree = this.fit(fitting, 'numbers');
    const error = mean(fresh.map(({ state, target }) => Math.abs(tree.at(state) - target)));
    const when = horizon === undefined ? '' : ` with ${counted(stepsLeft!, 'step')} left`;
    return this.dataOf(tree, [
      `Not proven values, but a small tree fitted to the policy's estimates${when}.`,
      fresh.length > 0
        ? `It is ${rounded(error, 2)} from those on average, in fresh episodes.`
        : 'Fresh episodes had no decision to check it on.',
    ]);
  }

  private fit(examples: readonly Example[], kind: 'classes' | 'numbers'): FlatGraph {
    const { variables, space } = this.subject.parts.signature;
    if (examples.length > 0) return fitTree(variables, examples, kind);
    // All episodes began in a terminal state.
    const value = kind === 'numbers' ? this.decide(this.start(1).state).value : 0;
    return FlatGraph.constant(space.sizes, value);
  }

  private dataOf(tree: FlatGraph, caveat: readonly string[]): PolicyData {
    const { parts, discount } = this.subject;
    return {
      variables: parts.signature.variables,
      actions: [],
      actionSets: [],
      stages: [{ choice: tree, value: tree }],
      discount,
      converged: false,
      errorBound: null,
      caveat,
    };
  }

  /** `state` follows the episode. */
  private start(seed: number): { world: GenerativeModel; state: Int32Array } {
    const { parts } = this.subject;
    const world = new GenerativeModel(parts);
    world.restart(seed);
    return { world, state: world.evaluator.slots.subarray(0, parts.signature.variables.length) };
  }

  private play(seed: number, share: number): Visit[] {
    const { discount, horizon } = this.subject;
    const steps = horizon ?? (discount < 1 ? Math.log(TAIL_WEIGHT) / Math.log(discount) : Infinity);
    const length = Math.max(1, Math.min(steps, LONGEST_EPISODE));
    const { world, state } = this.start(seed);
    const visits: Visit[] = [];
    let [step, work] = [0, 0];
    for (let turn = 0; turn < share * MOST_DECISIONS; turn++) {
      if (work > share * MOST_WORK && visits.length >= LEAST_DECISIONS) break;
      const { action, ...answer } = this.decide(state, horizon && horizon - step);
      work += answer.work;
      if (action !== undefined) {
        visits.push({ ...answer, action, state: state.slice() });
        world.move(world.actions.resolve(action));
      }
      if (action === undefined || ++step >= length) {
        world.restart();
        step = 0;
      }
    }
    return visits;
  }
}

function mean(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0) / Math.max(1, numbers.length);
}
