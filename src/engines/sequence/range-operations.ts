import { BINARY, type BinaryOperator, UNARY, type UnaryOperator } from '../../model/operators.js';
import type { Signature } from '../../model/signature.js';

// The operations of formulas, on the first n entries of arrays. The commonest have a loop of their
// own, since one loop that calls many functions is several times slower.

export type RangeOperation = (
  n: number,
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
) => void;

const UNARY_LOOPS: Partial<Record<UnaryOperator, RangeOperation>> = {
  negate(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = -a[i];
  },
};

const BINARY_LOOPS: Partial<Record<BinaryOperator, RangeOperation>> = {
  '+'(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = a[i] + b[i];
  },
  '*'(n, out, a, b) {
    const times = BINARY['*'];
    for (let i = 0; i < n; i++) out[i] = times(a[i], b[i]);
  },
  '=='(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = +(a[i] === b[i]);
  },
  min(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = Math.min(a[i], b[i]);
  },
  max(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = Math.max(a[i], b[i]);
  },
};

export function unaryLoop(operator: UnaryOperator): RangeOperation {
  const apply = UNARY[operator];
  return (
    UNARY_LOOPS[operator] ??
    ((n, out, a) => {
      for (let i = 0; i < n; i++) out[i] = apply(a[i]);
    })
  );
}

export function binaryLoop(operator: BinaryOperator): RangeOperation {
  const apply = BINARY[operator];
  return (
    BINARY_LOOPS[operator] ??
    ((n, out, a, b) => {
      for (let i = 0; i < n; i++) out[i] = apply(a[i], b[i]);
    })
  );
}

export const ifLoop: RangeOperation = (n, out, a, b, c) => {
  for (let i = 0; i < n; i++) out[i] = a[i] > 0 || a[i] < 0 ? b[i] : c[i];
};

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
