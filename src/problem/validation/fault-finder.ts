import { type Diagram, Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import { EffectCompiler } from '../../graph/effect-compiler.js';
import type { Meter } from '../../support/meter.js';
import type { Formula } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';
import { slotOrder } from '../slot-order.js';
import { FINE, judgeOutcome, judgeProbability, judgeTotal, RESCALED, WRONG } from './faults.js';
import { type Step, ancestorsOf } from '../../model/step.js';

/** Where a formula is used. Elsewhere its faults do not count. */
export type Context = (finder: FaultFinder) => Diagram;

export interface Finding {
  readonly isError: boolean;
  /** A value index for each slot. */
  readonly slots: Int32Array;
}

/** Searches all states at once for one in which a formula is not valid. */
export class FaultFinder {
  private readonly diagrams: Diagrams;
  private readonly compiler: EffectCompiler<Diagram>;
  private readonly verdicts = new Map<string, Diagram>();

  constructor(
    private readonly signature: Signature,
    meter: Meter,
  ) {
    this.diagrams = new Diagrams(signature.sizes, slotOrder(signature), meter);
    this.compiler = new EffectCompiler(this.diagrams, signature);
  }

  /** @param known Endings whose faults are not looked for. */
  inEffect(
    effect: Formula,
    slot: number,
    context: Context,
    known: readonly Formula[],
  ): Finding | undefined {
    const key = `${effect.id} ${slot} ${known.map(({ id }) => id).join()}`;
    if (!this.verdicts.has(key)) {
      const verdicts = this.compiler.overEndings(effect, (ending) =>
        known.includes(ending) ? ZERO : this.judge(ending, slot),
      );
      this.verdicts.set(key, verdicts);
    }
    return this.search(this.verdicts.get(key)!, context);
  }

  inReward(reward: Formula, context: Context): Finding | undefined {
    const judge = (value: number): number => (Number.isFinite(value) ? FINE : WRONG);
    return this.search(this.diagrams.map(this.compiler.value(reward), judge), context);
  }

  /** The slots in which an action can be taken, and the outcomes that a formula reads can happen. */
  duringAction(formula: Formula, step: Step, when?: Formula, terminal?: Formula): Diagram {
    const { compiler, diagrams, signature } = this;
    let context = when ? compiler.truth(when) : ONE;
    if (terminal) context = diagrams.mix(compiler.truth(terminal), ZERO, context);
    for (const target of ancestorsOf(signature, step, formula)) {
      const effect = step.effects.get(target)!.formula;
      context = diagrams.min(context, compiler.possible(effect, signature.outcomeSlot(target)));
    }
    return context;
  }

  /** The states in which these variables have values that they can start with. */
  atStart(effects: Iterable<readonly [variable: number, effect: Formula]>): Diagram {
    let context = ONE;
    for (const [variable, effect] of effects) {
      context = this.diagrams.min(context, this.compiler.possible(effect, variable));
    }
    return context;
  }

  private search(verdicts: Diagram, context: Context): Finding | undefined {
    if (verdicts === ZERO) return undefined;
    const counted = this.diagrams.mix(context(this), verdicts, ZERO);
    for (const verdict of [WRONG, RESCALED]) {
      const slots = this.diagrams.find(counted, (value) => value === verdict);
      if (slots) return { isError: verdict === WRONG, slots };
    }
    return undefined;
  }

  private judge(ending: Formula, slot: number): Diagram {
    const { compiler, diagrams, signature } = this;
    const judgeValue = (code: number, probability: number): number =>
      Math.max(
        judgeProbability(probability),
        judgeOutcome(signature.indexOfCode(slot, code), probability),
      );
    if (ending.kind !== 'chance') return diagrams.apply(judgeValue, compiler.value(ending), ONE);
    let verdicts = ZERO;
    let total = ZERO;
    for (const { value, probability } of ending.outcomes) {
      const weight = compiler.value(probability);
      verdicts = diagrams.max(verdicts, diagrams.apply(judgeValue, compiler.value(value), weight));
      total = diagrams.add(total, weight);
    }
    return diagrams.max(verdicts, diagrams.map(total, judgeTotal));
  }
}
