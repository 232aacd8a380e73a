import { Evaluator } from '../model/evaluator.js';
import type { Lotteries, Lottery } from '../model/lottery.js';
import type { Signature } from '../model/signature.js';
import { ancestorsOf, changedBy, type Step } from '../model/step.js';
import { isAllowed } from './conditions.js';
import type { Action } from './action.js';
import type { KnownMarginals } from './known-marginals.js';
import type { Term } from './reward-terms.js';

/** The distribution of a state variable's next value. */
export type Marginal = (variable: number) => Lottery;

/** How the next values of one action depend on each other. */
export interface Factoring {
  /** Given the outcomes of these targets, the next values are independent. Parents come first. */
  readonly shared: readonly number[];
  /** By variable that is not among them: the draws that only it reads, and then itself. */
  readonly own: ReadonlyMap<number, readonly number[]>;
}

/**
 * One step from one state, with its outcomes listed; `GenerativeModel` samples them instead. Load
 * the state into `evaluator`.
 */
export class Stepper {
  readonly evaluator: Evaluator;
  private readonly signature: Signature;
  private readonly factorings = new Map<Step, Factoring>();
  private readonly changes = new Map<Step, readonly number[]>();
  /** By action, then by reward term. */
  private readonly ancestors = new Map<Action, number[][]>();

  /** @param onWork Hears of the work of listing outcomes, which may be vast. It may throw. */
  constructor(
    { signature }: { signature: Signature },
    private readonly onWork: (work: number) => void = () => undefined,
    lotteries?: Lotteries,
    private readonly known?: KnownMarginals,
  ) {
    this.signature = signature;
    this.evaluator = new Evaluator(signature, lotteries);
  }

  allows(action: Action): boolean {
    return isAllowed(action, this.evaluator);
  }

  sum(terms: readonly Term[]): number {
    let sum = 0;
    for (let i = 0; i < terms.length; i++) {
      sum += terms[i].weight * this.evaluator.value(terms[i].formula);
    }
    return sum;
  }

  /** The expectation of the action's own terms. */
  reward(action: Action): number {
    if (action.reward.length === 0) return 0;
    let ancestors = this.ancestors.get(action);
    if (!ancestors) {
      ancestors = action.reward.map(({ formula }) => ancestorsOf(this.signature, action, formula));
      if (ancestors.every((targets) => targets.length === 0)) ancestors = [];
      this.ancestors.set(action, ancestors);
    }
    return ancestors.length === 0 ? this.sum(action.reward) : this.expectation(action, ancestors);
  }

  /** Sets the outcomes of some targets, parents first, in each way that can happen. */
  forEachCase(action: Action, targets: readonly number[], visit: (chance: number) => void): void {
    const descend = (depth: number, chance: number): void => {
      if (depth === targets.length) {
        this.onWork(1);
        return visit(chance);
      }
      const { indices, probabilities } = this.lottery(action, targets[depth]);
      indices.forEach((index, i) => {
        this.evaluator.set(this.signature.outcomeSlot(targets[depth]), index);
        descend(depth + 1, chance * probabilities[i]);
      });
    };
    descend(0, 1);
  }

  /** The next state's distribution, as a mixture of products of independent variables. */
  forEachProduct(action: Action, visit: (marginal: Marginal, chance: number) => void): void {
    const { evaluator, signature } = this;
    if (!this.factorings.has(action)) this.factorings.set(action, factoringOf(signature, action));
    const { shared, own } = this.factorings.get(action)!;
    const marginal = (variable: number): Lottery => {
      const targets = own.get(variable);
      if (!action.effects.has(variable) || targets?.length === 1)
        return this.lottery(action, variable);
      if (!targets) return evaluator.lotteries.certainty(this.outcome(variable));
      const sumOut = (): Lottery => {
        const weights: [number, number][] = [];
        this.forEachCase(action, targets, (chance) =>
          weights.push([this.outcome(variable), chance]),
        );
        return evaluator.lotteries.weighted(weights);
      };
      return this.known?.get(action, targets, evaluator.slots, sumOut) ?? sumOut();
    };
    this.forEachCase(action, shared, (chance) => {
      const known: Lottery[] = [];
      visit((variable) => (known[variable] ??= marginal(variable)), chance);
    });
  }

  /** A state may come several times, and its chances then add up. The array is reused. */
  forEachSuccessor(action: Action, visit: (next: Int32Array, chance: number) => void): void {
    const next = this.evaluator.slots.slice(0, this.signature.variables.length);
    if (!this.changes.has(action)) this.changes.set(action, changedBy(this.signature, action));
    const changing = this.changes.get(action)!;
    this.forEachProduct(action, (marginal, weight) => {
      this.onWork(2 * action.effects.size);
      for (const variable of changing) next[variable] = marginal(variable).indices[0];
      const uncertain = changing.filter((variable) => marginal(variable).indices.length > 1);
      const descend = (depth: number, chance: number): void => {
        if (depth === uncertain.length) return visit(next, chance);
        const { indices, probabilities } = marginal(uncertain[depth]);
        for (let i = 0; i < indices.length; i++) {
          next[uncertain[depth]] = indices[i];
          descend(depth + 1, chance * probabilities[i]);
        }
      };
      descend(0, weight);
    });
  }

  /** Gives each of some targets, parents first, its likeliest outcome. */
  setLikeliest(action: Action, targets: readonly number[]): void {
    for (const target of targets) {
      const { indices, probabilities } = this.lottery(action, target);
      const likeliest = indices[probabilities.indexOf(Math.max(...probabilities))];
      this.evaluator.set(this.signature.outcomeSlot(target), likeliest);
    }
  }

  /** The value index that was last set for a target. */
  outcome(target: number): number {
    return this.evaluator.slots[this.signature.outcomeSlot(target)];
  }

  private lottery(action: Action, target: number): Lottery {
    const { evaluator } = this;
    const effect = action.effects.get(target);
    if (!effect) return evaluator.lotteries.certainty(evaluator.slots[target]);
    return evaluator.lottery(effect.formula, this.signature.outcomeSlot(target));
  }

  private expectation(action: Action, ancestors: readonly number[][]): number {
    let sum = 0;
    action.reward.forEach(({ weight, formula }, term) =>
      this.forEachCase(action, ancestors[term], (chance) => {
        sum += chance * weight * this.evaluator.value(formula);
      }),
    );
    return sum;
  }
}

/** A draw that only one variable reads ties no variables together, so it is summed out there. */
export function factoringOf(signature: Signature, step: Step): Factoring {
  const ancestors = changedBy(signature, step).map(
    (variable) =>
      [variable, ancestorsOf(signature, step, step.effects.get(variable)!.formula)] as const,
  );
  const seen = new Set<number>();
  const shared = new Set<number>();
  for (const target of ancestors.flatMap(([, targets]) => targets)) {
    (seen.has(target) || !signature.isDraw(target) ? shared : seen).add(target);
  }
  const own = new Map<number, number[]>();
  for (const [variable, targets] of ancestors) {
    if (!shared.has(variable))
      own.set(variable, [...targets.filter((at) => !shared.has(at)), variable]);
  }
  return { shared: step.coupled.filter((target) => shared.has(target)), own };
}
