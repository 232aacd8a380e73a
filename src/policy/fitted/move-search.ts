import { scramble } from '../../support/hash.js';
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
    let worth = worthOf(move);
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const start: Move = move;
      let refusals = 0;
      for (const { choice, index } of this.promisingChanges(move, worth, worthOf)) {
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
    for (let [tries, left] = [MOST_REFUSALS, changes]; tries > 0 && left > 0; tries--) {
      const choice =
        move.choices.length > 0 && fraction() < 0.3
          ? pick(move.choices)
          : Math.floor(fraction() * choices.length);
      const changed = withChoice(move, choice, pick(choices[choice].indices));
      const allowed = [changed, ...this.exchanges(changed, choice)].find((trial) =>
        projection.allows(trial),
      );
      if (allowed) [move, left] = [allowed, left - 1];
    }
    return move;
  }

  /** The best other value of each choice, where that gains, whether or not it is allowed. Best first. */
  private promisingChanges(
    move: Move,
    worth: number,
    worthOf: (move: Move) => number,
  ): { choice: number; index: number; gain: number }[] {
    const changes = this.projection.model.actions[move.action].choices.flatMap(
      ({ indices }, choice) => {
        const own = indices.indexOf(move.indices[move.choices.indexOf(choice)] ?? 0);
        const stride = Math.ceil(indices.length / MOST_VALUES);
        const tried = indices.filter(
          (_, at) => at !== own && (at % stride === 0 || Math.abs(at - own) < stride),
        );
        const gains = tried.map((index) => ({
          choice,
          index,
          gain: worthOf(withChoice(move, choice, index)) - worth,
        }));
        return gains.filter(({ gain }) => gain > 0);
      },
    );
    return changes.sort((a, b) => b.gain - a.gain);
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
