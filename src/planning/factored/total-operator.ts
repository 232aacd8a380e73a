import { magnitudeOf } from '../../model/interval.js';
import type { Problem } from '../../problem/problem.js';
import { BellmanOperator } from '../bellman.js';
import type { FactoredMdp } from './factored-mdp.js';
import type { TotalStructure } from './total-structure.js';

/**
 * The Bellman operator at discount 1, changed so that backups from zero reach the right values.
 *
 * States worth minus infinity are held at 0, and the choices that risk them are left out. A free cycle
 * keeps any value that is too high for ever, so where backups could overshoot, each step first pays a
 * toll, until the values lie below the optimum. From there they rise to it, and a state that can stay
 * in a free cycle is worth at least 0 if it need not end.
 */
export class TotalOperator<V> extends BellmanOperator<V> {
  private toll = 0;
  private readonly mayStop: boolean = false;
  private readonly hasLostStates: boolean;
  private readonly endValues: V;

  constructor(
    plain: BellmanOperator<V>,
    problem: Problem,
    private readonly mdp: FactoredMdp<V>,
    private readonly structure: TotalStructure<V>,
  ) {
    super(plain.strategy, problem, plain.rule);
    const { steps, mustEnd, free, finite } = structure;
    this.hasLostStates = !mdp.isEmpty(mdp.not(finite.states));
    this.endValues = mdp.where(mdp.ends, plain.apply(plain.strategy.zero()));
    const ends = plain.strategy.range(this.endValues);
    const rewards = { min: Math.min(steps.min, ends.min), max: Math.max(steps.max, ends.max) };
    if (mdp.isEmpty(free) || rewards.min >= 0 || (!mustEnd && rewards.max <= 0)) return;
    this.toll = magnitudeOf(rewards) / 16;
    this.mayStop = !mustEnd;
  }

  get hasToll(): boolean {
    return this.toll > 0;
  }

  /** Values that a backup lowers by less than the toll would rise without it. */
  dropTollAfter(residual: number): void {
    if (residual < this.toll / 2) this.toll = 0;
  }

  override backUp(previous: V): { value: V; actionValues: unknown } {
    const { strategy, mdp, structure, toll } = this;
    let value: V | undefined;
    if (this.hasLostStates) {
      const best = mdp.best(mdp.actionValues(previous, false), structure.finite.choices);
      value = strategy.combine(best, this.endValues, (own, other) =>
        own > -Infinity ? own : other,
      );
    }
    const plain = super.backUp(previous);
    value ??= plain.value;
    if (toll > 0)
      value = strategy.combine(
        value,
        mdp.or(...structure.finite.choices),
        (v, pays) => v - pays * toll,
      );
    if (this.mayStop)
      value = strategy.combine(value, structure.free, (v, isFree) => (isFree ? Math.max(v, 0) : v));
    return { value, actionValues: plain.actionValues };
  }
}
