import type { Domains } from '../../model/constraints.js';
import { stepOf } from '../../model/dependencies.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import { branchesOf, type Formula, slotsOf } from '../../model/formula.js';
import { Intervals } from '../../model/interval.js';
import { mapAction, mapEffects } from '../../model/listing.js';
import type { ActionParts, Effects, ModelParts } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { finalRewardOf } from '../../model/stages.js';
import { outcomesRead } from '../../model/step.js';
import { substitution } from '../../model/substitution.js';
import type { Meter } from '../../support/meter.js';
import type { Reach } from './reach.js';
import { type Limit, type Sum, Sums } from './sums.js';

/** The most variants that one action is split into. */
const MOST_VARIANTS = 512;
/** The most joint values of an exogenous variable and those that it depends on. */
const MOST_EXOGENOUS = 256;

/** An action, with a value for each choice that bears on much of the state. */
export interface Variant {
  readonly effects: Effects;
  /** The choices that are still open. */
  readonly choices: Domains;
  readonly when: Formula;
  readonly reward: Sum;
  /** The conjuncts of `when`: those that compare sums, and the others. */
  readonly limits: readonly Limit[];
  readonly others: readonly Formula[];
}

/** An effect, and the slot that it fills. */
export type Assignment = readonly [slot: number, effect: Formula];

/** What reads what in a model. */
export class Structure {
  readonly signature: Signature;
  readonly builder: FormulaBuilder;
  readonly intervals: Intervals;
  readonly variants: readonly Variant[];
  readonly stateReward: Sum;
  readonly finalReward: Sum;
  readonly terminal?: Formula;
  /** By variable: what its next value depends on under any variant, and how many effects it has. */
  readonly dynamics: readonly { slots: Set<number>; effectCount: number; isRandom: boolean }[];
  /** By variable that no decision bears on: itself and all that it depends on, over any time. */
  readonly exogenous = new Map<number, readonly number[]>();
  /** By slot: how many values it can have. */
  readonly sizes: readonly number[];

  constructor(
    readonly parts: ModelParts,
    readonly reach: Reach,
    private readonly meter: Meter,
  ) {
    const signature = (this.signature = parts.signature);
    this.builder = new FormulaBuilder(signature);
    this.intervals = new Intervals(signature);
    const sums = new Sums(this.builder, this.intervals, meter);
    this.stateReward = sums.of([
      { formula: parts.reward?.formula },
      ...parts.goals.map(({ weight, reward }) => ({ weight, formula: reward.formula })),
    ]);
    this.finalReward = sums.of([{ formula: finalRewardOf(parts)?.formula }]);
    this.terminal = parts.terminal?.formula;
    this.variants = parts.actions.flatMap((action) => this.variantsOf(action, sums));
    this.sizes = Array.from(signature.sizes, (size, slot) =>
      this.isVariable(slot) ? reach.valuesOf(slot).length : size,
    );
    this.dynamics = signature.variables.map((_, variable) => {
      const distinct = new Map<string, Assignment[]>();
      for (const { effects } of this.variants) {
        const assignments = this.assignmentsOf(effects, [variable]);
        distinct.set(assignments.map(([, { id }]) => id).join(), assignments);
        meter.spend(10 * assignments.length);
      }
      const formulas = [...distinct.values()].flat().map(([, effect]) => effect);
      const slots = new Set([variable, ...this.inputsOf(formulas)]);
      return { slots, effectCount: distinct.size, isRandom: formulas.some(isRandom) };
    });
    for (const variable of signature.variables.keys()) this.findExogenous(variable);
  }

  isVariable(slot: number): boolean {
    return slot < this.signature.variables.length;
  }

  /** The effects of some targets and of those whose outcomes they read, parents first. */
  assignmentsOf(effects: Effects, targets: readonly number[]): Assignment[] {
    const found = new Map<number, Formula>();
    const visit = (target: number): void => {
      const slot = this.signature.outcomeSlot(target);
      if (found.has(slot)) return;
      const effect = effects.get(target)?.formula ?? this.builder.read(target);
      outcomesRead(this.signature, effect).forEach(visit);
      found.set(slot, effect);
    };
    targets.forEach(visit);
    return [...found];
  }

