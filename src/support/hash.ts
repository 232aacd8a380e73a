/** The same as `scramble` in the kernel, whose table of states a `TupleIndex` takes over. */
export function scramble(hash: number, next: number): number {
  const product = Math.imul(Math.imul(hash, 0x2c1b3c6d) + next, 0x297a2d39);
  return product ^ (product >>> 15);
}
