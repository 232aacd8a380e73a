import { slotsOf } from '../model/formula.js';
import type { Lottery } from '../model/lottery.js';
import type { Signature } from '../model/signature.js';
import type { Step } from '../model/step.js';

/** The distributions that some effects have given, by the values that they read. */
interface Memo {
  readonly inputs: readonly number[];
  readonly results: Map<number, Lottery>;
}

/**
 * Remembers the distribution of a variable's next value, with its own draws summed out. It depends
 * on a few slots only, so many states share it, and so do the actions that have the same effects.
 */
export class KnownMarginals {
  /** How many it holds. */
  size = 0;
  private readonly byEffects = new Map<string, Memo | null>();
  private readonly byTargets = new Map<readonly number[], Memo | null>();

  constructor(private readonly signature: Signature) {}

  /** @param targets The draws and then the variable. Each step has an array of its own for them. */
  get(step: Step, targets: readonly number[], slots: Int32Array, sumOut: () => Lottery): Lottery {
    let memo = this.byTargets.get(targets);
    if (memo === undefined) this.byTargets.set(targets, (memo = this.memoOf(step, targets)));
    if (!memo) return sumOut();
    let key = 0;
    for (const slot of memo.inputs) key = key * this.signature.sizes[slot] + slots[slot];
    let lottery = memo.results.get(key);
    if (!lottery) {
      memo.results.set(key, (lottery = sumOut()));
      this.size++;
    }
    return lottery;
  }

  /** Null if the inputs have too many combinations to number. */
  private memoOf({ effects }: Step, targets: readonly number[]): Memo | null {
    const { signature, byEffects } = this;
    const formulas = targets.map((target) => effects.get(target)!.formula);
    const key = `${targets.join()} ${formulas.map(({ id }) => id).join()}`;
    if (!byEffects.has(key)) {
      const inputs = [...new Set(formulas.flatMap(slotsOf))].filter(
        (slot) => !targets.includes(signature.targetOf(slot)),
      );
      const count = inputs.reduce((product, slot) => product * signature.sizes[slot], 1);
      byEffects.set(key, Number.isSafeInteger(count) ? { inputs, results: new Map() } : null);
    }
    return byEffects.get(key)!;
  }
}
