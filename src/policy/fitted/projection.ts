import type { Lottery } from '../../model/lottery.js';
import { Basis, type BasisData, type SparseVector } from './basis.js';
import { type Literal, literalAt } from './literals.js';
import { luck, outcomeOf } from './local-effects.js';
import type { LocalAction, LocalModel, Move, WeightedMemo } from './local-model.js';
import type { Memo } from './memo.js';

/** Shared outcomes with more joint values than this are sampled. */
const MOST_CASES = 24;
const SAMPLED_CASES = 12;

/**
 * The expected features one step after a state (the backprojection of Guestrin, Koller, Parr and
 * Venkataraman, JAIR 19, 2003): under the usual effects, and for each move as a change from that.
 * A state is a value index for each of the model's `variables`.
 */
export class Projection {
  readonly basis: Basis;
  /** Counts the features and the effects that were looked at. */
  work = 0;
  /** Whether the move that was last priced gives any variable another lottery than the usual. */
  isUnusual = false;
  private readonly slots: Int32Array;
  private readonly literals: readonly Literal[];
  /** The literals of variable v run from `firstLiterals[v]` up to `firstLiterals[v + 1]`. */
  private readonly firstLiterals: Int32Array;
  /** By variable, then by lottery: the means of its literals. */
  private readonly literalMeans: Map<Lottery, Float64Array>[];
  private readonly usual: Lottery[] = [];
  private readonly usualMeans: Float64Array;
  private readonly changed: Int32Array;
  private readonly visited: Int32Array;
  private visit = 0;
  /** By action: the variables with another effect than the usual, and by variable the memo of that. */
  private readonly exceptions: Int32Array[];
  private readonly effects: Memo[][];
  /** The terms of the action that was last priced in this state, before any choice is made. */
  private readonly baseTerms: Float64Array;
  private baseReward = 0;
  private priced?: LocalAction;
  /** The conditions of the action that was last asked about in this state, that fail before any choice is made. */
  private unmet?: { readonly action: LocalAction; readonly conditions: readonly Memo[] };

  constructor(
    readonly model: LocalModel,
    data: BasisData,
  ) {
    const count = model.variables.length;
    this.basis = new Basis(data, count);
    this.usualMeans = this.basis.means.slice();
    this.slots = model.effects.evaluator.slots;
    this.literals = data.literals;
    this.firstLiterals = new Int32Array(count + 1);
    for (const { variable } of data.literals) this.firstLiterals[variable + 1]++;
    for (let variable = 0; variable < count; variable++)
      this.firstLiterals[variable + 1] += this.firstLiterals[variable];
    this.literalMeans = model.variables.map(() => new Map());
    [this.changed, this.visited] = [new Int32Array(count), new Int32Array(count)];
    this.exceptions = model.actions.map(({ exceptions }) => Int32Array.from(exceptions.keys()));
    this.effects = model.actions.map(({ exceptions, moves }) =>
      moves?.length === 0
        ? []
        : model.usual.map((usual, variable) => exceptions.get(variable) ?? usual),
    );
    this.baseTerms = new Float64Array(
      model.actions.reduce((most, { terms }) => Math.max(most, terms.length), 0),
    );
  }

  /** The features of the state itself. It must be `project`ed anew after this. */
  featuresOf(state: ArrayLike<number>): SparseVector {
    const { literals } = this;
    const { means } = this.basis;
    for (let at = 0; at < literals.length; at++) {
      means[2 * at + 1] =
        1 - (means[2 * at] = literalAt(literals[at], state[literals[at].variable]));
    }
    return this.evaluate();
  }

  /** Makes it the present state. */
  load(state: ArrayLike<number>): void {
    const { slots } = this;
    const { signature, lastStep } = this.model;
    const count = signature.variables.length;
    for (let variable = 0; variable < count; variable++) slots[variable] = state[variable];
    if (signature.stepSlot !== undefined) slots.fill(0, signature.stepSlot);
    if (lastStep !== undefined) slots[signature.stepSlot!] = Math.min(state[count], lastStep - 1);
    this.priced = this.unmet = undefined;
  }

  isTerminal(): boolean {
    return this.model.terminal?.get() === 1;
  }

  sum(terms: readonly WeightedMemo[]): number {
    let sum = 0;
    for (let at = 0; at < terms.length; at++) {
      sum += terms[at].weight * terms[at].memo.get();
      this.work += 1 + terms[at].memo.work;
    }
    return sum;
  }

