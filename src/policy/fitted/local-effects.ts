import { scramble } from '../../support/hash.js';
import { Evaluator } from '../../model/evaluator.js';
import { type Formula, slotsOf } from '../../model/formula.js';
import type { Lottery } from '../../model/lottery.js';
import type { Effects } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { Memo } from './memo.js';

/** A sum over more joint outcomes than this is sampled instead. */
const MOST_CASES = 512;
const SAMPLED_CASES = 32;
const DEAR_COST = 60;
/** A formula's cost counts a part each time that it is used, though it is worked out once. */
const MOST_COST = 200;

/** A number from 0 up to 1 that depends only on the two given, so that runs can share their luck. */
export function luck(seed: number, index: number): number {
  return (scramble(scramble(seed, index), 0x5bd1e995) >>> 0) / 2 ** 32;
}

export function outcomeOf({ indices, probabilities }: Lottery, fraction: number): number {
  let at = 0;
  while (at < indices.length - 1 && (fraction -= probabilities[at]) >= 0) at++;
  return indices[at];
}

/** Makes the memos of a model: of formulas, and of lotteries, with some draws summed out. */
export class LocalEffects {
  readonly evaluator: Evaluator;
  private readonly known = new Map<string, Memo>();

  constructor(private readonly signature: Signature) {
    this.evaluator = new Evaluator(signature);
  }

  lotteryOf(memo: Memo): Lottery {
    return this.evaluator.lotteries.all[memo.get()];
  }

  truth(formula: Formula): Memo {
    return this.memo('truth', formula, [], () => Number(this.evaluator.holds(formula)));
  }

  /** A reward may be no number where it is never paid; it is 0 there. @param summed Targets, parents first. */
  mean(formula: Formula, effects: Effects = new Map(), summed: readonly number[] = []): Memo {
    const steps = this.stepsOf(effects, summed);
    return this.memo('mean', formula, steps, () => {
      let sum = 0;
      this.forEachCase(steps, (chance) => (sum += chance * this.evaluator.value(formula)));
      return Number.isFinite(sum) ? sum : 0;
    });
  }

  /** Gives the id of a lottery. @param summed Draws that only this effect reads, parents first. */
  lottery(
    effect: Formula,
    slot: number,
    effects: Effects = new Map(),
    summed: readonly number[] = [],
  ): Memo {
    const { evaluator } = this;
    const steps = this.stepsOf(effects, summed);
    return this.memo(`lottery ${slot}`, effect, steps, () => {
      if (steps.length === 0) return evaluator.lottery(effect, slot).id;
      const weights: [number, number][] = [];
      this.forEachCase(steps, (chance) => {
        const { indices, probabilities } = evaluator.lottery(effect, slot);
        indices.forEach((index, at) => weights.push([index, chance * probabilities[at]]));
      });
      return evaluator.lotteries.weighted(weights).id;
    });
  }

  private stepsOf(effects: Effects, targets: readonly number[]): Step[] {
    return targets.map((target) => {
      const [slot, { formula }] = [this.signature.outcomeSlot(target), effects.get(target)!];
      return [slot, formula, this.lottery(formula, slot)];
    });
  }

  private memo(
    kind: string,
    formula: Formula,
    steps: readonly Step[],
    compute: () => number,
  ): Memo {
    const formulas = [formula, ...steps.map(([, effect]) => effect)];
    const key = `${kind} ${formulas.map(({ id }) => id).join()}`;
    if (!this.known.has(key)) {
      const support = new Set(formulas.flatMap(slotsOf));
      for (const [slot] of steps) support.delete(slot);
      const isDear = kind.startsWith('lottery') || steps.length > 0 || formula.cost > DEAR_COST;
      const { sizes } = this.signature;
      const cases = steps.reduce((product, [slot]) => product * sizes[slot], 1);
      const summingWork =
        steps.length > 0
          ? (cases > MOST_CASES ? 2 * SAMPLED_CASES : cases) *
            (steps.length + Math.min(formula.cost, MOST_COST))
          : 0;
      this.known.set(
        key,
        new Memo(this.evaluator, sizes, [...support], compute, isDear, summingWork),
      );
    }
    return this.known.get(key)!;
  }

  /** Sets some outcomes in each way that can happen, or in a fixed sample of ways. They are put back after. */
  private forEachCase(steps: readonly Step[], visit: (chance: number) => void): void {
    const { evaluator } = this;
    const before = steps.map(([slot]) => evaluator.slots[slot]);
    // Most lotteries read no other outcome, and are then the same in every case.
    const fixed = steps.map(([, , lottery], depth) =>
      steps.slice(0, depth).some(([slot]) => lottery.support.includes(slot))
        ? undefined
        : this.lotteryOf(lottery),
    );
    const lotteryAt = (depth: number): Lottery => fixed[depth] ?? this.lotteryOf(steps[depth][2]);
    const known = fixed.reduce((product, lottery) => product * (lottery?.indices.length ?? 1), 1);
    const mostListed = known > MOST_CASES ? SAMPLED_CASES : MOST_CASES;
    const descend = (depth: number, chance: number, cases: number): void => {
      if (depth === steps.length) return visit(chance);
      const [slot] = steps[depth];
      const { indices, probabilities } = lotteryAt(depth);
      if (depth > 0 && cases * indices.length > mostListed)
        return sample(depth, chance, Math.ceil(SAMPLED_CASES / cases));
      indices.forEach((index, at) => {
        evaluator.set(slot, index);
        descend(depth + 1, chance * probabilities[at], cases * indices.length);
      });
    };
    let sampled = 0;
    const sample = (depth: number, chance: number, count: number): void => {
      for (let left = count; left > 0; left--, sampled++) {
        for (let at = depth; at < steps.length; at++)
          evaluator.set(steps[at][0], outcomeOf(lotteryAt(at), luck(sampled, steps[at][0])));
        visit(chance / count);
      }
    };
    descend(0, 1, 1);
    steps.forEach(([slot], at) => evaluator.set(slot, before[at]));
  }
}

type Step = readonly [slot: number, effect: Formula, lottery: Memo];
