import { ONE } from '../../graph/diagrams.js';
import { hasCycle, startOrder, stepOf } from '../../model/dependencies.js';
import { Evaluator } from '../../model/evaluator.js';
import { FormulaBuilder, isPlainlyValid } from '../../model/formula-builder.js';
import { type Formula, lastSlotOf, type Parametric, slotsOf } from '../../model/formula.js';
import type { ActionParts, Clause, ModelParts } from '../../model/parts.js';
import { finalRewardOf } from '../../model/stages.js';
import { ancestorsOf, outcomesRead } from '../../model/step.js';
import { Allowance } from '../../support/budget.js';
import { locate, ModelError, type Whereabouts } from '../../support/errors.js';
import { UNMETERED } from '../../support/meter.js';
import type { Mistakes } from '../../support/mistakes.js';
import { formatChance } from '../../support/numbers.js';
import { type Context, FaultFinder, type Finding } from './fault-finder.js';
import { describeFault, describeMiss, hasWrongNumbers } from './faults.js';
import { LinearProofs } from './linear-proofs.js';
import type { Fact, Premises } from './linear-prover.js';
import { QuickProofs } from './quick-proofs.js';
import { isStandIn } from './stand-ins.js';

/** A few seconds. */
const MOST_CHECKING_WORK = 2e7;

const NOTABLE_TAIL = 0.01;

/** Where a clause is used. */
interface Use {
  /** How a message about it begins. */
  readonly lead: string;
  readonly context: Context;
  /** A part of the context, for proofs. */
  readonly premises?: Premises;
  /** The action whose choices it may read. */
  readonly action?: ActionParts;
  /** Whether the context rests on a stand-in. */
  readonly isInDoubt?: () => boolean;
}

const ANYWHERE: Use = { lead: '', context: () => ONE };

/** Looks for states in which a model's numbers are wrong, and notes each place once. */
export class Inspection {
  /** By the formula's id, so that an effect which many actions share is reported once. */
  readonly warnings = new Map<number, string>();
  /** Likewise, for distributions that reach far beyond their target's values. */
  readonly tails = new Map<number, string>();
  private readonly proofs: QuickProofs;
  private readonly linearProofs: LinearProofs;
  private readonly formulas: FormulaBuilder;
  private readonly allowance = new Allowance(UNMETERED);
  private readonly notedPlaces = new Set<string>();
  private readonly notedEndings = new Map<Clause, Formula[]>();
  private readonly finished = new Set<Clause>();
  private finder?: FaultFinder;
  private isSpent = false;

  constructor(
    private readonly parts: ModelParts,
    private readonly mistakes: Mistakes,
    private readonly looksAtTails: boolean = false,
  ) {
    this.proofs = new QuickProofs(parts.signature);
    this.linearProofs = new LinearProofs(parts.signature, this.proofs);
    this.formulas = new FormulaBuilder(parts.signature);
  }

  checkModel(): void {
    const { reward, goals, actions, initial, terminal } = this.parts;
    const finalReward = finalRewardOf(this.parts);
    if (terminal) this.isReadable(terminal, ANYWHERE);
    if (finalReward) this.checkReward(finalReward, 'the final reward', ANYWHERE);
    if (reward) this.checkReward(reward, 'the reward', ANYWHERE);
    for (const { name, reward } of goals) {
      this.checkReward(reward, `the reward of goal "${name}"`, ANYWHERE);
    }
    const unproven = this.unprovenDynamics();
    for (const action of actions) this.checkAction(action, unproven);
    if (initial) this.checkStart(initial);
  }

  checkRule(rule: Clause, slot: number): void {
    this.checkEffect(rule, slot, { ...ANYWHERE, lead: 'In the rule, ' });
  }

  checkLookups(clause: Clause, lead: string): void {
    this.isReadable(clause, { ...ANYWHERE, lead });
  }

  /** The rest are right under any action, and going through them for each would not be linear. */
  private unprovenDynamics(): number[] {
    const { signature, dynamics } = this.parts;
    if (hasCycle(signature, dynamics)) return [...dynamics.keys()];
    return [...dynamics.keys()].filter((target) => {
      const { formula } = dynamics.get(target)!;
      if (this.looksAtTails || lastSlotOf(formula) > signature.firstInput) return true;
      if (!this.proofs.findsAllEntries(formula)) return true;
      if (!this.proofs.isValidEffect(formula, signature.outcomeSlot(target))) return true;
      // A draw's effect is checked only where something reads it.
      return outcomesRead(signature, formula).some((parent) => signature.isDraw(parent));
    });
  }

