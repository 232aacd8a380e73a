import type { Diagram, Diagrams } from '../../graph/diagrams.js';
import type { EffectCompiler } from '../../graph/effect-compiler.js';
import { HEADER, LEAF_LEVEL } from '../../graph/node-store.js';
import { outcomesRead } from '../../model/dependencies.js';
import type { Formula } from '../../model/formula.js';
import type { Action } from '../problem.js';

/**
 * What an action does, as a list from the top of the order down. Variables that keep their value
 * have no entry. Actions that agree from some level down share that tail, and so its cached results.
 */
interface Move {
  readonly id: number;
  /** The move applies to the diagrams whose root is at this level or below. */
  readonly level: number;
  readonly transition: Transition;
  /** The slot that this move sums out, or `NONE` if it replaces the variable at its level. */
  readonly eliminates: number;
  readonly next: Move | undefined;
}

interface Transition {
  readonly lotteries: Diagram;
  /** For a variable with two values, the probability of the second. */
  readonly weight: Diagram;
  /** By value: whether it is ever the outcome. */
  readonly isPossible: Uint8Array;
  readonly firstPossible: number;
}

const NONE = -1;
const CELLS_WORTH_SIMPLIFYING = 256;

/**
 * The expectation of a diagram one step later, in one pass over it and without primed variables.
 * Only an outcome that another effect reads enters the diagram as a variable, and it is summed out
 * as soon as the pass is above its last reader.
 */
export class Regression {
  private readonly moves = new Map<string, Move>();
  private readonly transitions = new Map<string, Transition>();
  private readonly firstMoves: (Move | undefined)[];
  private readonly tag: number;
  private readonly blendTag: number;

  constructor(
    actions: readonly Action[],
    private readonly diagrams: Diagrams,
    private readonly compiler: EffectCompiler<Diagram>,
    private readonly simplify: (f: Diagram) => Diagram,
  ) {
    this.tag = diagrams.newTag();
    this.blendTag = diagrams.newTag();
    this.firstMoves = actions.map((action) => this.movesOf(action));
  }

  expectations(f: Diagram): Diagram[] {
    return this.firstMoves.map((move) => this.regress(f, move));
  }

  private regress(f: Diagram, move: Move | undefined): Diagram {
    const { diagrams } = this;
    const { cells, arities } = diagrams.store;
    const level = cells[f];
    if (level === LEAF_LEVEL) return f;
    while (move !== undefined && move.level < level && move.eliminates === NONE) move = move.next;
    if (move === undefined) return f;
    const known = diagrams.cache.get(f, move.id, this.tag);
    if (known !== 0) return known;

    const { pending } = diagrams;
    const start = diagrams.pendingEnd;
    let result: Diagram;
    if (move.level > level) {
      diagrams.pendingEnd += arities[level];
      for (let i = 0; i < arities[level]; i++) {
        pending[start + i] = this.regress(cells[f + HEADER + i], move);
      }
      result = diagrams.finishBranch(level, start);
    } else {
      const isReplaced = move.eliminates === NONE;
      const below = isReplaced ? f : this.regress(f, move.next);
      const { isPossible, firstPossible } = move.transition;
      diagrams.pendingEnd += isPossible.length;
      for (let i = firstPossible; i < isPossible.length; i++) {
        if (!isPossible[i]) continue;
        pending[start + i] = isReplaced
          ? this.regress(cells[f + HEADER + i], move.next)
          : diagrams.restrict(below, move.eliminates, i);
      }
      const place = isReplaced ? level : diagrams.levels[move.eliminates];
      const end = diagrams.store.end;
      result = this.average(move.transition, place, start);
      // Over states that cannot occur, a few such sums in a row can grow exponentially.
      if (diagrams.store.end - end > CELLS_WORTH_SIMPLIFYING) result = this.simplify(result);
    }
    return diagrams.cache.put(f, move.id, this.tag, result);
  }

