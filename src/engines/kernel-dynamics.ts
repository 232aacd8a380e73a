import { type Diagram, ONE, ZERO } from '../graph/diagrams.js';
import type { Formula } from '../model/formula.js';
import type { Allowance } from '../support/budget.js';
import type { DiagramCompiler } from './symbolic/diagram-compiler.js';
import { expectedValue } from './symbolic/rewards.js';
import type { Action, Problem } from '../problem/problem.js';
import type { Term } from '../problem/reward-terms.js';
import { Stepper } from '../problem/stepper.js';
import { outcomesRead } from '../model/step.js';

/** A formula whose diagram takes more than this is evaluated state by state instead. */
const MOST_COMPILING_WORK = 2e5;
/** Each such formula halves the next one's allowance, down to this. */
const LEAST_COMPILING_WORK = 1e4;

/**
 * Describes a problem to the kernel, which then follows it from one concrete state to the next.
 * kernel/assembly/dynamics.ts gives the format.
 */
export class Dynamics {
  private readonly description: number[] = [];
  private readonly weights = new Map<number, number>();
  private readonly functions = new Map<string, number>();
  private readonly foreign: ((stepper: Stepper) => number)[] = [];
  private compilingWork = MOST_COMPILING_WORK;
  private stepper?: Stepper;

  /** @param meter The one that the compiler's diagrams report to. */
  constructor(
    private readonly problem: Problem,
    private readonly compiler: DiagramCompiler,
    private readonly meter: Allowance,
  ) {}

  describe(): void {
    const { problem, compiler, description } = this;
    const { signature, actions, terminal } = problem;
    const count = signature.variables.length;
    description.push(terminal ? this.truth(terminal) : ZERO);
    this.addPayer(problem.stateReward);
    this.addPayer(problem.sharedReward);
    const transitions = new Int32Array(actions.length * count);
    actions.forEach((action, index) => {
      this.addPayer(action.reward, action);
      for (const [target, { formula }] of action.effects) {
        if (signature.isDraw(target)) continue;
        transitions[index * count + target] = action.coupled.includes(target)
          ? compiler.copyOf(signature.outcomeSlot(target))
          : this.transition(formula, signature.outcomeSlot(target));
      }
    });

    const { kernel } = compiler.diagrams;
    const core = kernel.exports;
    const table = core.openDynamics(
      count,
      actions.length,
      description.length,
      kernel.pass(description),
    );
    kernel.ints(table, transitions.length).set(transitions);
    for (const [position, weight] of this.weights) core.setWeight(position, weight);
    kernel.host.evaluate = (index) => this.evaluate(index);
    compiler.shareLotteries();
    compiler.diagrams.pin();
  }

  private addPayer(terms: readonly Term[], action?: Action): void {
    const { description, compiler } = this;
    const coupled = action?.coupled ?? [];
    description.push(action?.when ? this.truth(action.when) : ONE, terms.length, coupled.length);
    for (const { formula, weight } of terms) {
      const readsOutcomes = action && outcomesRead(compiler.signature, formula).length > 0;
      const alone = action && { ...action, reward: [{ formula, weight: 1 }] };
      this.weights.set(description.length, weight);
      description.push(
        this.functionOf(
          `value ${formula.id} ${readsOutcomes ? action.name : ''}`,
          () => expectedValue(compiler, formula, action),
          (stepper) => (readsOutcomes ? stepper.reward(alone!) : stepper.evaluator.value(formula)),
        ),
      );
    }
    for (const target of coupled) {
      const slot = compiler.signature.outcomeSlot(target);
      description.push(slot, this.transition(action!.effects.get(target)!.formula, slot));
    }
  }

  private truth(formula: Formula): number {
    return this.functionOf(
      `truth ${formula.id}`,
      () => this.compiler.truth(formula),
      ({ evaluator }) => Number(evaluator.holds(formula)),
    );
  }

  private transition(effect: Formula, slot: number): number {
    return this.functionOf(
      `${effect.id} ${slot}`,
      () => this.compiler.transition(effect, slot),
      ({ evaluator }) => evaluator.lottery(effect, slot).id,
    );
  }

  private functionOf(
    key: string,
    compile: () => Diagram,
    evaluate: (stepper: Stepper) => number,
  ): number {
    let made = this.functions.get(key) ?? this.meter.attempt(this.compilingWork, compile);
    if (made === undefined) {
      this.compiler.diagrams.recover();
      this.compilingWork = Math.max(this.compilingWork / 2, LEAST_COMPILING_WORK);
      made = ~(this.foreign.push(evaluate) - 1);
    }
    this.functions.set(key, made);
    return made;
  }

  private evaluate(index: number): number {
    const { compiler, meter } = this;
    const core = compiler.diagrams.kernel.exports;
    this.stepper ??= new Stepper(this.problem, () => meter.spend(1), compiler.lotteries);
    const { evaluator } = this.stepper;
    for (let slot = 0; slot < evaluator.slots.length; slot++)
      evaluator.set(slot, core.valueInSlot(slot));
    const result = this.foreign[index](this.stepper);
    compiler.shareLotteries();
    meter.spend(evaluator.slots.length);
    return result;
  }
}
