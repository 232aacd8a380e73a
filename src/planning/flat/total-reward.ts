import { magnitudeOf, rangeOf } from '../../model/interval.js';
import { type Advantages, advantagesOf, type Uncertain } from './advantages.js';
import { SETTLED } from './block-solver.js';
import { boundByStepCosts, boundExcess, unlessEndless } from './certificate.js';
import { choicesWhere, derive, type DerivedMdp, inherited, STOP, without } from './derive.js';
import { GraphAnalysis, NO_CHOICE } from './graph-analysis.js';
import { CANCELLED, CycleFault, ShortestPathSolver } from './shortest-path-solver.js';
import type { FlatSolution, FlatTask } from './solution.js';
import { soonestEnding } from './soonest-end.js';
import { type ZeroGain, zeroGainComponents } from './zero-gain.js';

const MOST_REFINEMENTS = 2;
/** A bound of this share of epsilon is not worth another solution. */
const NEGLIGIBLE = 2 ** -6;
/** A bound adds up the worst of every step, so the values are far better than it says. */
const WIDEST_TIE = 2 ** -43;

export interface TotalTask extends FlatTask {
  /** Whether only policies that surely end count. */
  readonly mustEnd: boolean;
  /** Is given a way to the best answer so far, in case the solver is stopped. */
  onStart(soFar: () => FlatSolution): void;
}

/**
 * The undiscounted total reward of a listed process, with proven bounds. Throws a `CycleFault`.
 *
 * Each end component that breaks even becomes one state (de Alfaro 1997; Haddad and Monmege,
 * Theoretical Computer Science 735, 2018). If never ending is allowed, one that is free may also stop.
 * In that quotient, a run that does not end loses without end, so the best policy is a proper one.
 *
 * @param among The choices that may be used.
 */
export function solveTotalReward(
  graph: GraphAnalysis,
  among: Uint8Array,
  task: TotalTask,
): FlatSolution {
  const quotient = new Quotient(graph, task.mustEnd ? graph.surelyEnding(among) : among, task);
  task.onStart(() => quotient.unproven());
  quotient.solve();
  let solution = quotient.certify();
  for (let round = 0; round < MOST_REFINEMENTS && !(solution.lossBound <= task.epsilon); round++) {
    quotient.refine();
    const refined = quotient.certify();
    if (refined.lossBound <= solution.lossBound) solution = refined;
  }
  if (!task.mustEnd) quotient.refuseSwings(solution);
  return solution;
}

class Quotient {
  private readonly cycles: ZeroGain;
  private readonly rewards: Uncertain;
  private readonly mdp: DerivedMdp;
  private readonly ownRewards: Uncertain;
  private readonly solver: ShortestPathSolver;
  /** By choice of the whole process: 1 if it cannot lead to a state worth minus infinity. */
  private readonly usable: Uint8Array;
  /** By representative, without the potential. Absent until it is solved. */
  private solved?: Float64Array;
  private policy: Int32Array;

  constructor(
    private readonly whole: GraphAnalysis,
    among: Uint8Array,
    private readonly task: TotalTask,
  ) {
    const { mdp, meter } = whole;
    const { inner, free, potential, representatives, swings } = (this.cycles = zeroGainComponents(
      whole,
      among,
    ));
    this.rewards = { values: mdp.rewards, errors: task.rewardErrors };
    const shaped = swings.includes(1) ? advantagesOf(whole, this.rewards, potential) : this.rewards;
    const stops = new Float64Array(mdp.stateCount).fill(-Infinity);
    for (let choice = 0; choice < free.length && !task.mustEnd; choice++) {
      if (free[choice]) stops[whole.owners[choice]] = 0 - potential[whole.owners[choice]];
    }
    const keep = without(among, inner);
    const isWhole = !keep.includes(0);
    let part = derive(mdp, {
      keep,
      rewards: shaped.values,
      representatives: inner.includes(1) ? representatives : undefined,
      stops,
    });
    let graph = isWhole ? whole : new GraphAnalysis(part, meter);
    const finite = graph.surelyEnding(graph.all());
    if (finite.includes(0)) {
      const { origins } = part;
      const smaller = derive(part, { keep: finite });
      part = { ...smaller, origins: smaller.origins.map((choice) => origins[choice]) };
      graph = new GraphAnalysis(part, meter);
    }
    this.mdp = part;
    this.ownRewards = { values: part.rewards, errors: inherited(part, shaped.errors) };
    this.solver = new ShortestPathSolver(graph);
    this.policy = this.solver.policy.slice();
    this.usable = choicesWhere(mdp, (choice, state) => inner[choice] === 1 && this.isFinite(state));
    for (let choice = 0; choice < part.origins.length; choice++) {
      if (part.origins[choice] !== STOP) this.usable[part.origins[choice]] = 1;
    }
  }