  private checkAction(action: ActionParts, shared: readonly number[]): void {
    const { signature, terminal } = this.parts;
    const isGuardInDoubt = isStandIn(action.when) || isStandIn(terminal);
    const keep = (variable: number): Formula => this.formulas.read(variable);
    const step = this.ordered(() => stepOf(this.parts, action, keep, shared), isGuardInDoubt);
    if (!step) return;
    const lead = `Under action "${action.name}", `;
    const before: Use = {
      lead,
      action,
      context: (finder) => finder.beforeAction(action, terminal?.formula),
      isInDoubt: () => isGuardInDoubt,
    };
    if (action.when && !this.isReadable(action.when, before)) return;
    const facts: Fact[] = [];
    if (action.when) facts.push([action.when.formula, true]);
    if (terminal) facts.push([terminal.formula, false]);
    const premises = { facts, choices: action.choices, effects: step.effects };
    const useOf = ({ formula }: Clause): Use => ({
      lead,
      action,
      premises,
      context: (finder) => finder.duringAction(formula, step, action, terminal?.formula),
      isInDoubt: () =>
        isGuardInDoubt ||
        ancestorsOf(signature, step, formula).some((at) => isStandIn(step.effects.get(at))),
    });
    for (const [target, effect] of step.effects) {
      this.checkEffect(effect, signature.outcomeSlot(target), useOf(effect));
    }
    if (action.reward) this.checkReward(action.reward, 'the reward', useOf(action.reward));
    if (action.cost) this.checkReward(action.cost, 'the cost', useOf(action.cost));
  }

  private checkStart(initial: readonly Clause[]): void {
    const order = this.ordered(() => startOrder(this.parts.signature, initial), false);
    order?.forEach((variable, position) => {
      const { formula } = initial[variable];
      this.checkEffect(initial[variable], variable, {
        lead: 'At the start, ',
        context: (finder) =>
          finder.atStart(order.slice(0, position).map((at) => [at, initial[at].formula])),
        isInDoubt: () => slotsOf(formula).length > 0 && initial.some(isStandIn),
      });
    });
  }

  /** The result, or undefined if a cycle or a draw without an effect is in the way. */
  private ordered<T>(order: () => T, isInDoubt: boolean): T | undefined {
    try {
      return order();
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      if (!isInDoubt) this.note(error);
      return undefined;
    }
  }

  /** False after noting that it reads a choice which is not made there, or an entry that is missing. */
  private isReadable(clause: Clause, use: Use): boolean {
    const { signature } = this.parts;
    const { formula } = clause;
    const isForeign = (slot: number): boolean =>
      slot > signature.firstInput && !use.action?.choices?.some((choice) => choice.slot === slot);
    const foreign =
      lastSlotOf(formula) > signature.firstInput ? slotsOf(formula).find(isForeign) : undefined;
    if (foreign !== undefined) {
      const choice = `the choice ${signature.nameOf(foreign)}`;
      const reason = use.action
        ? `Action "${use.action.name}" reads ${choice}, which it does not have. Add that to its "choose", or give the action a formula of its own here.`
        : `This reads ${choice}, but it can depend only on the state. Choices belong in an action's formulas and in "dynamics".`;
      if (!use.isInDoubt?.()) this.note(new ModelError(reason, this.whereIs(clause)));
      return false;
    }
    if (this.proofs.findsAllEntries(formula)) return true;
    const finding = this.search(clause, (finder) => finder.inLookups(formula, use.context));
    if (!finding) return true;
    const [fact, advice] = describeMiss(signature, this.evaluatorAt(finding), finding.lookup);
    const reason = `${use.lead}${fact} ${this.describePlace(finding, clause)}. ${advice}`;
    if (!use.isInDoubt?.())
      this.note(new ModelError(reason, finding.lookup.origin ?? this.whereIs(clause)));
    return false;
  }

  private checkTails(effect: Clause, slot: number, use: Use): void {
    if (this.proofs.hasTailsWithin(effect.formula, slot, NOTABLE_TAIL)) return;
    const finding = this.search(effect, (finder) =>
      finder.largestTail(effect.formula, slot, use.context),
    );
    if (!finding || finding.tail <= NOTABLE_TAIL) return;
    const { name } = this.parts.signature.variableAt(slot);
    const ending = this.evaluatorAt(finding).ending(effect.formula) as Parametric;
    const place =
      slotsOf(effect.formula).length > 0 ? ` ${this.describePlace(finding, effect)}` : '';
    const message =
      `${formatChance(finding.tail)} of this ${ending.family} distribution lies beyond the values of ${name}` +
      `${place}, and falls on their ends. If that is not meant, give ${name} more values.`;
    if (!this.tails.has(ending.id))
      this.tails.set(ending.id, locate(message, ending.origin ?? this.whereIs(effect)));
  }

