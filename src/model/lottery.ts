import { argumentFault, discretise, type FamilyName } from '../probability/families.js';
import { scramble } from '../support/hash.js';
import { type Meter, UNMETERED } from '../support/meter.js';

/** Weighing and keeping one outcome, in the units of a meter. */
const OUTCOME_WORK = 12;
/** Two views of one number, to hash its bits. */
const DOUBLE = new Float64Array(1);
const HALVES = new Int32Array(DOUBLE.buffer);

/** The possible value indices of one target, in rising order, with probabilities that add up to 1. */
export interface Lottery {
  readonly id: number;
  readonly indices: readonly number[];
  readonly probabilities: readonly number[];
}

/** Keeps each distinct lottery once, numbered from 0. */
export class Lotteries {
  readonly all: Lottery[] = [];
  /** A hash that is taken moves on to the next number. */
  private readonly byHash = new Map<number, Lottery>();
  private readonly certainties: Lottery[] = [];
  private readonly parametrics = new Map<readonly number[], Map<string, Lottery>>();

  constructor(private readonly meter: Meter = UNMETERED) {}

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
    // A choice between two is counted with the node or the state that asks for it.
    this.meter.spend(OUTCOME_WORK * (indices.length - 2));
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
    let hash = 0;
    for (let at = 0; at < indices.length; at++) {
      DOUBLE[0] = probabilities[at];
      hash = scramble(scramble(scramble(hash, indices[at]), HALVES[0]), HALVES[1]);
    }
    const isEqual = (known: Lottery): boolean =>
      known.indices.length === indices.length &&
      indices.every(
        (index, at) =>
          known.indices[at] === index && Object.is(known.probabilities[at], probabilities[at]),
      );
    // The shift keeps the key a small integer for the JavaScript engine.
    for (hash >>= 2; this.byHash.has(hash); hash++) {
      const known = this.byHash.get(hash)!;
      if (isEqual(known)) return known;
    }
    const lottery = { id: this.all.length, indices, probabilities };
    this.all.push(lottery);
    this.byHash.set(hash, lottery);
    return lottery;
  }
}