  /** The mean of the diagrams that are pending from `start`, one for each value at a level. */
  private average(transition: Transition, level: number, start: number): Diagram {
    const { diagrams } = this;
    const { pending } = diagrams;
    const { isPossible } = transition;
    const first = pending[start + transition.firstPossible];
    for (let i = 0; i < isPossible.length; i++) if (!isPossible[i]) pending[start + i] = first;
    diagrams.pendingEnd = start;
    if (isPossible.length === 2) {
      return diagrams.mix(transition.weight, pending[start + 1], pending[start]);
    }
    // Perhaps out of order, and so no diagram, but it gives the outcomes one number.
    const outcomes = diagrams.store.node(level, pending, start);
    return outcomes === first ? first : this.blend(transition.lotteries, outcomes);
  }

  private blend(lotteries: Diagram, outcomes: number): Diagram {
    const { diagrams } = this;
    const { cells, arities } = diagrams.store;
    const level = cells[lotteries];
    if (level === LEAF_LEVEL) {
      const { indices, probabilities } = this.compiler.lotteries.all[diagrams.valueOf(lotteries)];
      let mean = cells[outcomes + HEADER + indices[0]];
      let mass = probabilities[0];
      for (let i = 1; i < indices.length; i++) {
        mass += probabilities[i];
        const share = diagrams.constant(probabilities[i] / mass);
        mean = diagrams.mix(share, cells[outcomes + HEADER + indices[i]], mean);
      }
      return mean;
    }
    const known = diagrams.cache.get(lotteries, outcomes, this.blendTag);
    if (known !== 0) return known;

    const start = diagrams.pendingEnd;
    diagrams.pendingEnd += arities[level];
    for (let i = 0; i < arities[level]; i++) {
      diagrams.pending[start + i] = this.blend(cells[lotteries + HEADER + i], outcomes);
    }
    return diagrams.cache.put(
      lotteries,
      outcomes,
      this.blendTag,
      diagrams.finishBranch(level, start),
    );
  }

  private movesOf({ effects, coupled }: Action): Move | undefined {
    const { signature } = this.compiler;
    const { levels } = this.diagrams;
    const entries: Omit<Move, 'id' | 'next'>[] = [];
    // By coupled target: the highest level at which its outcome is read.
    const highest = new Map(coupled.map((target) => [target, Infinity]));
    for (const [target, { formula }] of [...effects].reverse()) {
      const slot = signature.outcomeSlot(target);
      const own = signature.isDraw(target) ? Infinity : levels[target];
      const level = Math.min(own, highest.get(target) ?? Infinity);
      if (own < Infinity) {
        const transition = this.transition(highest.has(target) ? undefined : formula, slot);
        entries.push({ level: own, transition, eliminates: NONE });
      }
      if (level === Infinity) continue;
      if (highest.has(target)) {
        entries.push({ level, transition: this.transition(formula, slot), eliminates: slot });
      }
      for (const read of outcomesRead(signature, formula)) {
        highest.set(read, Math.min(level, highest.get(read)!));
      }
    }
    // The sort is stable, so at one level a reader still comes before what it reads.
    entries.sort((a, b) => b.level - a.level);
    return entries.reduce<Move | undefined>((next, entry) => {
      const key = `${entry.level} ${entry.transition.lotteries} ${entry.eliminates} ${next?.id}`;
      if (!this.moves.has(key)) this.moves.set(key, { id: this.moves.size, ...entry, next });
      return this.moves.get(key);
    }, undefined);
  }

  /** Without an effect, the variable takes whatever value its outcome slot holds. */
  private transition(effect: Formula | undefined, slot: number): Transition {
    const key = `${effect?.id} ${slot}`;
    if (this.transitions.has(key)) return this.transitions.get(key)!;
    const { diagrams, compiler } = this;
    const isPossible = new Uint8Array(diagrams.sizes[slot]);
    const certain = (index: number): Diagram =>
      diagrams.constant(compiler.lotteries.certainty(index).id);
    const lotteries = effect
      ? this.simplify(compiler.transition(effect, slot))
      : diagrams.branch(slot, [...isPossible.keys()].map(certain));
    const weight = diagrams.map(lotteries, (id) => {
      const { indices, probabilities } = compiler.lotteries.all[id];
      for (const index of indices) isPossible[index] = 1;
      return probabilities[indices.indexOf(1)] ?? 0;
    });
    const transition = { lotteries, weight, isPossible, firstPossible: isPossible.indexOf(1) };
    this.transitions.set(key, transition);
    return transition;
  }
}
