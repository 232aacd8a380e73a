import { startEffects, stepOf } from '../model/dependencies.js';
import { Evaluator } from '../model/evaluator.js';
import { FormulaBuilder } from '../model/formula-builder.js';
import type { Formula } from '../model/formula.js';
import { type Clause, type ModelParts, stepReader } from '../model/parts.js';
import { finalRewardOf } from '../model/stages.js';
import { Random } from '../probability/random.js';
import { ActionSpace, type Combination } from './action-space.js';
import { isTerminal } from './conditions.js';
import { terminalAt } from './timing.js';
import { invariantError } from './validation/invariants.js';
import { StateCheck } from './validation/state-check.js';

/** An effect and the slot that it fills. Lists of them have parents first. */
type Assignment = readonly [slot: number, effect: Formula];

/**
 * One step from one state, with its outcome sampled; `Stepper` lists them instead. It knows states
 * and actions by their indices, and checks only invariants and the clauses that may fail. The step and the choices are inputs of the
 * formulas, so no combination is listed.
 */
export class GenerativeModel {
  /** Its first slots are the present state. */
  readonly evaluator: Evaluator;
  readonly actions: ActionSpace;
  private readonly formulas: FormulaBuilder;
  private readonly start?: Iterable<Assignment>;
  /** By action, each made at its first use: a model may have very many. */
  private readonly assignments: (readonly Assignment[] | undefined)[] = [];
  private readonly final?: Clause;
  /** Present if a formula reads the step. `end` is `terminal` once all steps have been taken. */
  private readonly clock?: { slot: number; horizon: number; end: { terminal?: Formula } };
  private readonly check?: StateCheck;
  private random = new Random(0);
  private steps = 0;

  /** @param parts From `withHorizon`. No move may be made past that horizon. */
  constructor(private readonly parts: ModelParts) {
    const { signature } = parts;
    this.evaluator = new Evaluator(signature);
    this.formulas = new FormulaBuilder(signature);
    this.actions = new ActionSpace(parts, this.evaluator);
    this.start = startEffects(parts);
    this.final = finalRewardOf(parts);
    this.check = StateCheck.ifNeeded(parts, this.evaluator);
    if (stepReader(parts)) {
      const [slot, horizon] = [signature.stepSlot!, signature.sizes[signature.stepSlot!]];
      this.clock = { slot, horizon, end: { terminal: terminalAt(parts, horizon) } };
    }
  }

  /** Without a seed, the random numbers go on. */
  restart(seed?: number): void {
    if (seed !== undefined) this.random = new Random(seed);
    this.setStep(0);
    const { sizes } = this.parts.signature.space;
    if (this.start) this.assign(this.start);
    else this.evaluator.load(sizes.map((size) => this.random.below(size)));
  }

  /** Goes on from a state after so many steps, always with the same random numbers. */
  resume(state: Int32Array, steps: number): void {
    this.random = new Random(0);
    this.setStep(steps);
    this.evaluator.load(state);
  }

  isTerminal(): boolean {
    const { signature, invariants = [] } = this.parts;
    const { clock } = this;
    if (!isTerminal(this.steps === clock?.horizon ? clock.end : this.parts, this.evaluator))
      return false;
    const broken = invariantError(signature, invariants, this.evaluator);
    if (broken) throw broken;
    return true;
  }

  stateReward(): number {
    this.check?.refuse(this.check.suspects.inState);
    let sum = this.amount(this.parts.reward);
    for (const { weight, reward } of this.parts.goals) sum += weight * this.amount(reward);
    return sum;
  }

  finalReward(): number {
    this.check?.refuse(this.check.suspects.atEnd);
    return this.amount(this.final);
  }

  /** Makes the next state the present one, and gives what the action earned on the way. */
  move(combination: Combination): number {
    const index = combination.action;
    const { evaluator, check } = this;
    const { signature, actions } = this.parts;
    const assignments = (this.assignments[index] ??= this.assignmentsOf(index));
    this.actions.load(combination);
    this.assign(assignments);
    check?.refuse(check.suspects.inConditions);
    check?.refuse(check.suspects.under(actions[index]).sites);
    const earned = this.amount(actions[index].reward) - this.amount(actions[index].cost);
    for (const [slot] of assignments) {
      const target = signature.targetOf(slot);
      if (!signature.isDraw(target)) evaluator.set(target, evaluator.slots[slot]);
    }
    this.setStep(this.steps + 1);
    return earned;
  }

  private setStep(steps: number): void {
    const { clock } = this;
    this.steps = steps;
    if (clock && steps < clock.horizon) this.evaluator.set(clock.slot, steps);
  }

  private assignmentsOf(index: number): Assignment[] {
    const { parts, formulas } = this;
    const { effects } = stepOf(parts, parts.actions[index], (variable) => formulas.read(variable));
    return Array.from(effects, ([target, { formula }]) => [
      parts.signature.outcomeSlot(target),
      formula,
    ]);
  }

  /** An outcome that is not valid becomes the first value, until the step is checked. */
  private assign(assignments: Iterable<Assignment>): void {
    const { evaluator, random } = this;
    for (const [slot, effect] of assignments)
      evaluator.set(slot, Math.max(0, evaluator.sample(effect, slot, random)));
  }

  private amount(clause: Clause | undefined): number {
    return clause ? this.evaluator.value(clause.formula) : 0;
  }
}