  /** The expected features under the usual effects. */
  project(): SparseVector {
    const { effects, usual, lastStep, signature } = this.model;
    for (let variable = 0; variable < usual.length; variable++)
      this.setMeans(variable, (this.usual[variable] = effects.lotteryOf(usual[variable])));
    if (lastStep !== undefined)
      this.setMeans(
        usual.length,
        effects.evaluator.lotteries.certainty(this.slots[signature.stepSlot!] + 1),
      );
    this.usualMeans.set(this.basis.means);
    this.work += 4 * usual.length;
    return this.evaluate();
  }

  allows(move: Move): boolean {
    const { conditions, choices } = this.model.actions[move.action];
    if (conditions.length === 0) return true;
    if (choices.length === 0) return this.allHold(conditions);
    const action = this.model.actions[move.action];
    if (this.unmet?.action !== action) {
      this.unmet = { action, conditions: conditions.filter((condition) => condition.get() !== 1) };
      this.work += conditions.length;
    }
    // Any other condition holds as it does before a choice is made.
    this.choose(move, true);
    const isAllowed =
      move.choices.every((choice) => this.allHold(choices[choice].conditions)) &&
      this.allHold(this.unmet.conditions);
    this.choose(move, false);
    return isAllowed;
  }

  /** Returns what a move pays beyond the others, and leaves what it does to the features in `basis.change`. */
  price(move: Move): number {
    const action = this.model.actions[move.action];
    const reward = this.rewardOf(action, move);
    this.basis.clearChange();
    this.isUnusual = false;
    this.choose(move, true);
    if (action.shared.length === 0) this.addCase(move, 1);
    else if (this.countCases(action) <= MOST_CASES) this.addCases(move, 0, 1);
    else {
      for (let sample = 0; sample < SAMPLED_CASES; sample++) {
        // Each outcome is stratified by itself, and all moves get the same luck.
        for (const { slot, memo } of action.shared) {
          const stratum =
            (sample * (5 + 2 * (slot % 2)) + Math.floor(SAMPLED_CASES * luck(slot, 0))) %
            SAMPLED_CASES;
          this.slots[slot] = outcomeOf(
            this.model.effects.lotteryOf(memo),
            (stratum + luck(slot, sample)) / SAMPLED_CASES,
          );
        }
        this.addCase(move, 1 / SAMPLED_CASES);
      }
    }
    this.choose(move, false);
    return reward;
  }

  rewardOf(action: LocalAction, move: Move): number {
    const { terms, choices } = action;
    const { baseTerms } = this;
    if (move.choices.length === 0 && choices.length === 0) return this.sum(terms);
    if (this.priced !== action) {
      this.baseReward = 0;
      for (let at = 0; at < terms.length; at++)
        this.baseReward += baseTerms[at] = terms[at].weight * terms[at].memo.get();
      this.priced = action;
      this.work += terms.length;
    }
    let reward = this.baseReward;
    this.choose(move, true);
    for (let at = 0; at < move.choices.length; at++) {
      for (const term of choices[move.choices[at]].terms) {
        let earlier = 0;
        while (earlier < at && !choices[move.choices[earlier]].terms.includes(term)) earlier++;
        if (earlier < at) continue;
        reward += terms[term].weight * terms[term].memo.get() - baseTerms[term];
        this.work += terms[term].memo.work;
      }
    }
    this.choose(move, false);
    return reward;
  }

  /** Writes one next state. The same seed gives each variable the same luck. */
  sample(move: Move, seed: number, next: Int32Array): void {
    const { effects, usual, actions, lastStep, signature } = this.model;
    const { shared } = actions[move.action];
    const memos = this.effects[move.action];
    this.choose(move, true);
    for (const { slot, memo } of shared)
      this.slots[slot] = outcomeOf(effects.lotteryOf(memo), luck(seed, -1 - slot));
    for (let variable = 0; variable < usual.length; variable++) {
      const lottery = effects.lotteryOf(memos[variable]);
      next[variable] =
        lottery.indices.length === 1
          ? lottery.indices[0]
          : outcomeOf(lottery, luck(seed, variable));
    }
    if (lastStep !== undefined) next[usual.length] = this.slots[signature.stepSlot!] + 1;
    this.choose(move, false);
    this.work += 4 * usual.length;
  }

