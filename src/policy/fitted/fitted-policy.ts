import { scramble } from '../../support/hash.js';
import type { BasisData } from './basis.js';
import type { LocalModel, Move } from './local-model.js';
import { MoveSearch } from './move-search.js';
import { Projection } from './projection.js';

/** How far a decision looks beyond the fitted values. */
export interface Lookahead {
  /** Steps. At 1 it is greedy. */
  readonly depth: number;
  /** How many of the best moves are followed, and to how many sampled next states each. */
  readonly moves: number;
  readonly samples: number;
}

export const GREEDY: Lookahead = { depth: 1, moves: 1, samples: 0 };

/** A value function that is a weighted sum of features. With the model, it is all that a policy needs. */
export interface FittedData extends BasisData {
  /** By feature. `weights[k]` is for k steps left, and the last one also for any more, or no horizon. */
  readonly weights: readonly Float64Array[];
  readonly discount: number;
  readonly lookahead: Lookahead;
}

export interface RankedMove {
  readonly move: Move;
  /** What the step pays, with the state's own reward. */
  readonly reward: number;
  /** That, and the discounted mean of the fitted values after it. */
  readonly value: number;
}

/** A decision stops looking further after this much of a projection's work, about 15 ms. */
const MOST_WORK = 1e6;

/** Decides by looking ahead to fitted values. The same state and steps left always give the same move. */
export class FittedPolicy {
  readonly projection: Projection;
  readonly search: MoveSearch;
  /** The actions that are not the same as an earlier one. */
  private readonly distinct: readonly number[];
  private deadline = 0;

  constructor(
    readonly model: LocalModel,
    readonly data: FittedData,
  ) {
    this.projection = new Projection(model, data);
    this.distinct = [...model.actions.keys()].filter(
      (action) => model.actions[action].moves?.length !== 0,
    );
    this.search = new MoveSearch(this.projection);
  }

  weightsAt(stepsLeft: number): Float64Array {
    const { weights } = this.data;
    return weights[Math.min(stepsLeft, weights.length - 1)];
  }

  /** The fitted value, which is only an estimate. */
  valueOf(state: ArrayLike<number>, stepsLeft: number): number {
    return this.projection.featuresOf(state).dot(this.weightsAt(stepsLeft));
  }

  /** Undefined in a terminal state, or where nothing is allowed. */
  decide(state: ArrayLike<number>, stepsLeft: number): RankedMove | undefined {
    this.deadline = this.projection.work + MOST_WORK;
    return this.lookAhead(state, stepsLeft, this.data.lookahead.depth)?.best;
  }

  /** The best few by one step of lookahead, best first, without those that only repeat another's value. */
  rank(state: ArrayLike<number>, stepsLeft: number, count: number): RankedMove[] {
    const { projection, model } = this;
    const { discount } = this.data;
    projection.load(state);
    if (projection.isTerminal()) return [];
    const weights = this.weightsAt(stepsLeft - 1);
    const common = projection.sum(model.stateTerms) + projection.sum(model.sharedTerms);
    const usual = projection.project().dot(weights);
    const ranked: RankedMove[] = [];
    this.forEachMove([weights], (move, own) => {
      const value = common + own + discount * (usual + projection.basis.change.dot(weights));
      let place = ranked.length;
      while (place > 0 && ranked[place - 1].value < value) place--;
      if (place >= count || (place > 0 && ranked[place - 1].value === value)) return;
      ranked.splice(place, 0, { move, reward: common + own, value });
      if (ranked.length > count) ranked.pop();
    });
    return ranked;
  }

  /**
   * Prices the allowed moves of the state that was projected. Of an action with too many, those that
   * search finds best under each of some weights.
   */
  forEachMove(
    searched: readonly Float64Array[],
    visit: (move: Move, reward: number) => void,
  ): void {
    const { projection, model, search } = this;
    for (const action of this.distinct) {
      const { moves } = model.actions[action];
      for (const weights of moves ? NONE : searched) {
        const best = search.best(
          action,
          (move) =>
            projection.price(move) + this.data.discount * projection.basis.change.dot(weights),
        );
        if (best) visit(best, projection.price(best));
      }
      for (let at = 0; moves && at < moves.length; at++) {
        if (projection.allows(moves[at])) visit(moves[at], projection.price(moves[at]));
      }
    }
  }

  /**
   * Sparse sampling (Kearns, Mansour and Ng, Machine Learning 49, 2002). The mean of the fitted values
   * is known exactly, so only what looking further adds to them is sampled, which varies far less.
   */
  private lookAhead(
    state: ArrayLike<number>,
    stepsLeft: number,
    depth: number,
  ): { best: RankedMove; value: number } | undefined {
    const { projection, model } = this;
    const { discount, lookahead } = this.data;
    const isLast = depth === 1 || stepsLeft === 1 || projection.work > this.deadline;
    const ranked = this.rank(state, stepsLeft, isLast ? 1 : lookahead.moves);
    if (ranked.length === 0) return undefined;
    if (isLast || (ranked.length === 1 && depth === lookahead.depth))
      return { best: ranked[0], value: ranked[0].value };
    let seed = depth;
    for (let at = 0; at < state.length; at++) seed = scramble(seed, state[at]);
    const samples =
      depth === lookahead.depth ? lookahead.samples : Math.ceil(lookahead.samples / 3);
    const next = new Int32Array(model.variables.length);
    const known = new Map<string, number>();
    const totals = ranked.map(() => 0);
    let taken = 0;
    for (; taken < samples && (taken === 0 || projection.work < this.deadline); taken++) {
      ranked.forEach(({ move }, at) => {
        projection.load(state);
        projection.sample(move, seed + taken, next);
        const key = String.fromCharCode(...next);
        if (!known.has(key)) known.set(key, this.correction(next, stepsLeft - 1, depth - 1));
        totals[at] += known.get(key)!;
      });
    }
    const values = ranked.map(({ value }, at) => value + (discount * totals[at]) / taken);
    const value = Math.max(...values);
    return { best: ranked[values.indexOf(value)], value };
  }

  private correction(state: Int32Array, stepsLeft: number, depth: number): number {
    const value =
      this.lookAhead(state, stepsLeft, depth)?.value ?? this.projection.sum(this.model.stateTerms);
    return value - this.valueOf(state, stepsLeft);
  }
}

const NONE: readonly Float64Array[] = [];
