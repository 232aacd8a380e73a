import type { Random } from '../../probability/random.js';
import { type Cube, type CubeRule, shuffled, testedBy } from './cube.js';
import type { Covering } from './covering.js';
import type { CubeExpansion } from './cube-expansion.js';

/** The cubes that are grown for an action before the best becomes its candidate. */
const SEEDS = 4;
/** An action keeps its turn until its cubes catch only this share of what the first did. */
const TURN_ENDS_AT = 0.1;

interface Candidate {
  readonly action: number;
  cube: Cube;
  /** The share of states that the cube caught, in the turn when it was grown. */
  gain: number;
  /** Whether it caught all that were left for the action. */
  isWhole?: boolean;
  turn: number;
}

/**
 * Sequential covering: the action whose cube catches most of the states left has the next turn. The
 * states that a rule catches no longer matter, so later rules get simpler.
 *
 * @param opener The action that has the first turn, if not the best.
 */
export function* cover(covering: Covering, random: Random, opener?: number): Generator<CubeRule> {
  covering.refill();
  let candidates = covering.actions.map((action): Candidate => ({
    action,
    cube: [],
    gain: Infinity,
    turn: -1,
  }));
  for (let turn = 0; !covering.isEmpty; turn++) {
    const renew = (candidate: Candidate): Candidate =>
      Object.assign(candidate, bestCube(covering.expansionFor(candidate.action), random), { turn });
    // A candidate can also improve, so the oldest is renewed as well as the leaders.
    let candidate = candidates.reduce((a, b) => (b.turn < a.turn ? b : a));
    do {
      renew(candidate);
      candidates = candidates.filter(({ gain }) => gain > 0);
      candidate = candidates.reduce((a, b) => (rankOf(b) > rankOf(a) ? b : a));
    } while (candidate.turn < turn);
    if (turn === 0) candidate = candidates.find(({ action }) => action === opener) ?? candidate;

    for (const least = TURN_ENDS_AT * candidate.gain; candidate.gain > least; renew(candidate)) {
      yield { action: candidate.action, cube: candidate.cube };
      covering.remove(candidate.cube);
    }
  }
}

/** An action that one rule settles goes first, however rare: others would need many to avoid it. */
function rankOf({ gain, isWhole }: Candidate): number {
  return gain + (isWhole ? 1 : 0);
}

function bestCube(expansion: CubeExpansion, random: Random): Omit<Candidate, 'action' | 'turn'> {
  let best = { cube: [] as Cube, gain: 0 };
  const whole = expansion.gain([]);
  for (let seed = 0; seed < SEEDS && best.gain < whole; seed++) {
    const cube = expansion.seed(() => random.fraction());
    expansion.expand(cube, shuffled(testedBy(cube), random));
    const gain = expansion.gain(cube);
    if (gain > best.gain) best = { cube, gain };
  }
  return { ...best, isWhole: best.gain >= whole };
}