  private allHold(conditions: readonly Memo[]): boolean {
    for (let at = 0; at < conditions.length; at++) {
      this.work += conditions[at].support.length;
      if (conditions[at].get() !== 1) return false;
    }
    return true;
  }

  private evaluate(): SparseVector {
    const active = this.basis.evaluate();
    this.work += 2 * active.length + this.literals.length;
    return active;
  }

  private choose({ action, choices, indices }: Move, isChosen: boolean): void {
    const declared = this.model.actions[action].choices;
    for (let at = 0; at < choices.length; at++)
      this.slots[declared[choices[at]].slot] = isChosen ? indices[at] : 0;
  }

  /** Along their likeliest values. */
  private countCases({ shared }: LocalAction): number {
    let cases = 1;
    for (let at = 0; at < shared.length && cases <= MOST_CASES; at++) {
      const { indices, probabilities } = this.model.effects.lotteryOf(shared[at].memo);
      this.slots[shared[at].slot] = indices[probabilities.indexOf(Math.max(...probabilities))];
      cases *= indices.length;
    }
    return cases;
  }

  private addCases(move: Move, depth: number, chance: number): void {
    const { shared } = this.model.actions[move.action];
    if (depth === shared.length) return this.addCase(move, chance);
    const lottery = this.model.effects.lotteryOf(shared[depth].memo);
    // Far from the likeliest values there may be many more cases than were counted.
    const isRare = chance < 1 / MOST_CASES ** 2;
    for (let at = 0; at < (isRare ? 1 : lottery.indices.length); at++) {
      this.slots[shared[depth].slot] = isRare
        ? outcomeOf(lottery, luck(depth, 0))
        : lottery.indices[at];
      this.addCases(move, depth + 1, isRare ? chance : chance * lottery.probabilities[at]);
    }
  }

  private addCase(move: Move, chance: number): void {
    const { changed, basis } = this;
    const action = this.model.actions[move.action];
    this.visit++;
    let count = this.findChanges(this.effects[move.action], this.exceptions[move.action], 0);
    for (let at = 0; at < move.choices.length; at++)
      count = this.findChanges(
        this.effects[move.action],
        action.choices[move.choices[at]].variables,
        count,
      );
    if (count === 0) return;
    this.isUnusual = true;
    basis.addChange(changed, count, chance);
    const { usualMeans, firstLiterals } = this;
    for (let at = 0; at < count; at++) {
      const end = 2 * firstLiterals[changed[at] + 1];
      for (let factor = 2 * firstLiterals[changed[at]]; factor < end; factor++)
        basis.means[factor] = usualMeans[factor];
    }
    this.work += 8 * count + 2 * basis.change.length;
  }

  private findChanges(memos: readonly Memo[], variables: Int32Array, count: number): number {
    const { effects } = this.model;
    for (let at = 0; at < variables.length; at++) {
      const variable = variables[at];
      if (this.visited[variable] === this.visit) continue;
      this.visited[variable] = this.visit;
      const lottery = effects.lotteryOf(memos[variable]);
      if (lottery === this.usual[variable]) continue;
      this.setMeans(variable, lottery);
      this.changed[count++] = variable;
    }
    this.work += 4 * variables.length + 4;
    return count;
  }

  private setMeans(variable: number, lottery: Lottery): void {
    const { means } = this.basis;
    const [first, end] = [this.firstLiterals[variable], this.firstLiterals[variable + 1]];
    const { indices, probabilities } = lottery;
    if (indices.length <= 3) {
      for (let at = first; at < end; at++) {
        let mean = 0;
        for (let i = 0; i < indices.length; i++)
          mean += probabilities[i] * literalAt(this.literals[at], indices[i]);
        means[2 * at + 1] = 1 - (means[2 * at] = mean);
      }
      return;
    }
    const known = this.literalMeans[variable];
    if (!known.has(lottery)) {
      const meanOf = (literal: Literal): number =>
        indices.reduce((sum, index, i) => sum + probabilities[i] * literalAt(literal, index), 0);
      known.set(lottery, Float64Array.from(this.literals.slice(first, end), meanOf));
    }
    const own = known.get(lottery)!;
    for (let at = first; at < end; at++) means[2 * at + 1] = 1 - (means[2 * at] = own[at - first]);
  }
}
