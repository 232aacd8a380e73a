import { rangeOf } from '../../model/interval.js';
import { type Advantages, advantagesOf, type Uncertain } from './advantages.js';
import { SETTLED } from './block-solver.js';
import { boundExcess, unlessEndless } from './certificate.js';
import { choicesWhere, countByState, derive, type DerivedMdp, STOP } from './derive.js';
import { GraphAnalysis, NO_CHOICE } from './graph-analysis.js';
import { CANCELLED, CycleFault, ShortestPathSolver } from './shortest-path-solver.js';
import type { FlatSolution, FlatTask } from './solution.js';
import { soonestEnding } from './soonest-end.js';
import { type ZeroGain, zeroGainComponents } from './zero-gain.js';

const MOST_REFINEMENTS = 2;
/** A bound of this share of epsilon is not worth another solution. */
const NEGLIGIBLE = 2 ** -6;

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
  task: FlatTask & { readonly mustEnd: boolean },
): FlatSolution {
  const quotient = new Quotient(graph, task.mustEnd ? graph.surelyEnding(among) : among, task);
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
  /** By representative, without the potential. */
  private values: Float64Array;
  private policy: Int32Array;

  constructor(
    private readonly whole: GraphAnalysis,
    among: Uint8Array,
    private readonly task: FlatTask & { readonly mustEnd: boolean },
  ) {
    const { mdp, meter } = whole;
    const { inner, free, potential, representatives, swings } = (this.cycles = zeroGainComponents(
      whole,
      among,
    ));
    this.rewards = { values: mdp.rewards, errors: mdp.rewards.map(task.rewardError) };
    const shaped = swings.includes(1) ? advantagesOf(whole, this.rewards, potential) : this.rewards;
    const freeCounts = countByState(mdp, free);
    const stops = potential.map((height, state) =>
      freeCounts[state] && !task.mustEnd ? 0 - height : -Infinity,
    );
    const keep = among.map((isIn, choice) => isIn & ~inner[choice]);
    const isWhole = !keep.includes(0);
    let part = derive(mdp, {
      keep,
      rewards: shaped.values,
      representatives: isWhole ? undefined : representatives,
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
    this.ownRewards = {
      values: part.rewards,
      errors: part.rewards.map((_, choice) =>
        part.origins[choice] === STOP ? 0 : shaped.errors[part.origins[choice]],
      ),
    };
    this.solver = new ShortestPathSolver(graph);
    this.values = this.solver.solve(part.rewards);
    this.policy = this.solver.policy.slice();
    this.usable = choicesWhere(mdp, (choice, state) => inner[choice] === 1 && this.isFinite(state));
    for (const origin of part.origins) if (origin !== STOP) this.usable[origin] = 1;
  }

  /** Iterative refinement: the error of the values is itself a total reward, of the advantages. */
  refine(): void {
    const { solver, values } = this;
    const advantages = advantagesOf(solver.graph, this.ownRewards, values);
    const correction = unlessEndless(() => solver.solve(advantages.values));
    if (!correction) return;
    this.values = values.map((value, state) => value + correction[state]);
    this.policy = solver.policy.slice();
  }

  certify(): FlatSolution {
    const { whole, solver, task, cycles } = this;
    const { graph } = solver;
    const own = advantagesOf(graph, this.ownRewards, this.values);
    const above = largest(
      boundExcess(
        graph,
        () => solver,
        { values: this.values, advantages: own, sign: 1 },
        NEGLIGIBLE * task.epsilon,
      ),
    );
    const values = cycles.potential.map(
      (height, state) => height + this.values[cycles.representatives[state]],
    );
    const advantages = graph === whole ? own : advantagesOf(whole, this.rewards, values);
    // Adding the potential rounds once more.
    const rounding = cycles.swings.includes(1) ? SETTLED * largest(values.map(Math.abs)) : 0;
    const solutionWith = (slack?: number): FlatSolution => {
      const { below, ...choices } = this.choose(values, advantages, slack);
      const most = above + rounding;
      return { values, ...choices, errorBound: Math.max(most, below), lossBound: most + below };
    };
    const tied = solutionWith(Math.min(2 * above, task.epsilon));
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
    for (const choice of this.policy) {
      if (choice !== NO_CHOICE && this.mdp.origins[choice] !== STOP)
        tied[this.mdp.origins[choice]] = 1;
    }
    const resting = choicesWhere(
      mdp,
      (choice, state) =>
        !task.mustEnd && cycles.free[choice] === 1 && this.mayStop(state, values, slack),
    );
    const { listed, rests, isEndless } = soonestEnding(whole, tied, resting);

    const keep = choicesWhere(mdp, (choice, state) => listed[choice] === 1 && rests[state] < 0);
    const part = derive(mdp, { keep, stops: rests });
    const graph = new GraphAnalysis(part, meter);
    const errors = part.rewards.map(task.rewardError);
    const own = advantagesOf(graph, { values: part.rewards, errors }, values);
    let solver: ShortestPathSolver | undefined;
    const below = boundExcess(
      graph,
      () => (solver ??= new ShortestPathSolver(graph)),
      { values, advantages: own, sign: -1 },
      NEGLIGIBLE * task.epsilon,
    );
    return { listed, isEndless, below: largest(below) };
  }

  private mayStop(state: number, values: Float64Array, slack: number = 0): boolean {
    const choice = this.policy[this.cycles.representatives[state]];
    const isChosen =
      this.mdp.origins[choice] === STOP &&
      this.mdp.rewards[choice] === 0 - this.cycles.potential[state];
    return isChosen || values[state] <= slack + CANCELLED * this.cycles.potential[state];
  }
}

function largest(bounds?: Float64Array): number {
  return bounds ? Math.max(0, rangeOf(bounds).max) : Infinity;
}
