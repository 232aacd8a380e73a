import { reserve } from './host';

// Blocks have a power of two as their size, which is noted just before them. Freed ones wait in a
// list for each size. There is no garbage collector: the host drops the whole memory at once.

const HEADER: usize = 8;
const PAGE_BYTES = 0x10000;
const LEAST_GROWTH_PAGES = 16;
const LARGEST_BLOCK = 0x40000000;
const freeLists = memory.data(32 * 4);
let top: usize = (__heap_base + 15) & ~15;

/** The block is all zero. */
function allocate(bytes: f64): usize {
  if (bytes > LARGEST_BLOCK) reserve(Infinity);
  const bits = 32 - clz(max(<i32>bytes, 16) - 1);
  const list = freeLists + 4 * bits;
  const reused = load<usize>(list);
  if (reused !== 0) {
    store<usize>(list, load<usize>(reused));
    memory.fill(reused, 0, 1 << bits);
    return reused;
  }
  const block = top + HEADER;
  const missing = <i32>((<f64>block + <f64>(1 << bits)) / PAGE_BYTES) + 1 - memory.size();
  if (missing > 0) {
    const pages = max(missing, LEAST_GROWTH_PAGES);
    reserve(<f64>pages * PAGE_BYTES);
    if (memory.grow(pages) < 0) reserve(Infinity);
  }
  top = block + (1 << bits);
  store<i32>(block - HEADER, bits);
  return block;
}

function capacityOf(block: usize): i32 {
  return block === 0 ? 0 : 1 << load<i32>(block - HEADER);
}

function release(block: usize): void {
  if (block === 0) return;
  const list = freeLists + 4 * load<i32>(block - HEADER);
  store<usize>(block, load<usize>(list));
  store<usize>(list, block);
}

function enlarge(block: usize, bytes: f64): usize {
  if (bytes <= <f64>capacityOf(block)) return block;
  const larger = allocate(bytes);
  memory.copy(larger, block, capacityOf(block));
  release(block);
  return larger;
}

/** An array without bounds checks. A reference to one is the address of its first element. */
@unmanaged
export class List<T> {
  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(changetype<usize>(this) + ((<usize>index) << alignof<T>()));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((<usize>index) << alignof<T>()), value);
  }

  get capacity(): i32 {
    return capacityOf(changetype<usize>(this)) >> alignof<T>();
  }

  /** This array, or a longer copy that replaces it. */
  holding(length: i32): List<T> {
    return changetype<List<T>>(enlarge(changetype<usize>(this), <f64>length * sizeof<T>()));
  }

  /** Replaces this array with one of zeros. */
  renewed(length: i32): List<T> {
    if (length > this.capacity || changetype<usize>(this) === 0) {
      const fresh = allocate(<f64>length * sizeof<T>());
      release(changetype<usize>(this));
      return changetype<List<T>>(fresh);
    }
    memory.fill(changetype<usize>(this), 0, (<usize>length) << alignof<T>());
    return this;
  }

  /** The same memory from an index on. It must not be resized. */
  @inline
  from(index: i32): List<T> {
    return changetype<List<T>>(changetype<usize>(this) + ((<usize>index) << alignof<T>()));
  }
}

export type Ints = List<i32>;
export type Doubles = List<f64>;
export const NO_INTS = changetype<Ints>(0);
export const NO_DOUBLES = changetype<Doubles>(0);

/** A length that may not fit an integer; asking for one too large is then refused like any other. */
export function clamped(length: f64): i32 {
  return <i32>min(length, LARGEST_BLOCK / 2);
}

export function newRecord<T>(): T {
  return changetype<T>(allocate(offsetof<T>()));
}

let inbox = NO_INTS;

/** Room in which the host can leave the arguments of its next call. */
export function argumentSpace(length: i32): Ints {
  return (inbox = inbox.holding(length + 1));
}

/** The same as `scramble` in graph/hash.ts, since the host goes on to use a table made here. */
export function scramble(hash: i32, next: i32): i32 {
  const product = (hash * 0x2c1b3c6d + next) * 0x297a2d39;
  return product ^ (product >>> 15);
}

export function hashOf(seed: i32, values: Ints, length: i32): i32 {
  for (let i = 0; i < length; i++) seed = scramble(seed, values[i]);
  return seed;
}

export function areEqual(a: Ints, b: Ints, length: i32): bool {
  for (let i = 0; i < length; i++) if (a[i] !== b[i]) return false;
  return true;
}
