import type { Formula } from '../../model/formula.js';
import { chosenDistribution } from '../../policy/fixed/action-distribution.js';
import type {
  ActionDistribution,
  DecisionRule,
  FixedPolicy,
} from '../../policy/fixed/fixed-policy.js';
import { StateList } from '../../policy/state-list.js';
import type { Problem } from '../../problem/problem.js';
import type { Term } from '../../problem/reward-terms.js';
import { forEachStart } from '../../problem/start-states.js';
import { Stepper } from '../../problem/stepper.js';
import { type Allowance, Overrun } from '../../support/budget.js';
import type { Measure, PolicyStep, Propagator } from './propagator.js';

const MOST_STATES = 2 ** 16;
/** In the meter's unit, the visit of a diagram node. */
const WORK_PER_NUMBER = 1 / 32;
const BYTES_PER_ENTRY = 12;

/** What one action distribution does in one state. */
interface Row {
  readonly reward: number;
  readonly targets: Int32Array;
  readonly chances: Float64Array;
}

/** By the number of a state. States beyond its end have probability 0. */
type Masses = Float64Array;

/**
 * Lists the states as they are met, and works out each one's successors once. Where they are few,
 * that is far less work than a pass over a diagram for every effect in every step.
 */
export class ListPropagator implements Propagator<Masses> {
  private readonly states: StateList;
  private stepper: Stepper;
  private readonly state: Int32Array;
  /** These three caches are indexed by the number of a state. */
  private readonly rows = new Map<string, Row[]>();
  private readonly values = new Map<unknown, number[]>();
  private latest: { rule?: DecisionRule; rows: Row[] } = { rows: [] };
  /** The row in the making: a chance by state, and the states that have one. */
  private readonly gathered = new Float64Array(MOST_STATES);
  private readonly targets: number[] = [];

  constructor(
    private problem: Problem,
    private readonly fixedPolicy: FixedPolicy,
    private readonly meter: Allowance,
  ) {
    const { sizes } = problem.signature.space;
    this.states = new StateList(sizes);
    this.state = new Int32Array(sizes.length);
    this.stepper = new Stepper(problem, (work) => meter.spend(work));
  }

  start(): Masses {
    const chances: number[] = [];
    forEachStart(this.problem, (state, chance) => {
      chances[this.numberOf(state)] = chance;
      return true;
    });
    return Float64Array.from(chances);
  }

  enter(stage: Problem): void {
    this.problem = stage;
    this.stepper = new Stepper(stage, (work) => this.meter.spend(work));
    this.rows.clear();
    this.values.clear();
    this.latest = { rows: [] };
    this.meter.release();
  }

  split(mass: Masses, condition: Formula | undefined): [Masses, Masses] {
    if (!condition) return [new Float64Array(0), mass];
    const holds = this.remembered(condition, () => Number(this.stepper.evaluator.holds(condition)));
    const part = mass.map((chance, at) => chance && chance * holds(at));
    return [part, mass.map((chance, at) => chance - part[at])];
  }

  measure(mass: Masses): Measure {
    return {
      total: mass.reduce((sum, chance) => sum + chance, 0),
      addTo: (marginals) => {
        this.meter.spend(mass.length * marginals.length * WORK_PER_NUMBER);
        marginals.forEach((marginal, variable) => {
          for (let at = 0; at < mass.length; at++) {
            marginal[this.states.valueOf(at, variable)] += mass[at];
          }
        });
      },
    };
  }

  expectation(mass: Masses, terms: readonly Term[]): number {
    const rewardOf = this.remembered(terms, () => this.stepper.sum(terms));
    return mass.reduce((sum, chance, at) => (chance > 0 ? sum + chance * rewardOf(at) : sum), 0);
  }

  act(mass: Masses, stepsLeft: number): PolicyStep<Masses> {
    const rule = this.fixedPolicy.ruleAt(stepsLeft);
    if (rule !== this.latest.rule) this.latest = { rule, rows: [] };
    const { rows } = this.latest;
    this.meter.spend(mass.length);
    let reward = 0;
    for (let at = 0; at < mass.length; at++) {
      if (mass[at] > 0) reward += mass[at] * (rows[at] ??= this.rowOf(at, rule)).reward;
    }
    return { reward, move: (moving) => this.move(moving, rows) };
  }

  keep(masses: Masses[]): Masses[] {
    return masses;
  }

  private move(mass: Masses, rows: readonly (Row | undefined)[]): Masses {
    const next = new Float64Array(this.states.count);
    for (let at = 0; at < mass.length; at++) {
      const row = rows[at];
      if (mass[at] === 0 || !row) continue;
      const { targets, chances } = row;
      for (let i = 0; i < targets.length; i++) next[targets[i]] += mass[at] * chances[i];
      this.meter.spend(targets.length * WORK_PER_NUMBER);
    }
    return next;
  }

  private rowOf(at: number, rule: DecisionRule): Row {
    this.load(at);
    const distribution = chosenDistribution(
      this.problem,
      this.fixedPolicy,
      rule,
      this.stepper.evaluator,
    );
    // A fixed policy with one stage asks about each state once.
    if (this.fixedPolicy.stageCount === 1) return this.makeRow(distribution);
    const key = `${distribution.indices.join()} ${distribution.probabilities.join()}`;
    if (!this.rows.has(key)) this.rows.set(key, []);
    return (this.rows.get(key)![at] ??= this.makeRow(distribution));
  }

  /** For the state that is loaded. */
  private makeRow({ indices, probabilities }: ActionDistribution): Row {
    const { problem, stepper, gathered, targets } = this;
    let reward = stepper.sum(problem.sharedReward);
    indices.forEach((index, i) => {
      const action = problem.actions[index];
      reward += probabilities[i] * stepper.reward(action);
      stepper.forEachSuccessor(action, (next, chance) => {
        const at = this.numberOf(next);
        const mass = probabilities[i] * chance;
        if (gathered[at] === 0 && mass > 0) targets.push(at);
        gathered[at] += mass;
      });
    });
    this.meter.reserve(BYTES_PER_ENTRY * targets.length);
    const chances = new Float64Array(targets.length);
    targets.forEach((target, i) => {
      chances[i] = gathered[target];
      gathered[target] = 0;
    });
    return { reward, targets: Int32Array.from(targets.splice(0)), chances };
  }

  private numberOf(state: Int32Array): number {
    this.meter.spend(Math.max(0.5, state.length * WORK_PER_NUMBER));
    const at = this.states.add(state);
    if (at >= MOST_STATES) throw new Overrun();
    return at;
  }

  /** A function of the state's number, from one of the loaded state. */
  private remembered(key: unknown, compute: () => number): (at: number) => number {
    if (!this.values.has(key)) this.values.set(key, []);
    const known = this.values.get(key)!;
    return (at) => {
      if (known[at] !== undefined) return known[at];
      this.load(at);
      return (known[at] = compute());
    };
  }

  private load(at: number): void {
    this.stepper.evaluator.load(this.states.stateAt(at, this.state));
  }
}