  private get values(): Float64Array {
    return this.solved ?? this.solver.values;
  }

  solve(): void {
    this.solved = this.solver.solve(this.mdp.rewards);
    this.policy = this.solver.policy.slice();
  }

  /** The solver's present choices where they can lead to an end, and elsewhere a way to those states. */
  unproven(): FlatSolution {
    const { whole, cycles, usable, task } = this;
    const policy = this.solved ? this.policy : this.solver.policy;
    const chosen = choicesWhere(
      whole.mdp,
      (choice) => (usable[choice] & cycles.inner[choice]) === 1,
    );
    this.markOrigins(policy, chosen);
    const own = whole.attractor(chosen).policy;
    const goals = choicesWhere(whole.mdp, (choice, state) =>
      own[state] === NO_CHOICE ? !task.mustEnd && cycles.free[choice] === 1 : own[state] === choice,
    );
    const { policy: taken } = whole.attractor(usable, goals);
    const listed = choicesWhere(whole.mdp, (choice, state) => taken[state] === choice);
    return { values: this.wholeValues(), listed, errorBound: Infinity, lossBound: Infinity };
  }

  /** Iterative refinement: the error of the values is itself a total reward, of the advantages. */
  refine(): void {
    const { solver, values } = this;
    const advantages = advantagesOf(solver.graph, this.ownRewards, values);
    const correction = unlessEndless(() => solver.solve(advantages.values));
    if (!correction) return;
    this.solved = values.map((value, state) => value + correction[state]);
    this.policy = solver.policy.slice();
  }

  certify(): FlatSolution {
    const { whole, solver, task, cycles } = this;
    const { graph } = solver;
    const own = advantagesOf(graph, this.ownRewards, this.values);
    const guess = { values: this.values, advantages: own, sign: 1 } as const;
    const quick = boundByStepCosts(graph, guess) ?? Infinity;
    const above =
      quick <= NEGLIGIBLE * task.epsilon ? quick : largest(boundExcess(graph, () => solver, guess));
    const values = this.wholeValues();
    const advantages = graph === whole ? own : advantagesOf(whole, this.rewards, values);
    // Adding the potential rounds once more.
    const magnitude = magnitudeOf(rangeOf(values));
    const rounding = cycles.swings.includes(1) ? SETTLED * magnitude : 0;
    const solutionWith = (slack?: number): FlatSolution => {
      const { below, ...choices } = this.choose(values, advantages, slack);
      const most = above + rounding;
      return { values, ...choices, errorBound: Math.max(most, below), lossBound: most + below };
    };
    const tied = solutionWith(Math.min(2 * above, WIDEST_TIE * magnitude, task.epsilon));
    if (tied.lossBound <= task.epsilon) return tied;
    // Near ties may add up over very many steps.
    const strict = solutionWith();
    return strict.lossBound < tied.lossBound || above === Infinity ? strict : tied;
  }

