import fc from 'fast-check';

/**
 * Random decisions, read in turn. The first option is always the simplest, and a tape that has run
 * out takes it, so shrinking a tape gives a simpler model that is still valid.
 */
export class Tape {
  private position = 0;

  constructor(private readonly entries: readonly number[]) {}

  below(count: number) {
    return (this.entries[this.position++] ?? 0) % count;
  }

  oneIn(count: number) {
    return this.below(count) === count - 1;
  }

  pick<T>(options: readonly T[]) {
    return options[this.below(options.length)];
  }

  run<T>(...options: (() => T)[]) {
    return this.pick(options)();
  }
}

export const tapes = (maxLength: number, minLength = 0) =>
  fc.noBias(fc.array(fc.nat(839), { minLength, maxLength, size: 'max' }));

export const tapeLists = (minLength: number, maxLength: number, tapeLength: number) =>
  fc.noBias(fc.array(tapes(tapeLength), { minLength, maxLength }));
