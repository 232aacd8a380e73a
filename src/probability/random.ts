import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

/** The generator uses the low 32 bits, so a time in milliseconds will do. */
export const MAX_SEED = Number.MAX_SAFE_INTEGER;

/** A seeded stream of random numbers. */
export class Random {
  private readonly generator: ReturnType<typeof xoroshiro128plus>;

  /** @param stream Users of one seed take different streams, which do not overlap. */
  constructor(seed: number, stream = 0) {
    this.generator = xoroshiro128plus(seed);
    // The first numbers of near seeds are alike, so even stream 0 jumps.
    for (let jump = 0; jump <= stream; jump++) this.generator.jump();
  }

  /** From 0 up to 1. */
  fraction(): number {
    return uniformFloat64(this.generator);
  }

  /** A whole number from 0 up to the count. */
  below(count: number): number {
    return Math.floor(this.fraction() * count);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** An index, drawn with these probabilities. */
  sample(probabilities: readonly number[]): number {
    let index = 0;
    let rest = this.fraction();
    while (index < probabilities.length - 1 && (rest -= probabilities[index]) >= 0) index++;
    return index;
  }
}
