import { entropy, mutualInformation } from '../information.js';
import { Random } from '../random.js';
import { sum } from '../weights.js';
import { blocksOf } from './blocks.js';
import { leastCover } from './cover.js';
import {
  absorb,
  columnPieces,
  entropyOf,
  massOf,
  type Piece,
  rowPieces,
  type Table,
  transposed,
} from './piece.js';
import { Search } from './search.js';

interface LeastDraw {
  readonly pieces: readonly Piece[];
  /** No draw has less entropy. */
  readonly lowerBound: number;
  readonly exact: boolean;
}

/** In bits: a draw this near to a lower bound meets it. */
const MEETS = 1e-12;

/** The draw of least entropy that makes a table's two variables independent, heaviest first. */
export function leastDraw(table: Table, seed: number): LeastDraw {
  const search = new Search(new Random(seed));
  const blocks = blocksOf(table).map((block) => ({ ...block, ...solve(block.table, search) }));
  return {
    pieces: blocks
      .flatMap(({ pieces, expand }) => pieces.map(expand))
      .sort((a, b) => massOf(b) - massOf(a)),
    lowerBound:
      entropy(blocks.map(({ mass }) => mass)) +
      sum(blocks.map(({ mass, lowerBound }) => mass * lowerBound)),
    exact: blocks.every(({ exact }) => exact),
  };
}

function solve(table: Table, search: Search): LeastDraw {
  if (table.length === 1) return proven(rowPieces(table));
  if (table[0].length === 1) return proven(columnPieces(table));
  if (table.length === 2 && table[0].length === 2) return proven(twoByTwo(table));

  const cover = leastCover(table);
  const shared = mutualInformation(table.map(sum), transposed(table).map(sum), table.flat());
  const lowerBound = Math.max(shared, cover?.entropy ?? 0);
  const starts = [rowPieces(table), columnPieces(table)];
  if (cover) starts.push(cover.parts.flatMap(fewPieces));
  const pieces = search.improve(starts, lowerBound + MEETS);
  return { pieces, lowerBound, exact: entropyOf(pieces) <= lowerBound + MEETS };
}

function proven(pieces: readonly Piece[]): LeastDraw {
  return { pieces, lowerBound: entropyOf(pieces), exact: true };
}

/** The best draw has two values, and one of them is a single cell (Kumar, Li and El Gamal). */
function twoByTwo(table: Table): Piece[] {
  const [top, bottom] = rowPieces(table);
  const [one, other] = [absorb(top, bottom), absorb(bottom, top)];
  const best = entropyOf(one) <= entropyOf(other) ? one : other;
  return best.filter((piece) => massOf(piece) > 0);
}

/** A single piece if the table's rows are multiples of one another. */
function fewPieces(table: Table): Piece[] {
  const pieces: Piece[] = [];
  for (const row of rowPieces(table)) {
    const taker = pieces.findIndex((piece) => massOf(absorb(piece, row)[1]) === 0);
    if (taker < 0) pieces.push(row);
    else pieces[taker] = absorb(pieces[taker], row)[0];
  }
  return pieces;
}
