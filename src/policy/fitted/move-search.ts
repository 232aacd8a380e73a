import { scramble } from '../../support/hash.js';
import { kindOf } from '../../model/variable.js';
import { Random } from '../../probability/random.js';
import { ActionSpace } from '../../problem/action-space.js';
import type { Move } from './local-model.js';
import type { Projection } from './projection.js';

const MOST_PASSES = 3;
/** Changes that `when` refuses, with or without an exchange, before a pass gives up on the rest. */
const MOST_REFUSALS = 12;
const MOST_EXCHANGES = 6;
/** Of a wide choice, about this many values are tried in a pass, and those next to its own. */
const MOST_VALUES = 24;
/** Of a projection's work, about 15 ms in all: for finding changes, and for making them. */
const [FINDING_WORK, MAKING_WORK] = [8e5, 3e5];

/** Another value for one choice: how many places it is from the present one, and what it gains. */
interface Trial {
  readonly index: number;
  readonly distance: number;
  readonly gain: number;
}

interface Change {
  readonly choice: number;
  readonly index: number;
  readonly promise: number;
}

/** Finds a good combination of an action whose combinations are too many to list. */
export class MoveSearch {
  private readonly space: ActionSpace;

  constructor(private readonly projection: Projection) {
    this.space = new ActionSpace(projection.model.parts, projection.model.effects.evaluator);
  }

  /** One that the present state allows, each alike; undefined if there is none. The seed decides which. */
  any(action: number, seed: number): Move | undefined {
    const { model } = this.projection;
    const { slots } = model.effects.evaluator;
    const values = this.space.sampleOf(action, new Random(seed >>> 0));
    if (model.signature.stepSlot !== undefined) slots.fill(0, model.signature.stepSlot + 1);
    return values && model.moveOf({ action, values });
  }

  /**
   * Local search: changes one choice at a time, the most promising first. If `when` refuses a change,
   * it is tried in exchange for a choice that was made before. Undefined if none is allowed.
   */
  best(action: number, worthOf: (move: Move) => number): Move | undefined {
    const { projection } = this;
    const { choices } = projection.model.actions[action];
    const plain: Move = { action, choices: [], indices: [] };
    const isPlain = choices.every(({ indices }) => indices.includes(0)) && projection.allows(plain);
    let move = isPlain
      ? plain
      : this.any(
          action,
          projection.model.effects.evaluator.slots
            .subarray(0, projection.model.usual.length)
            .reduce(scramble, 1),
        );
    if (!move) return undefined;
    const end = projection.work + FINDING_WORK;
    let worth = worthOf(move);
    for (let pass = 0; pass < MOST_PASSES && projection.work < end; pass++) {
      const start: Move = move;
      let refusals = 0;
      for (const { choice, index } of this.promisingChanges(move, worth, worthOf, {
        end,
        isScreened: isPlain,
      })) {
        if (move !== start && projection.work > end + MAKING_WORK) break;
        const changed = withChoice(move, choice, index);
        const isAllowed = projection.allows(changed);
        const trials: Move[] = isAllowed ? [changed] : this.exchanges(changed, choice);
        if (!isAllowed && ++refusals > MOST_REFUSALS) break;
        for (const trial of trials) {
          const own = worthOf(trial);
          if (own > worth && (isAllowed || projection.allows(trial))) [move, worth] = [trial, own];
        }
      }
      // After a greedy pass that has filled what `when` allows, another seldom gains, and is far dearer.
      if (move === start || (isPlain && refusals > MOST_REFUSALS)) break;
    }
    return move;
  }

