import { entropyTerm } from '../information.js';
import { sum } from '../weights.js';
import type { Table } from './piece.js';

/** A table cut into parts, each of which lies in a rectangle without a zero. */
interface Cover {
  readonly entropy: number;
  readonly parts: readonly Table[];
}

/** A set of cells is the bits of one number. */
const MOST_CELLS = 31;
const MOST_SUBPROBLEMS = 50_000;

/**
 * The cover with the least entropy, unless the table is too large. That is a lower bound: each
 * piece of a draw lies in such a rectangle, and merging those in one rectangle lowers the entropy.
 * Entropy is concave, so a cell does best to go whole to the heaviest rectangle that holds it.
 * It is thus enough to try each order in which the rectangles take all that is left in them.
 */
export function leastCover(table: Table): Cover | undefined {
  const cells = table.flatMap((row, x) => row.flatMap((mass, y) => (mass ? [{ x, y, mass }] : [])));
  if (cells.length > MOST_CELLS) return undefined;
  const bitsOf = (holds: (cell: { x: number; y: number }) => boolean): number =>
    cells.reduce((bits, cell, i) => (holds(cell) ? bits | (1 << i) : bits), 0);
  const massIn = (bits: number): number =>
    sum(cells.map(({ mass }, i) => mass * ((bits >> i) & 1)));
  const rectangles = sharedColumns(table).map((ys) =>
    bitsOf(({ x, y }) => ys.includes(y) && ys.every((other) => table[x][other] > 0)),
  );

  const best = new Map([[0, { entropy: 0, first: 0 }]]);
  const solve = (left: number): number => {
    const known = best.get(left);
    if (known) return known.entropy;
    if (best.size > MOST_SUBPROBLEMS) return Infinity;
    const choice = { entropy: Infinity, first: 0 };
    for (const rectangle of rectangles) {
      const first = rectangle & left;
      if (first === 0) continue;
      const entropy = entropyTerm(massIn(first)) + solve(left ^ first);
      if (entropy < choice.entropy) Object.assign(choice, { entropy, first });
    }
    best.set(left, choice);
    return choice.entropy;
  };
  const all = bitsOf(() => true);
  const entropy = solve(all);
  if (best.size > MOST_SUBPROBLEMS) return undefined;

  const parts = [];
  for (let left = all; left !== 0; left ^= best.get(left)!.first) {
    const { first } = best.get(left)!;
    const part = table.map((row) => row.map(() => 0));
    cells.forEach(({ x, y, mass }, i) => (part[x][y] = mass * ((first >> i) & 1)));
    parts.push(part);
  }
  return { entropy, parts };
}

/** The columns of each rectangle that cannot grow: those that some set of rows has in common. */
function sharedColumns(table: Table): number[][] {
  const found = new Map<string, number[]>();
  for (const row of table) {
    for (const ys of [[...row.keys()], ...found.values()]) {
      const shared = ys.filter((y) => row[y] > 0);
      if (shared.length > 0) found.set(shared.join(), shared);
    }
  }
  return [...found.values()];
}
