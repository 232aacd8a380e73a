// Arrays of numbers as `{ "type": …, "base64": … }`, little-endian: exact, compact and quick to read.
import { Damage, ensure, isObject } from './damage.js';
import type { JsonObject } from './layout.js';

const ARRAYS = {
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  float64: Float64Array,
};
type ArrayType = keyof typeof ARRAYS;
type ArrayOf<T extends ArrayType> = (typeof ARRAYS)[T]['prototype'];

/** A multiple of 3, so that only the last piece is padded, and few enough for one call. */
const PIECE_BYTES = 3 * 4096;
const IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

export function packArray(array: ArrayOf<ArrayType>): JsonObject {
  const type = (Object.keys(ARRAYS) as ArrayType[]).find((name) => array instanceof ARRAYS[name]);
  const own = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
  const bytes = swappedIfBigEndian(own, array.BYTES_PER_ELEMENT);
  const pieces: string[] = [];
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    const piece = bytes.subarray(start, start + PIECE_BYTES);
    pieces.push(btoa(Reflect.apply(String.fromCharCode, undefined, piece) as string));
  }
  return { type, base64: pieces.join('') };
}

export function unpackArray<T extends ArrayType>(
  packed: unknown,
  types: readonly T[],
  what: string,
): ArrayOf<T> {
  ensure(isObject(packed) && typeof packed.base64 === 'string', `${what} are missing`);
  const type = types.find((name) => name === packed.type);
  ensure(type, `${what} are not of type ${types.join(' or ')}`);
  const width = ARRAYS[type].BYTES_PER_ELEMENT;
  const bytes = fromBase64(packed.base64, what);
  ensure(bytes.length % width === 0, `${what} end in the middle of a number`);
  return new ARRAYS[type](swappedIfBigEndian(bytes, width).buffer as ArrayBuffer);
}

function fromBase64(base64: string, what: string): Uint8Array {
  let binary: string;
  try {
    binary = atob(base64);
  } catch {
    throw new Damage(`${what} are not in base64`);
  }
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

function swappedIfBigEndian(bytes: Uint8Array, width: number): Uint8Array {
  return IS_BIG_ENDIAN ? bytes.map((_, at) => bytes[at ^ (width - 1)]) : bytes;
}
