import { startOrder, stepOf } from '../model/dependencies.js';
import { Evaluator } from '../model/evaluator.js';
import { FormulaBuilder } from '../model/formula-builder.js';
import type { Chance, Formula } from '../model/formula.js';
import type { Clause, ModelParts } from '../model/model.js';
import { checkInvariantsAt } from './validation/invariants.js';
import { Random } from '../probability/random.js';

/** An effect and the slot that it fills. Lists of them have parents first. */
type Assignment = readonly [slot: number, effect: Formula];

/** Draws a path through a model. It knows states and actions by their indices, and checks only invariants. */
export class GenerativeModel {
  /** Its first slots are the present state. */
  readonly evaluator: Evaluator;
  private readonly formulas: FormulaBuilder;
  private readonly start?: readonly Assignment[];
  /** By action, each made at its first use: a model may have very many. */
  private readonly assignments: (readonly Assignment[] | undefined)[] = [];
  private readonly weights: number[] = [];
  private random = new Random(0);

  constructor(private readonly parts: ModelParts) {
    const { signature, initial } = parts;
    this.evaluator = new Evaluator(signature);
    this.formulas = new FormulaBuilder(signature);
    this.start = initial && startOrder(signature, initial).map((at) => [at, initial[at].formula]);
  }

  /** Without a seed, the random numbers go on. */
  restart(seed?: number): void {
    if (seed !== undefined) this.random = new Random(seed);
    const { sizes } = this.parts.signature.space;
    if (this.start) this.assign(this.start);
    else this.evaluator.load(sizes.map((size) => this.random.below(size)));
  }

  isTerminal(): boolean {
    const { terminal, signature, invariants = [] } = this.parts;
    if (terminal === undefined || !this.evaluator.holds(terminal.formula)) return false;
    checkInvariantsAt(signature, invariants, this.evaluator);
    return true;
  }

  allows(action: number): boolean {
    const { when } = this.parts.actions[action];
    return when === undefined || this.evaluator.holds(when.formula);
  }

  stateReward(): number {
    let sum = this.amount(this.parts.reward);
    for (const { weight, reward } of this.parts.goals) sum += weight * this.amount(reward);
    return sum;
  }

  /** Makes the next state the present one, and gives what the action earned on the way. */
  move(index: number): number {
    const { evaluator } = this;
    const { signature, actions } = this.parts;
    const assignments = (this.assignments[index] ??= this.assignmentsOf(index));
    this.assign(assignments);
    const earned = this.amount(actions[index].reward) - this.amount(actions[index].cost);
    for (const [slot] of assignments) {
      const target = signature.targetOf(slot);
      if (!signature.isDraw(target)) evaluator.set(target, evaluator.slots[slot]);
    }
    return earned;
  }

  private assignmentsOf(index: number): Assignment[] {
    const { parts, formulas } = this;
    const { effects } = stepOf(parts, parts.actions[index], (variable) => formulas.read(variable));
    return Array.from(effects, ([target, { formula }]) => [
      parts.signature.outcomeSlot(target),
      formula,
    ]);
  }

  private assign(assignments: readonly Assignment[]): void {
    const { evaluator } = this;
    for (const [slot, effect] of assignments) {
      const ending = evaluator.ending(effect);
      const outcome = ending.kind === 'chance' ? this.draw(ending) : ending;
      evaluator.set(slot, this.parts.signature.indexOfCode(slot, evaluator.value(outcome)));
    }
  }

  /** `Evaluator.lottery` would keep every distribution that it meets, without bound. */
  private draw({ outcomes }: Chance): Formula {
    const { weights } = this;
    let total = 0;
    let lastPossible = 0;
    for (let i = 0; i < outcomes.length; i++) {
      weights[i] = Math.max(0, this.evaluator.value(outcomes[i].probability));
      total += weights[i];
      if (weights[i] > 0) lastPossible = i;
    }
    let rest = total * this.random.fraction();
    let index = 0;
    while (index < lastPossible && (rest -= weights[index]) >= 0) index++;
    return outcomes[index].value;
  }

  private amount(clause: Clause | undefined): number {
    return clause ? this.evaluator.value(clause.formula) : 0;
  }
}
