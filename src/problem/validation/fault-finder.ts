import { type Diagram, Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import { EffectCompiler } from '../../graph/effect-compiler.js';
import { singleState } from '../../graph/single-state.js';
import { type Formula, type Lookup, partsOf, slotsOf } from '../../model/formula.js';
import { rangeOf } from '../../model/interval.js';
import type { ActionParts, ModelParts } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { ancestorsOf } from '../../model/step.js';
import { argumentFault, discretise } from '../../probability/families.js';
import type { Meter } from '../../support/meter.js';
import { slotOrder } from '../slot-order.js';
import { FINE, judgeOutcome, judgeProbability, judgeTotal, RESCALED, WRONG } from './faults.js';
import type { Site } from './sites.js';

/** Where a formula is used. Elsewhere its faults do not count. */
export type Context = (finder: FaultFinder) => Diagram;

export interface Finding {
  readonly isError: boolean;
  /** A value index for each slot. */
  readonly slots: Int32Array;
}

/** Searches all states at once for one in which a formula is not valid. */
export class FaultFinder {
  private readonly signature: Signature;
  readonly diagrams: Diagrams;
  /** For each formula: 0, or the number from 1 of a lookup that finds no entry on the way to its value. */
  private readonly misses = new Map<Formula, Diagram>();
  private readonly lookups: Lookup[] = [];
  readonly compiler: EffectCompiler<Diagram>;
  private readonly verdicts = new Map<string, Diagram>();
  private readonly faults = new Map<string, Diagram>();
  private readonly terminal?: Formula;

  /** @param order Of the state variables. */
  constructor(parts: ModelParts, meter: Meter, order?: readonly number[]) {
    this.terminal = parts.terminal?.formula;
    const signature = (this.signature = parts.signature);
    this.diagrams = new Diagrams(
      signature.sizes,
      slotOrder(signature, order, soleReaders(parts)),
      meter,
    );
    this.compiler = new EffectCompiler(this.diagrams, signature);
  }

  /** @param known Endings whose faults are not looked for. */
  inEffect(
    effect: Formula,
    slot: number,
    context: Context,
    known: readonly Formula[],
  ): Finding | undefined {
    return this.search(this.verdictsOn(effect, slot, known), context);
  }

  inReward(reward: Formula, context: Context): Finding | undefined {
    return this.search(this.rewardVerdicts(reward), context);
  }

  /** A value index for each slot with which a site fails in one of these states, if there is any. */
  faultAmong(site: Site, states: Diagram): Int32Array | undefined {
    const { diagrams } = this;
    const faulty = diagrams.intersection(states, this.faultsOf(site));
    if (faulty === ZERO) return undefined;
    return diagrams.find(diagrams.intersection(faulty, this.contextOf(site)), Boolean);
  }

  /** A lookup that finds no entry. One in a branch that is not taken does not count. */
  inLookups(formula: Formula, context: Context): (Finding & { lookup: Lookup }) | undefined {
    const { diagrams } = this;
    const misses = this.missesIn(formula);
    const counted = misses === ZERO ? ZERO : diagrams.mix(context(this), misses, ZERO);
    const slots = diagrams.find(counted, (number) => number > 0);
    return (
      slots && {
        isError: true,
        slots,
        lookup: this.lookups[diagrams.freeze(counted).at(slots) - 1],
      }
    );
  }

  /** Where a distribution in an effect has the most probability beyond its target's values. */
  largestTail(effect: Formula, slot: number, context: Context): Finding & { tail: number } {
    const { compiler, diagrams } = this;
    const codes = this.signature.codes[slot];
    const tails = compiler.overEndings(effect, (ending) =>
      ending.kind !== 'distribution'
        ? ZERO
        : compiler.overArguments(ending, (args) =>
            argumentFault(ending.family, args, codes)
              ? 0
              : discretise(ending.family, args, codes).beyond,
          ),
    );
    const counted = tails === ZERO ? ZERO : diagrams.mix(context(this), tails, ZERO);
    const tail = rangeOf(diagrams.freeze(counted).leaves).max;
    return { isError: false, slots: diagrams.find(counted, (value) => value === tail)!, tail };
  }

  /** The slots with which a site is used. Those of outcomes that it reads have values that can happen. */
  contextOf({ clause, action, step }: Site): Diagram {
    if (!action) return ONE;
    if (!step) return this.beforeAction(action);
    const { compiler, diagrams, signature } = this;
    let context = this.allowing(action);
    for (const target of ancestorsOf(signature, step, clause.formula)) {
      const effect = step.effects.get(target)!.formula;
      context = diagrams.min(context, compiler.possible(effect, signature.outcomeSlot(target)));
    }
    return context;
  }

  /** The states, steps and choices with which an action can be taken. */
  allowing(action: ActionParts): Diagram {
    const context = this.beforeAction(action);
    const { when } = action;
    return when ? this.diagrams.min(context, this.compiler.truth(when.formula)) : context;
  }

  atStep(states: Diagram, step: number): Diagram {
    const { diagrams, signature } = this;
    if (signature.stepSlot === undefined) return states;
    const flags = signature.codes[signature.stepSlot].map((code) => (code === step ? ONE : ZERO));
    return diagrams.intersection(states, diagrams.branch(signature.stepSlot, flags));
  }

  /** The state and the step in these slots. */
  onlyState(slots: Int32Array): Diagram {
    const { variables, stepSlot = 0 } = this.signature;
    const state = singleState(this.diagrams, slots.subarray(0, variables.length));
    return this.atStep(state, slots[stepSlot]);
  }

  /** The values that an action's choices can take, outside the terminal states. */
  private beforeAction({ choices = [] }: ActionParts): Diagram {
    const { compiler, diagrams, signature, terminal } = this;
    let context = terminal ? diagrams.without(ONE, compiler.truth(terminal)) : ONE;
    for (const { slot, values } of choices) {
      const own = new Set(values);
      const flags = signature.variableAt(slot).values.map((value) => (own.has(value) ? ONE : ZERO));
      context = diagrams.min(context, diagrams.branch(slot, flags));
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

  /** 1 where a site would fail if it were used. */
  private faultsOf({ clause: { formula }, slot, subject }: Site): Diagram {
    const { diagrams } = this;
    const key = `${formula.id} ${slot ?? Boolean(subject)}`;
    if (!this.faults.has(key)) {
      let verdicts = subject ? this.rewardVerdicts(formula) : ZERO;
      if (slot !== undefined) verdicts = this.verdictsOn(formula, slot, []);
      const isWrong = (verdict: number, miss: number): number =>
        Number(verdict === WRONG || miss > 0);
      this.faults.set(key, diagrams.apply(isWrong, verdicts, this.missesIn(formula)));
    }
    return this.faults.get(key)!;
  }

  private verdictsOn(effect: Formula, slot: number, known: readonly Formula[]): Diagram {
    const key = `${effect.id} ${slot} ${known.map(({ id }) => id).join()}`;
    if (!this.verdicts.has(key)) {
      const verdicts = this.compiler.overEndings(effect, (ending) =>
        known.includes(ending) ? ZERO : this.judge(ending, slot),
      );
      this.verdicts.set(key, verdicts);
    }
    return this.verdicts.get(key)!;
  }

  private rewardVerdicts(reward: Formula): Diagram {
    const judge = (value: number): number => (Number.isFinite(value) ? FINE : WRONG);
    return this.diagrams.map(this.compiler.value(reward), judge);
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

  private missesIn(formula: Formula): Diagram {
    if (!formula.hasLookup) return ZERO;
    if (!this.misses.has(formula)) this.misses.set(formula, this.findMisses(formula));
    return this.misses.get(formula)!;
  }

  private findMisses(formula: Formula): Diagram {
    const { compiler, diagrams } = this;
    const missesIn = (part: Formula): Diagram => this.missesIn(part);
    // What is evaluated first may be the cause of a later miss, so it is the one to report.
    const first = (a: Diagram, b: Diagram): Diagram =>
      diagrams.mix(diagrams.map(a, Math.sign), a, b);
    const ifElse = (condition: Formula, a: Diagram, b: Diagram): Diagram =>
      first(missesIn(condition), a === b ? a : diagrams.mix(compiler.truth(condition), a, b));
    if (formula.kind === 'if')
      return ifElse(formula.condition, missesIn(formula.whenTrue), missesIn(formula.whenFalse));
    if (formula.kind === 'switch')
      return diagrams.branch(formula.slot, formula.cases.map(missesIn));
    if (formula.kind === 'lookup') {
      const miss = diagrams.constant(this.lookups.push(formula));
      const own = diagrams.replaceLeaves(compiler.value(formula.index), (code) => {
        const entry = formula.entries.get(code) ?? formula.fallback;
        return entry ? missesIn(entry) : miss;
      });
      return first(missesIn(formula.index), own);
    }
    const operator = formula.kind === 'binary' && formula.operator;
    return partsOf(formula).reduceRight((rest, part) => {
      if (operator === '&&') return ifElse(part, rest, ZERO);
      return operator === '||' ? ifElse(part, ZERO, rest) : first(missesIn(part), rest);
    }, ZERO);
  }

  private judge(ending: Formula, slot: number): Diagram {
    const { compiler, diagrams, signature } = this;
    const judgeValue = (code: number, probability: number): number =>
      Math.max(
        judgeProbability(probability),
        judgeOutcome(signature.indexOfCode(slot, code), probability),
      );
    if (ending.kind === 'distribution') {
      return compiler.overArguments(ending, (args) =>
        argumentFault(ending.family, args, signature.codes[slot]) ? WRONG : FINE,
      );
    }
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

/** For a choice or a draw that moves one variable alone, that variable: formulas tend to read the two together. */
function soleReaders({
  signature,
  dynamics,
  actions,
}: ModelParts): (slot: number) => number | undefined {
  const readers = new Map<number, Set<number>>();
  for (const effects of signature.choices.length + signature.draws.length > 0
    ? [dynamics, ...actions.map(({ effects }) => effects)]
    : []) {
    for (const [target, { formula }] of effects) {
      for (const slot of slotsOf(formula).filter(
        (read) => read >= 2 * signature.variables.length && read !== signature.stepSlot,
      )) {
        readers.set(slot, (readers.get(slot) ?? new Set<number>()).add(target));
      }
    }
  }
  return (slot) => {
    const [target, ...others] = readers.get(slot) ?? [];
    return others.length === 0 && target < signature.variables.length ? target : undefined;
  };
}
