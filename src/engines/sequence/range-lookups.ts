import type { Signature } from '../../model/signature.js';

// Lookups, on the first n entries of an array.

export type RangeOperation = (n: number, out: Float64Array, a: Float64Array) => void;

/** The position of each number among some keys, or `otherwise`. */
export function positionLoop(keys: readonly number[], otherwise: number): RangeOperation {
  const [first] = keys;
  if (isRun(keys)) {
    return (n, out, a) => {
      for (let i = 0; i < n; i++) {
        const position = a[i] - first;
        out[i] = position >>> 0 === position && position < keys.length ? position : otherwise;
      }
    };
  }
  const positions = new Map(keys.map((key, position) => [key, position]));
  return (n, out, a) => {
    for (let i = 0; i < n; i++) out[i] = positions.get(a[i]) ?? otherwise;
  };
}

/** The value index of each code. An invalid one occurs only where it does not matter, and gets 0. */
export function indexLoop(signature: Signature, slot: number): RangeOperation {
  const codes = signature.codes[slot];
  const [first, size] = [codes[0], isRun(codes) ? codes.length : 0];
  return (n, out, a) => {
    for (let i = 0; i < n; i++) {
      const position = a[i] - first;
      if (position >>> 0 === position && position < size) out[i] = position;
      else
        out[i] =
          size > 0 && Number.isInteger(position)
            ? 0
            : Math.max(0, signature.indexOfCode(slot, a[i]));
    }
  };
}

export function tableLoop(table: Float64Array): RangeOperation {
  return (n, out, a) => {
    for (let i = 0; i < n; i++) out[i] = table[a[i] | 0];
  };
}

export function choiceLoop(entries: readonly Float64Array[]): RangeOperation {
  return (n, out, a) => {
    for (let i = 0; i < n; i++) out[i] = entries[a[i] | 0][i];
  };
}

function isRun(keys: readonly number[]): boolean {
  return Number.isInteger(keys[0]) && keys.every((key, position) => key === keys[0] + position);
}
