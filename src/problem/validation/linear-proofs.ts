import { FormulaBuilder } from '../../model/formula-builder.js';
import { branchesOf, type Formula, type Parametric } from '../../model/formula.js';
import type { Interval, Range } from '../../model/interval.js';
import type { Signature } from '../../model/signature.js';
import { Allowance } from '../../support/budget.js';
import { UNMETERED } from '../../support/meter.js';
import { type Fact, LinearProver, type Premises } from './linear-prover.js';
import type { QuickProofs } from './quick-proofs.js';

/** For one effect: some milliseconds. */
const MOST_WORK = 3e4;
/** For all the attempts that fail in one model, after which none is made. */
const MOST_WASTED_WORK = 1.5e5;

const NOT_NEGATIVE: Range = { min: 0, max: Infinity };

/** Shows that an effect is valid where it is used, if that takes only linear reasoning. */
export class LinearProofs {
  private readonly allowance = new Allowance(UNMETERED);
  private readonly prover: LinearProver;
  private readonly formulas: FormulaBuilder;
  /** Effects whose proof needs no premise, and so serves every action that shares them. */
  private readonly unconditional = new Map<string, boolean>();
  private wasted = 0;

  constructor(
    private readonly signature: Signature,
    private readonly quick: QuickProofs,
  ) {
    this.prover = new LinearProver(signature, quick.intervals, this.allowance);
    this.formulas = new FormulaBuilder(signature);
  }

  /** False means only "not shown". */
  isValidEffect(effect: Formula, slot: number, premises: Premises): boolean {
    const shows = (given: Premises): boolean =>
      this.attempt(() => this.isValid(effect, slot, given));
    const key = `${effect.id} ${slot}`;
    if (!this.unconditional.has(key)) this.unconditional.set(key, shows({ facts: [] }));
    return this.unconditional.get(key)! || shows(premises);
  }

  private attempt(proof: () => boolean): boolean {
    if (this.wasted > MOST_WASTED_WORK) return false;
    const before = this.allowance.work;
    if (this.allowance.attempt(MOST_WORK, proof)) return true;
    this.wasted += this.allowance.work - before;
    return false;
  }

  private isValid(effect: Formula, slot: number, premises: Premises): boolean {
    const { quick, formulas, signature } = this;
    this.allowance.spend(1 + premises.facts.length);
    if (quick.isValidEffect(effect, slot)) return true;
    const isValidIf = (branch: Formula, fact: Fact): boolean =>
      this.isValid(branch, slot, { ...premises, facts: [fact, ...premises.facts] });
    const isValidAt = (branch: Formula, subject: Formula, code: number): boolean =>
      quick.isValidEffect(branch, slot) ||
      isValidIf(branch, [formulas.binary('==', [subject, formulas.number(code)]), true]);
    switch (effect.kind) {
      case 'if':
        return (
          isValidIf(effect.whenTrue, [effect.condition, true]) &&
          isValidIf(effect.whenFalse, [effect.condition, false])
        );
      case 'switch':
        return effect.cases.every((branch, index) =>
          isValidAt(branch, formulas.read(effect.slot), signature.codes[effect.slot][index]),
        );
      case 'lookup':
        return branchesOf(effect).every((branch) => this.isValid(branch, slot, premises));
      case 'chance':
        return (
          quick.hasValidProbabilities(effect) &&
          effect.outcomes.every(({ value }) => this.isValid(value, slot, premises))
        );
      case 'distribution':
        return quick.hasValidArguments(effect, slot, this.argumentsOf(effect, premises));
      default: {
        const codes = signature.codes[slot];
        const range = { min: codes[0], max: codes.at(-1)! };
        return quick.hasNoGaps(slot) && this.prover.showsWithin(effect, range, premises);
      }
    }
  }

  private argumentsOf({ operands }: Parametric, premises: Premises): Interval[] {
    return operands.map((operand) => {
      const interval = this.quick.intervals.of(operand);
      const isNarrower =
        interval.min < 0 && this.prover.showsWithin(operand, NOT_NEGATIVE, premises);
      return isNarrower ? { ...interval, min: 0 } : interval;
    });
  }
}