  /** The effects whose outcomes decide a formula's value. */
  assignmentsFor(effects: Effects, formula: Formula): Assignment[] {
    return this.assignmentsOf(effects, outcomesRead(this.signature, formula));
  }

  /** The slots on which a formula's expectation depends, in rising order. */
  supportOf(formula: Formula, effects: Effects = new Map()): number[] {
    const ancestors = this.assignmentsFor(effects, formula).map(([, effect]) => effect);
    return this.withExogenous(this.inputsOf([formula, ...ancestors]));
  }

  /** Some slots, and all that is needed to follow the exogenous variables among them. */
  withExogenous(slots: Iterable<number>): number[] {
    const all = new Set([...slots].flatMap((slot) => this.exogenous.get(slot) ?? [slot]));
    this.meter.spend(20 + 2 * all.size);
    return [...all].sort((a, b) => a - b);
  }

  private inputsOf(formulas: readonly Formula[]): number[] {
    return formulas.flatMap(slotsOf).filter((slot) => this.signature.targetOf(slot) < 0);
  }

  private findExogenous(variable: number): void {
    const closure = new Set([variable]);
    let size = 1;
    for (const slot of closure) {
      if (slot === this.signature.stepSlot) continue;
      size *= this.sizes[slot];
      if (!this.isVariable(slot) || this.dynamics[slot].effectCount > 1) return;
      if (size > MOST_EXOGENOUS) return;
      for (const parent of this.dynamics[slot].slots) closure.add(parent);
    }
    this.exogenous.set(variable, [...closure]);
  }

  private variantsOf(action: ActionParts, sums: Sums): Variant[] {
    const { parts, signature, builder } = this;
    const choices = new Map(
      (action.choices ?? []).map(({ slot, values }) => [
        slot,
        values.map((value) => signature.indexOfValue(slot, value)),
      ]),
    );
    const { effects } = stepOf(parts, action, (variable) => builder.read(variable));
    this.meter.spend(20 * effects.size);
    const settings = this.sharedSettings(effects, choices);
    const open = new Map([...choices].filter(([slot]) => !settings[0].has(slot)));
    return settings.map((setting) => {
      const fix = substitution(builder, setting);
      const { when = { formula: builder.number(1) }, reward, cost } = mapAction(action, fix);
      if (setting.size > 0) this.meter.spend(100 * effects.size);
      return {
        effects: setting.size > 0 ? mapEffects(effects, fix) : effects,
        choices: open,
        when: when.formula,
        reward: sums.of([{ formula: reward?.formula }, { formula: cost?.formula, weight: -1 }]),
        ...sums.limitsOf(when.formula),
      };
    });
  }

  /** The joint values of the choices that many effects read, such as which machine to repair. */
  private sharedSettings(effects: Effects, choices: Domains): Map<number, number>[] {
    const many = Math.max(3, this.signature.variables.length / 4);
    const readers = new Map<number, number>();
    if (choices.size > 0)
      for (const { formula } of effects.values())
        for (const slot of slotsOf(formula)) readers.set(slot, (readers.get(slot) ?? 0) + 1);
    let settings = [new Map<number, number>()];
    for (const [slot, indices] of choices) {
      if ((readers.get(slot) ?? 0) < many) continue;
      if (settings.length * indices.length > MOST_VARIANTS) return [new Map<number, number>()];
      settings = settings.flatMap((known) => indices.map((at) => new Map(known).set(slot, at)));
    }
    return settings;
  }
}

function isRandom(effect: Formula): boolean {
  const endings = new Set([effect]);
  for (const ending of endings) {
    if (ending.kind === 'chance' || ending.kind === 'distribution') return true;
    for (const branch of branchesOf(ending)) endings.add(branch);
  }
  return false;
}
