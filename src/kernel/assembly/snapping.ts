import { NO_DOUBLES, scramble } from './memory';
import { cellsInUse } from './store';

// Sums that are equal but for the order of their terms differ in their last bits. In a sum over n
// variables that can make 2^n nodes out of n², so a large regression gives such sums one number.

/** It moves a number as far as this many roundings can; engines/symbolic/spudd.ts counts them. */
const ROUNDINGS = 6;
const WIDTH = ROUNDINGS * (f64.EPSILON / 2);
/** Numbers that differ only in these low bits share a place among the recent ones. */
const LOW_BITS = 10;
const PLACES = 1 << 13;

let recent = NO_DOUBLES;
let fromCells = i32.MAX_VALUE;
let hasMoved = false;

/** Snaps from when the store has grown to this size, until `stopSnapping`. */
export function snapFrom(cells: i32): void {
  fromCells = cells;
}

export function stopSnapping(): void {
  fromCells = i32.MAX_VALUE;
}

export function hasSnapped(): bool {
  return hasMoved;
}

export function snapped(value: f64): f64 {
  if (cellsInUse() < fromCells) return value;
  recent = recent.holding(PLACES);
  // Rounded, so that whole numbers and their neighbours on both sides share a place.
  const bits = (reinterpret<i64>(value) + (1 << (LOW_BITS - 1))) >> LOW_BITS;
  const place = scramble(scramble(1, <i32>bits), <i32>(bits >> 32)) & (PLACES - 1);
  const known = recent[place];
  if (known === value) return value;
  if (abs(known - value) < WIDTH * abs(value)) {
    hasMoved = true;
    return known;
  }
  recent[place] = value;
  return value;
}
