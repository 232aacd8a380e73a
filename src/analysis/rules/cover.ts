import type { Random } from '../../probability/random.js';
import { type Box, type Clause, shuffled, testedBy } from './cube.js';
import type { Sieve } from './covering.js';
import type { Terrain } from './cube-expansion.js';

/** The boxes that are grown for an action before the best is offered. */
const SEEDS = 4;
/** An action keeps its turn until its boxes catch only this share of what the first did. */
const TURN_ENDS_AT = 0.1;

interface Offer {
  readonly action: number;
  box: Box;
  /** The share of states that the box caught, in the turn when it was grown. */
  gain: number;
  /** Whether it caught all that were left for the action. */
  isWhole?: boolean;
  turn: number;
}

/**
 * Sequential covering: the action whose box catches most of the states left has the next turn. The
 * states that a rule catches no longer matter, so later rules get simpler.
 *
 * @param opener The action that has the first turn, if not the best.
 */
export function* cover(sieve: Sieve, random: Random, opener?: number): Generator<Clause> {
  sieve.refill();
  let offers = sieve.actions.map((action): Offer => ({
    action,
    box: [],
    gain: Infinity,
    turn: -1,
  }));
  for (let turn = 0; !sieve.isEmpty; turn++) {
    const renew = (offer: Offer): Offer =>
      Object.assign(offer, bestBox(sieve.terrainOf(offer.action), random), { turn });
    // An offer can also improve, so the oldest is renewed as well as the leaders.
    let offer = offers.reduce((a, b) => (b.turn < a.turn ? b : a));
    do {
      renew(offer);
      offers = offers.filter(({ gain }) => gain > 0);
      offer = offers.reduce((a, b) => (rankOf(b) > rankOf(a) ? b : a));
    } while (offer.turn < turn);
    if (turn === 0) offer = offers.find(({ action }) => action === opener) ?? offer;

    for (const least = TURN_ENDS_AT * offer.gain; offer.gain > least; renew(offer)) {
      yield { action: offer.action, box: offer.box };
      sieve.remove(offer.box);
    }
  }
}

/** An action that one rule settles goes first, however rare: others would need many to avoid it. */
function rankOf({ gain, isWhole }: Offer): number {
  return gain + (isWhole ? 1 : 0);
}

function bestBox(terrain: Terrain, random: Random): Omit<Offer, 'action' | 'turn'> {
  let best = { box: [] as Box, gain: 0 };
  const whole = terrain.gain([]);
  for (let seed = 0; seed < SEEDS && best.gain < whole; seed++) {
    const box = terrain.seed(() => random.fraction());
    terrain.expand(box, shuffled(testedBy(box), random));
    const gain = terrain.gain(box);
    if (gain > best.gain) best = { box, gain };
  }
  return { ...best, isWhole: best.gain >= whole };
}