  private checkReward(reward: Clause, subject: string, use: Use): void {
    if (!this.isReadable(reward, use)) return;
    if (this.proofs.isFinite(reward.formula) || use.isInDoubt?.()) return;
    const finding = this.search(reward, (finder) => finder.inReward(reward.formula, use.context));
    if (!finding) return;
    const value = this.evaluatorAt(finding).value(reward.formula);
    const fact = `${use.lead}${subject} is ${value} ${this.describePlace(finding, reward)}`;
    const forbids = use.action && value === (subject === 'the cost' ? Infinity : -Infinity);
    const advice =
      'It must be a finite number: look for a division by 0, or a log or root below 0.' +
      (forbids ? ' To forbid an action, give it a "when".' : '');
    const reason = `${fact[0].toUpperCase()}${fact.slice(1)}. ${advice}`;
    this.note(new ModelError(reason, this.whereIs(reward)));
  }

  private checkEffect(effect: Clause, slot: number, use: Use): void {
    if (!this.isReadable(effect, use)) return;
    if (this.looksAtTails) return this.checkTails(effect, slot, use);
    if (this.proofs.isValidEffect(effect.formula, slot)) return;
    if (use.premises && this.linearProofs.isValidEffect(effect.formula, slot, use.premises)) return;
    const { signature } = this.parts;
    while (!this.finished.has(effect)) {
      const known = this.notedEndings.get(effect) ?? [];
      const finding = this.search(effect, (finder) =>
        finder.inEffect(effect.formula, slot, use.context, known),
      );
      if (!finding) return;
      const evaluator = this.evaluatorAt(finding);
      const ending = evaluator.ending(effect.formula);
      if (!finding.isError && this.warnings.has(ending.id)) return;
      if (!hasWrongNumbers(ending) && use.isInDoubt?.()) return;
      const [fact, advice] = describeFault(signature, evaluator, ending, slot);
      const isStart = slot < signature.variables.length;
      const place = isStart ? '' : ` ${this.describePlace(finding, effect)}`;
      const message = `${use.lead}${fact}${place}. ${advice}`;
      // Equal chances with right probabilities are one formula, whose origin may be another's.
      const isOwn =
        ending.kind === 'distribution' ||
        (ending.kind === 'chance' && !isPlainlyValid(ending.outcomes));
      const where = (isOwn && ending.origin) || this.whereIs(effect);
      if (!finding.isError) return void this.warnings.set(ending.id, locate(message, where));
      if (this.note(new ModelError(message, where)))
        this.notedEndings.set(effect, [...known, ending]);
      else this.finished.add(effect);
    }
  }

  /** False if the place has been noted before, as under another action. */
  private note(mistake: ModelError): boolean {
    const { message, reason, file } = mistake;
    const position = message.slice(0, -reason.length);
    const place = position === locate('', { file }) ? message : position;
    if (this.notedPlaces.has(place)) return false;
    this.notedPlaces.add(place);
    this.mistakes.add(mistake);
    return true;
  }

  private search<F extends Finding>(
    clause: Clause,
    find: (finder: FaultFinder) => F | undefined,
  ): F | undefined {
    if (this.isSpent) return undefined;
    const finder = (this.finder ??= new FaultFinder(this.parts, this.allowance));
    const outcome = this.allowance.attempt(MOST_CHECKING_WORK - this.allowance.work, () => ({
      finding: find(finder),
    }));
    if (outcome) return outcome.finding;
    this.isSpent = true;
    // Looking for more mistakes in a model must not be what makes it too large.
    if (this.notedPlaces.size > 0) return undefined;
    const reason =
      'This formula tells too many states apart to be checked. Bound it with min and max, or ' +
      'let it depend on fewer variables.';
    this.note(new ModelError(reason, this.whereIs(clause)));
    return undefined;
  }

  private evaluatorAt({ slots }: Finding): Evaluator {
    const evaluator = new Evaluator(this.parts.signature);
    evaluator.load(slots);
    return evaluator;
  }

  private describePlace({ slots }: Finding, { formula }: Clause): string {
    const { signature } = this.parts;
    const outcomes = slotsOf(formula)
      .filter((slot) => slot >= signature.variables.length)
      .map((slot) => `${signature.nameOf(slot)}=${signature.variableAt(slot).values[slots[slot]]}`);
    const given = outcomes.length > 0 ? ` with ${outcomes.join(',')}` : '';
    return `in the state ${signature.space.describe(slots)}${given}`;
  }

  private whereIs({ origin }: Clause): Whereabouts {
    return origin ?? { file: this.parts.file };
  }
}