  /** With up to so many choices changed at random, as far as `when` allows. */
  perturbed(move: Move, changes: number, fraction: () => number): Move {
    const { projection } = this;
    const { choices } = projection.model.actions[move.action];
    const pick = <T>(items: readonly T[]): T => items[Math.floor(fraction() * items.length)];
    // Few choices may be allowed in a state, so there are as many tries as choices.
    for (
      let [tries, left] = [0, changes];
      tries < MOST_REFUSALS + choices.length && left > 0;
      tries++
    ) {
      const isEarly = tries < MOST_REFUSALS;
      const choice =
        isEarly && move.choices.length > 0 && fraction() < 0.3
          ? pick(move.choices)
          : Math.floor(fraction() * choices.length);
      const own = move.indices[move.choices.indexOf(choice)] ?? 0;
      const index = pick(choices[choice].indices.filter((other) => other !== own));
      if (index === undefined) continue;
      const changed = withChoice(move, choice, index);
      const allowed = [changed, ...(isEarly ? this.exchanges(changed, choice) : [])].find((trial) =>
        projection.allows(trial),
      );
      if (allowed) [move, left] = [allowed, left - 1];
    }
    return move;
  }

  /**
   * The other values of each choice that gain, whether or not they are allowed. A number is ranked by
   * what its last unit gains, so that a shared limit goes to the best units of all choices.
   * @param end The projection's work at which it stops looking.
   * @param isScreened Whether to pass over a value that is allowed neither in the move nor alone.
   */
  private promisingChanges(
    move: Move,
    worth: number,
    worthOf: (move: Move) => number,
    { end, isScreened }: { end: number; isScreened: boolean },
  ): Change[] {
    const { projection } = this;
    const { action } = move;
    const changes: Change[] = [];
    for (const [choice, { slot, indices }] of projection.model.actions[action].choices.entries()) {
      const own = indices.indexOf(move.indices[move.choices.indexOf(choice)] ?? 0);
      const stride = Math.ceil(indices.length / MOST_VALUES);
      const isNumber = kindOf(projection.model.signature.variableAt(slot)) === 'number';
      const tried: Trial[] = [{ index: 0, distance: 0, gain: 0 }];
      for (let at = 0; at < indices.length && projection.work < end; at++) {
        if (at === own || (at % stride !== 0 && Math.abs(at - own) >= stride)) continue;
        const index = indices[at];
        const changed = withChoice(move, choice, index);
        const isRuledOut =
          isScreened &&
          !projection.allows({ action, choices: [choice], indices: [index] }) &&
          (move.choices.length === 0 || !projection.allows(changed));
        if (!isRuledOut) tried.push({ index, distance: at - own, gain: worthOf(changed) - worth });
      }
      for (const trial of tried) {
        const promise = isNumber && trial.gain > 0 ? marginalGain(trial, tried) : trial.gain;
        if (promise > 0) changes.push({ choice, index: trial.index, promise });
      }
    }
    return changes.sort((a, b) => b.promise - a.promise);
  }

  /** The latest choices were the least promising, and are given up first. */
  private exchanges(move: Move, kept: number): Move[] {
    const { choices } = this.projection.model.actions[move.action];
    const others = move.choices.filter(
      (choice) => choice !== kept && choices[choice].indices.includes(0),
    );
    return others.slice(-MOST_EXCHANGES).map((choice) => withChoice(move, choice, 0));
  }
}

/** The least gain for each place moved, from any value on the way. */
function marginalGain({ distance, gain }: Trial, tried: readonly Trial[]): number {
  let least = Infinity;
  for (const nearer of tried) {
    if (nearer.distance * distance < 0 || Math.abs(nearer.distance) >= Math.abs(distance)) continue;
    least = Math.min(least, (gain - nearer.gain) / Math.abs(distance - nearer.distance));
  }
  return least;
}

function withChoice({ action, choices, indices }: Move, choice: number, index: number): Move {
  const at = choices.indexOf(choice);
  const [kept, values] = [choices.slice(), indices.slice()];
  if (at >= 0) for (const list of [kept, values]) list.splice(at, 1);
  if (index !== 0) {
    kept.push(choice);
    values.push(index);
  }
  return { action, choices: kept, indices: values };
}
