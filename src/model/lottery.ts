import { argumentFault, discretise, type FamilyName } from '../probability/families.js';

/** The possible value indices of one target, in rising order, with probabilities that add up to 1. */
export interface Lottery {
  readonly id: number;
  readonly indices: readonly number[];
  readonly probabilities: readonly number[];
}

/** Keeps each distinct lottery once, numbered from 0. */
export class Lotteries {
  readonly all: Lottery[] = [];
  private readonly byContent = new Map<string, Lottery>();
  private readonly certainties: Lottery[] = [];
  private readonly parametrics = new Map<readonly number[], Map<string, Lottery>>();

  certainty(index: number): Lottery {
    // An effect may be invalid where it cannot happen; any lottery will do there.
    const valid = Math.max(index, 0);
    return (this.certainties[valid] ??= this.intern([valid], [1]));
  }

  /** From a weight for each value index. Indices may repeat. */
  weighted(outcomes: Iterable<readonly [index: number, weight: number]>): Lottery {
    const weights = new Map<number, number>();
    let total = 0;
    for (const [index, weight] of outcomes) {
      if (!(weight > 0 && weight < Infinity) || index < 0) continue;
      weights.set(index, (weights.get(index) ?? 0) + weight);
      total += weight;
    }
    const indices = [...weights.keys()].sort((a, b) => a - b);
    if (indices.length <= 1) return this.certainty(indices[0] ?? 0);
    return this.intern(
      indices,
      indices.map((index) => weights.get(index)! / total),
    );
  }

  /** Of a named family on a slot's values. Arguments may be invalid where they cannot happen. */
  parametric(family: FamilyName, args: readonly number[], codes: readonly number[]): Lottery {
    if (!this.parametrics.has(codes)) this.parametrics.set(codes, new Map());
    const known = this.parametrics.get(codes)!;
    const key = `${family} ${args.join()}`;
    if (!known.has(key)) {
      const isValid = argumentFault(family, args, codes) === undefined;
      known.set(
        key,
        this.weighted(isValid ? discretise(family, args, codes).probabilities.entries() : []),
      );
    }
    return known.get(key)!;
  }

  private intern(indices: number[], probabilities: number[]): Lottery {
    const key = `${indices.join()} ${probabilities.join()}`;
    let lottery = this.byContent.get(key);
    if (!lottery) {
      lottery = { id: this.all.length, indices, probabilities };
      this.all.push(lottery);
      this.byContent.set(key, lottery);
    }
    return lottery;
  }
}
