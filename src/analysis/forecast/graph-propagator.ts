import { expectedValue } from '../../engines/symbolic/rewards.js';
import { type Diagram, Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import { EffectCompiler } from '../../graph/effect-compiler.js';
import type { Formula } from '../../model/formula.js';
import type { FixedPolicy } from '../../policy/fixed/fixed-policy.js';
import type { Action, Problem } from '../../problem/problem.js';
import type { Term } from '../../problem/reward-terms.js';
import { causalOrder, withOutcomes } from '../../problem/variable-order.js';
import type { Allowance } from '../../support/budget.js';
import { ActionShares } from './action-shares.js';
import { type ForwardOperator, forwardOperatorOf } from './forward-operator.js';
import { Mass } from './mass.js';
import type { PolicyStep, Propagator } from './propagator.js';

const RENEW_ABOVE_CELLS = 1 << 22;

/** By action: its chance in each state. */
type Shares = ReadonlyMap<number, Diagram>;

/** Holds masses as decision diagrams. It compiles an action when that is first taken. */
export class GraphPropagator implements Propagator<Diagram> {
  private readonly order: readonly number[];
  private readonly positions: Int32Array;
  private readonly operators = new Map<number, ForwardOperator>();
  private readonly payments = new Map<Term, Diagram>();
  private stage: Problem;
  private diagrams!: Diagrams;
  private compiler!: EffectCompiler<Diagram>;
  private actionShares!: ActionShares;

  constructor(
    private readonly problem: Problem,
    private readonly fixedPolicy: FixedPolicy,
    private readonly meter: Allowance,
  ) {
    this.stage = problem;
    this.order = causalOrder(problem);
    this.positions = new Int32Array(this.order.length);
    this.order.forEach((variable, position) => (this.positions[variable] = position));
    this.open();
  }

  start(): Diagram {
    return [...this.problem.start!].reduceRight(
      (mass, [variable, effect]) => this.times(this.compiler.distribution(effect, variable), mass),
      ONE,
    );
  }

  enter(stage: Problem): void {
    this.stage = stage;
    this.operators.clear();
    this.payments.clear();
  }

  split(mass: Diagram, condition: Formula | undefined): [Diagram, Diagram] {
    if (!condition || mass === ZERO) return [ZERO, mass];
    const holds = this.compiler.truth(condition);
    return [this.times(holds, mass), this.diagrams.mix(holds, ZERO, mass)];
  }

  measure(f: Diagram): Mass {
    return new Mass(this.diagrams.freeze(f), this.order, this.positions, this.meter);
  }

  act(mass: Diagram, stepsLeft: number): PolicyStep<Diagram> {
    const shares: Shares =
      mass === ZERO
        ? new Map()
        : this.actionShares.in(this.stage, this.diagrams.map(mass, Math.sign), stepsLeft);
    return { reward: this.actionReward(mass, shares), move: (part) => this.move(part, shares) };
  }

  keep(masses: Diagram[]): Diagram[] {
    if (this.diagrams.cellsInUse < RENEW_ABOVE_CELLS) return masses;
    const frozen = masses.map((mass) => this.diagrams.freeze(mass));
    this.meter.release();
    this.open();
    return frozen.map((mass) => this.diagrams.thaw(mass));
  }

  /** Starts a new family of diagrams, in which nothing is compiled. */
  private open(): void {
    const { problem, fixedPolicy, order, meter } = this;
    this.diagrams = new Diagrams(problem.signature.sizes, withOutcomes(problem, order), meter);
    this.compiler = new EffectCompiler(this.diagrams, problem.signature);
    this.actionShares = new ActionShares(fixedPolicy, this.diagrams, this.compiler, order, meter);
    this.operators.clear();
    this.payments.clear();
  }

  private actionReward(mass: Diagram, shares: Shares): number {
    let sum = this.expectation(mass, this.stage.sharedReward);
    for (const [index, share] of shares) {
      const action = this.stage.actions[index];
      if (action.reward.length === 0) continue;
      sum += this.expectation(this.times(share, mass), action.reward, action);
    }
    return sum;
  }

  private move(mass: Diagram, shares: Shares): Diagram {
    const { diagrams, compiler, operators } = this;
    let next = ZERO;
    for (const [index, share] of shares) {
      const part = this.times(share, mass);
      if (part === ZERO) continue;
      if (!operators.has(index)) {
        operators.set(index, forwardOperatorOf(diagrams, compiler, this.stage.actions[index]));
      }
      next = diagrams.add(next, operators.get(index)!(part));
    }
    return next;
  }

  /** Term by term, since the diagram of their sum may be far larger. */
  expectation(mass: Diagram, terms: readonly Term[], action?: Action): number {
    let sum = 0;
    for (const term of mass === ZERO ? [] : terms) {
      if (!this.payments.has(term)) {
        this.payments.set(term, expectedValue(this.compiler, term.formula, action));
      }
      sum += term.weight * this.measure(this.times(mass, this.payments.get(term)!)).total;
    }
    return sum;
  }

  /** Where the chance is 0, the function need not be a number. */
  private times(chance: Diagram, f: Diagram): Diagram {
    return this.diagrams.mix(chance, f, ZERO);
  }
}
