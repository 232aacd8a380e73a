import { isNumber, isPlainlyValid } from '../../model/formula-builder.js';
import {
  branchesOf,
  type Chance,
  type Formula,
  type Lookup,
  type Outcome,
  type Parametric,
  partsOf,
} from '../../model/formula.js';
import { type Interval, Intervals, magnitudeOf } from '../../model/interval.js';
import type { Signature } from '../../model/signature.js';
import { argumentFault, discretise } from '../../probability/families.js';

/** Shows from its shape that a formula is valid in every state. False means only "not shown". */
export class QuickProofs {
  /** By slot. */
  private readonly verdicts: Map<Formula, boolean>[];
  private readonly entryVerdicts = new Map<Formula, boolean>();
  private readonly gapless: (boolean | undefined)[] = [];

  /** @param intervals Narrower ones make it a proof for the states within them. */
  constructor(
    private readonly signature: Signature,
    readonly intervals: Intervals = new Intervals(signature),
  ) {
    this.verdicts = signature.codes.map(() => new Map());
  }

  isFinite(formula: Formula): boolean {
    return magnitudeOf(this.intervals.of(formula)) < Infinity;
  }

  isValidEffect(effect: Formula, slot: number): boolean {
    // Judging these again is quicker than remembering them, and a table has millions.
    if (effect.lastSlot < 0 && effect.depth <= 2) return this.judge(effect, slot);
    let verdict = this.verdicts[slot].get(effect);
    if (verdict === undefined)
      this.verdicts[slot].set(effect, (verdict = this.judge(effect, slot)));
    return verdict;
  }

  /** Whether every lookup in a formula has an entry for each value of its index. */
  findsAllEntries(formula: Formula): boolean {
    if (!formula.hasLookup) return true;
    let verdict = this.entryVerdicts.get(formula);
    if (verdict === undefined) {
      verdict =
        (formula.kind !== 'lookup' || this.coversIndex(formula)) &&
        partsOf(formula).every((part) => this.findsAllEntries(part));
      this.entryVerdicts.set(formula, verdict);
    }
    return verdict;
  }

  private coversIndex({ index, entries, fallback }: Lookup): boolean {
    if (fallback) return true;
    const { min, max, isWhole } = this.intervals.of(index);
    if (!isWhole || max - min >= entries.size) return false;
    return Array.from({ length: max - min + 1 }, (_, step) => min + step).every((code) =>
      entries.has(code),
    );
  }

  /** The valid arguments of a family form a box, but for the whole number of trials and for uniform. */
  hasValidArguments(
    { family, operands }: Parametric,
    slot: number,
    [first, second]: readonly Interval[] = operands.map((operand) => this.intervals.of(operand)),
  ): boolean {
    const isFixed = operands.every(({ kind }) => kind === 'constant');
    if (!isFixed && (family === 'uniform' || (family === 'binomial' && !first.isWhole)))
      return false;
    const corners = [first.min, first.max].flatMap((a) =>
      second
        ? [
            [a, second.min],
            [a, second.max],
          ]
        : [[a]],
    );
    return corners.every((args) => !argumentFault(family, args, this.signature.codes[slot]));
  }

  hasValidProbabilities({ outcomes }: Chance): boolean {
    return isPlainlyValid(outcomes) || this.isCoin(outcomes);
  }

  /** Whether no distribution in an effect puts more than this probability beyond its target's values. */
  hasTailsWithin(effect: Formula, slot: number, most: number): boolean {
    const codes = this.signature.codes[slot];
    const endings = new Set([effect]);
    for (const part of endings) for (const branch of branchesOf(part)) endings.add(branch);
    return [...endings].every((ending) => {
      if (ending.kind !== 'distribution' || ending.family === 'uniform') return true;
      const { family, operands } = ending;
      if (family === 'binomial' && this.hasNoGaps(slot) && codes[0] <= 0) {
        if (this.intervals.of(operands[0]).max <= codes.at(-1)!) return true;
      }
      if (!operands.every((operand) => operand.kind === 'constant')) return false;
      const args = operands.map(({ value }) => value);
      return !argumentFault(family, args, codes) && discretise(family, args, codes).beyond <= most;
    });
  }

  private judge(effect: Formula, slot: number): boolean {
    const isValid = (part: Formula): boolean => this.isValidEffect(part, slot);
    const isListed = (code: number): boolean => this.signature.indexOfCode(slot, code) >= 0;
    switch (effect.kind) {
      case 'constant':
        return isListed(effect.value);
      case 'read':
        return this.signature.codes[effect.slot].every(isListed);
      case 'if':
      case 'switch':
      case 'lookup':
        return branchesOf(effect).every(isValid);
      case 'distribution':
        return this.hasValidArguments(effect, slot);
      case 'chance':
        return (
          effect.outcomes.every(({ value }) => isValid(value)) && this.hasValidProbabilities(effect)
        );
      default: {
        const { min, max, isWhole } = this.intervals.of(effect);
        if (!isWhole || max - min >= this.signature.sizes[slot]) return false;
        if (this.hasNoGaps(slot)) return isListed(min) && isListed(max);
        return Array.from({ length: max - min + 1 }, (_, step) => min + step).every(isListed);
      }
    }
  }

  /** Whether a slot's codes are a range of whole numbers. */
  hasNoGaps(slot: number): boolean {
    const codes = this.signature.codes[slot];
    return (this.gapless[slot] ??= codes.every(
      (code, index) => Number.isInteger(code) && code === codes[0] + index,
    ));
  }

  /** Whether the probabilities are p and 1 − p, for a p between 0 and 1. */
  private isCoin(outcomes: readonly Outcome[]): boolean {
    if (outcomes.length !== 2) return false;
    return outcomes.some(({ probability }, side) => {
      const rest = outcomes[1 - side].probability;
      if (rest.kind !== 'binary' || rest.operator !== '+' || rest.operands.length !== 2)
        return false;
      const [one, negated] = rest.operands;
      const { min, max } = this.intervals.of(probability);
      const isComplement =
        negated.kind === 'unary' &&
        negated.operator === 'negate' &&
        negated.operand === probability;
      return isNumber(one, 1) && isComplement && min >= 0 && max <= 1;
    });
  }
}