  /** Staying on a cycle whose sum has no limit is of no use if no state of it is worth less than 0. */
  refuseSwings({ values }: FlatSolution): void {
    const state = this.cycles.swings.findIndex(
      (swings, at) =>
        swings === 1 && (!this.isFinite(at) || values[at] < -NEGLIGIBLE * this.task.epsilon),
    );
    if (state >= 0) throw new CycleFault('swings', state);
  }

  private wholeValues(): Float64Array {
    const { values } = this;
    const { potential, representatives } = this.cycles;
    const sums = potential.slice();
    for (let state = 0; state < sums.length; state++) sums[state] += values[representatives[state]];
    return sums;
  }

  /** Adds the choices of a policy of the quotient to some of the whole process. */
  private markOrigins(policy: Int32Array, marks: Uint8Array): void {
    const { origins } = this.mdp;
    for (let state = 0; state < policy.length; state++) {
      const choice = policy[state];
      if (choice !== NO_CHOICE && origins[choice] !== STOP) marks[origins[choice]] = 1;
    }
  }

  private isFinite(state: number): boolean {
    return this.policy[this.cycles.representatives[state]] !== NO_CHOICE;
  }

  /**
   * The policy's choices, and the most that any combination of them earns below the values.
   * @param slack How far apart two equal values may seem. Without it, no ties are sought.
   */
  private choose(
    values: Float64Array,
    advantages: Advantages,
    slack?: number,
  ): Pick<FlatSolution, 'listed' | 'isEndless'> & { below: number } {
    const { whole, cycles, usable, task } = this;
    const { mdp, meter } = whole;
    const tied = choicesWhere(mdp, (choice, state) => {
      if (!usable[choice]) return false;
      if (cycles.inner[choice] || slack === undefined) return cycles.inner[choice] === 1;
      const doubt = (slack + 4 * SETTLED * Math.abs(values[state])) * advantages.leaving[choice];
      return advantages.values[choice] >= -doubt - advantages.errors[choice];
    });
    this.markOrigins(this.policy, tied);
    const resting = this.restingChoices(values, slack);
    const { listed, rests, isEndless } = soonestEnding(whole, tied, resting);

    const quick = rests.includes(0)
      ? undefined
      : boundByStepCosts(whole, { values, advantages, sign: -1 }, listed);
    if (quick !== undefined && quick <= task.epsilon / 8)
      return { listed, isEndless, below: quick };

    const keep = choicesWhere(mdp, (choice, state) => listed[choice] === 1 && rests[state] < 0);
    const part = derive(mdp, { keep, stops: rests });
    const graph = new GraphAnalysis(part, meter);
    const errors = inherited(part, task.rewardErrors);
    const own = advantagesOf(graph, { values: part.rewards, errors }, values);
    let solver: ShortestPathSolver | undefined;
    const below = boundExcess(graph, () => (solver ??= new ShortestPathSolver(graph)), {
      advantages: own,
      sign: -1,
    });
    return { listed, isEndless, below: largest(below) };
  }

  /** Those of the free end components that are worth 0, or in which the policy stops. */
  private restingChoices(values: Float64Array, slack: number = 0): Uint8Array {
    const { whole, cycles, policy, task } = this;
    if (task.mustEnd || !cycles.free.includes(1)) return new Uint8Array(cycles.free.length);
    const doubt = CANCELLED * rangeOf(cycles.potential).max;
    const mayStop = choicesWhere(whole.mdp, (choice, state) => {
      if (!cycles.free[choice]) return false;
      const stops = this.mdp.origins[policy[cycles.representatives[state]]] === STOP;
      return values[state] <= Math.max(slack, stops ? doubt : 0);
    });
    // Rounding could leave out a part of one, and the rest of it would then be no place to stay.
    return cycles.swings.includes(1) ? whole.endComponents(mayStop).inner : mayStop;
  }
}

function largest(bounds?: Float64Array): number {
  return bounds ? Math.max(0, rangeOf(bounds).max) : Infinity;
}
