import type { Value } from '../../model/variable.js';

export interface Run<T> {
  readonly first: number;
  readonly last: number;
  readonly key: T;
}

/** The longest stretches of equal keys. */
export function runsOf<T>(keys: readonly T[]): Run<T>[] {
  const runs: Run<T>[] = [];
  for (let first = 0, last = 0; first < keys.length; first = ++last) {
    while (last + 1 < keys.length && keys[last + 1] === keys[first]) last++;
    runs.push({ first, last, key: keys[first] });
  }
  return runs;
}

/** The least of 1, 2, 5, 10, 20 and so on that is at least `least`. */
export function roundStride(least: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return [1, 2, 5, 10].find((factor) => factor * power >= least)! * power;
}

/** Where to start taking every so many values, so that they are round: from zero, even if a count begins at 1. */
export function zeroAt(values: readonly Value[], stride: number): number {
  const isCount = values[0] === 1 && values[2] === 3;
  return (isCount ? stride - 1 : Math.max(values.indexOf(0), 0)) % stride;
}
