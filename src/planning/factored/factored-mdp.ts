import type { ActionOperators, OperatorStrategy } from '../../engines/operator-strategy.js';
import { magnitudeOf } from '../../model/interval.js';
import { chanceIn, type DecisionRule } from '../../policy/fixed/fixed-policy.js';
import type { Problem } from '../../problem/problem.js';
import { type BellmanOperator, endsOn } from '../bellman.js';

/** Runs one regression, and may throw to give up on the representation. */
export type Watch = <T>(regression: () => T) => T;

/**
 * A problem action by action, in an engine's own representation. A set of states is a function that
 * is 1 on its members and 0 elsewhere, and a set of choices is one such for each action. Under a
 * decision rule there is a single action, the rule's mixture.
 */
export class FactoredMdp<V> {
  readonly strategy: OperatorStrategy<V>;
  /** The terminal states. */
  readonly ends: V;
  /** None in a terminal state. */
  readonly allowed: readonly V[];
  /** By action; 0 where it is not allowed. */
  readonly rewards: readonly V[];
  private readonly operators: ActionOperators<V>;
  private readonly chances?: readonly V[];

  constructor(
    { strategy, rule, rewardRounding }: BellmanOperator<V>,
    problem: Problem,
    private readonly watch: Watch,
  ) {
    this.strategy = strategy;
    this.operators = strategy.byAction!;
    this.ends = endsOn(strategy, problem);
    const paid = watch(() => this.operators.rewards());
    const allowed = paid.map((f) =>
      strategy.combine(f, this.ends, (r, ends) => Number(!ends && r > -Infinity)),
    );
    const rewards = paid.map((f, action) => this.where(allowed[action], f));
    this.chances = rule && this.chancesUnder(rule, allowed);
    this.allowed = rule ? [this.not(this.ends)] : allowed;
    // A residue would make a free cycle gain or lose. The proofs add it to δ.
    this.rewards = this.mixed(rewards).map((f) =>
      this.map(f, (reward) => (Math.abs(reward) <= rewardRounding.residue ? 0 : reward)),
    );
  }

  /** By action: the expectation of a function one step later. */
  expectations(f: V, isWatched: boolean = true): V[] {
    const regress = (): V[] => this.operators.expectations(f);
    return this.mixed(isWatched ? this.watch(regress) : regress());
  }

  /** By action: `reward + P·f`. A backup is watched as a whole, and so asks for no watch here. */
  actionValues(f: V, isWatched: boolean = true): V[] {
    return this.expectations(f, isWatched).map((later, action) =>
      this.strategy.combine(later, this.rewards[action], sum),
    );
  }

  /** By action: a bound on a function's values one step later. For a set it is exact. */
  greatest(f: V): V[] {
    const { operators, chances } = this;
    const most = this.watch(() => operators.greatest?.(f) ?? this.roughlyGreatest(f));
    return chances ? [this.best(most, chances)] : most;
  }

  map(f: V, change: (value: number) => number): V {
    return this.strategy.combine(f, f, change);
  }

  /** The function on a set, and a constant elsewhere. */
  where(set: V, f: V, otherwise: number = 0): V {
    return this.strategy.combine(set, f, (isIn, value) => (isIn ? value : otherwise));
  }

  /** The greatest over some choices; minus infinity in a state with none. */
  best(byAction: readonly V[], among: readonly V[]): V {
    return byAction
      .map((f, action) => this.where(among[action], f, -Infinity))
      .reduce((f, g) => this.strategy.combine(f, g, Math.max));
  }

  not(set: V): V {
    return this.map(set, (isIn) => 1 - isIn);
  }

  and(a: V, b: V): V {
    return this.strategy.combine(a, b, Math.min);
  }

  or(...sets: readonly V[]): V {
    return sets.reduce((a, b) => this.strategy.combine(a, b, Math.max));
  }

  /** The choices that are in both. */
  both(these: readonly V[], those: readonly V[]): V[] {
    return these.map((set, action) => this.and(set, those[action]));
  }

  /** Those of some choices whose number passes a test. */
  select(among: readonly V[], byAction: readonly V[], test: (value: number) => boolean): V[] {
    return among.map((set, action) =>
      this.strategy.combine(set, byAction[action], (isIn, value) =>
        Number(isIn > 0 && test(value)),
      ),
    );
  }

  max(f: V): number {
    return this.strategy.range(f).max;
  }

  isEmpty(set: V): boolean {
    return this.max(set) === 0;
  }

  areEqual(f: V, g: V): boolean {
    return magnitudeOf(this.strategy.distance(f, g)) === 0;
  }

  /** The least value where no successor has more, and the greatest elsewhere. */
  private roughlyGreatest(f: V): V[] {
    const { min, max } = this.strategy.range(f);
    const chances = this.operators.expectations(this.map(f, (value) => Number(value > min)));
    return chances.map((chance) => this.map(chance, (value) => (value > 0 ? max : min)));
  }

  private chancesUnder({ codes, distributions }: DecisionRule, allowed: readonly V[]): V[] {
    const { strategy } = this;
    const loaded = strategy.load(codes);
    const weights = allowed.map((set, action) =>
      strategy.combine(set, loaded, (isIn, code) =>
        isIn ? chanceIn(distributions[code], action) : 0,
      ),
    );
    const total = weights.reduce((f, g) => strategy.combine(f, g, sum));
    return weights.map((weight) =>
      strategy.combine(weight, total, (part, whole) => part && part / whole),
    );
  }

  private mixed(byAction: V[]): V[] {
    const { strategy, chances } = this;
    if (!chances) return byAction;
    const parts = byAction.map((f, action) =>
      strategy.combine(chances[action], f, (a, b) => a * b),
    );
    return [parts.reduce((f, g) => strategy.combine(f, g, sum))];
  }
}

export function sum(a: number, b: number): number {
  return a + b;
}
