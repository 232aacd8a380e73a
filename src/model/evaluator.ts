import type { Random } from '../probability/random.js';
import { type Binary, type Chance, entryAt, type Formula, type Parametric } from './formula.js';
import { Lotteries, type Lottery } from './lottery.js';
import { BINARY, isTrue, UNARY } from './operators.js';
import type { Signature } from './signature.js';

/** Dearer formulas are remembered, so that shared parts cannot take exponential time. */
const REMEMBERED_COST = 200;

/** Sampling keeps the distributions that it has met, up to this many probabilities. */
const MOST_SAMPLED_VALUES = 2 ** 20;

/** Evaluates formulas in one concrete state at a time. */
export class Evaluator {
  /** The value index in each slot. Change it through `set` and `load`. */
  readonly slots: Int32Array;
  private readonly remembered = new Map<Formula, number>();
  private readonly weights: number[] = [];
  private sampled?: Lotteries;
  private sampledValues = 0;
  /** By slot: the lotteries of endings that read no slot. */
  private readonly fixedLotteries: Map<Formula, Lottery>[];

  constructor(
    private readonly signature: Signature,
    readonly lotteries: Lotteries = new Lotteries(),
  ) {
    this.slots = new Int32Array(signature.sizes.length);
    this.fixedLotteries = signature.codes.map(() => new Map());
  }

  set(slot: number, index: number): void {
    this.slots[slot] = index;
    if (this.remembered.size > 0) this.remembered.clear();
  }

  load(state: ArrayLike<number>): void {
    this.slots.set(state);
    if (this.remembered.size > 0) this.remembered.clear();
  }

  holds(formula: Formula): boolean {
    return isTrue(this.value(formula));
  }

  value(formula: Formula): number {
    while (formula.kind === 'switch') formula = formula.cases[this.slots[formula.slot]];
    if (formula.kind === 'constant') return formula.value;
    if (formula.kind === 'read')
      return this.signature.codes[formula.slot][this.slots[formula.slot]];
    if (formula.cost < REMEMBERED_COST) return this.compute(formula);
    let value = this.remembered.get(formula);
    if (value === undefined) this.remembered.set(formula, (value = this.compute(formula)));
    return value;
  }

  /** The value, `chance` or distribution in which an effect ends in this state. */
  ending(effect: Formula): Formula {
    for (;;) {
      if (effect.kind === 'switch') effect = effect.cases[this.slots[effect.slot]];
      else if (effect.kind === 'lookup') effect = entryAt(effect, this.value(effect.index));
      else if (effect.kind !== 'if') return effect;
      else effect = this.holds(effect.condition) ? effect.whenTrue : effect.whenFalse;
    }
  }

  /** What an effect puts into a slot. */
  lottery(effect: Formula, slot: number): Lottery {
    const ending = this.ending(effect);
    if (ending.kind === 'distribution') return this.parametric(this.lotteries, ending, slot);
    if (ending.kind !== 'chance') {
      return this.lotteries.certainty(this.signature.indexOfCode(slot, this.value(ending)));
    }
    if (ending.depth > 2) return this.weigh(ending, slot);
    const fixed = this.fixedLotteries[slot];
    let lottery = fixed.get(ending);
    if (!lottery) {
      lottery = this.weigh(ending, slot);
      const readsNothing = ending.outcomes.every(
        ({ value, probability }) => value.kind === 'constant' && probability.kind === 'constant',
      );
      if (readsNothing) fixed.set(ending, lottery);
    }
    return lottery;
  }

  /** One value index that an effect puts into a slot. Unlike `lottery`, this stores little. */
  sample(effect: Formula, slot: number, random: Random): number {
    const ending = this.ending(effect);
    if (ending.kind === 'distribution') {
      if (!this.sampled || this.sampledValues > MOST_SAMPLED_VALUES)
        [this.sampled, this.sampledValues] = [new Lotteries(), 0];
      const known = this.sampled.all.length;
      const { indices, probabilities } = this.parametric(this.sampled, ending, slot);
      if (this.sampled.all.length > known) this.sampledValues += indices.length;
      return indices[random.sample(probabilities)];
    }
    const outcome = ending.kind === 'chance' ? this.draw(ending, random) : ending;
    return this.signature.indexOfCode(slot, this.value(outcome));
  }

  private parametric(
    lotteries: Lotteries,
    { family, operands }: Parametric,
    slot: number,
  ): Lottery {
    const args = operands.map((operand) => this.value(operand));
    return lotteries.parametric(family, args, this.signature.codes[slot]);
  }

  private draw({ outcomes }: Chance, random: Random): Formula {
    const { weights } = this;
    let total = 0;
    let lastPossible = 0;
    for (let i = 0; i < outcomes.length; i++) {
      weights[i] = Math.max(0, this.value(outcomes[i].probability));
      total += weights[i];
      if (weights[i] > 0) lastPossible = i;
    }
    let rest = total * random.fraction();
    let index = 0;
    while (index < lastPossible && (rest -= weights[index]) >= 0) index++;
    return outcomes[index].value;
  }

  private compute(formula: Formula): number {
    if (formula.kind === 'binary') return this.fold(formula);
    if (formula.kind === 'unary') return UNARY[formula.operator](this.value(formula.operand));
    if (formula.kind === 'if' || formula.kind === 'lookup') return this.value(this.ending(formula));
    throw new TypeError(`A ${formula.kind} formula has no single value.`);
  }

  private fold({ operator, operands }: Binary): number {
    if (operator === '&&' || operator === '||') {
      const decisive = operator === '||';
      for (const operand of operands) if (this.holds(operand) === decisive) return Number(decisive);
      return Number(!decisive);
    }
    const combine = BINARY[operator];
    let result = this.value(operands[0]);
    for (let i = 1; i < operands.length; i++) result = combine(result, this.value(operands[i]));
    return result;
  }

  private weigh({ outcomes }: Chance, slot: number): Lottery {
    return this.lotteries.weighted(
      outcomes.map(({ value, probability }) => [
        this.signature.indexOfCode(slot, this.value(value)),
        this.value(probability),
      ]),
    );
  }
}

/** A formula of the state, as a function of value indices. */
export function functionOf(
  signature: Signature,
  formula: Formula,
): { at(state: ArrayLike<number>): number } {
  const evaluator = new Evaluator(signature);
  return {
    at(state) {
      evaluator.load(state);
      return evaluator.value(formula);
    },
  };
}
