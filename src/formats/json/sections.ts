import { FormulaBuilder } from '../../model/formula-builder.js';
import { lastSlotOf } from '../../model/formula.js';
import { mapClause } from '../../model/listing.js';
import type { ActionParts, Clause, Effects, Goal } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { fixingStep } from '../../model/stages.js';
import { outcomesRead } from '../../model/step.js';
import { standIn } from '../../problem/validation/stand-ins.js';
import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import { listSome } from '../../support/suggestion.js';
import { checkLimit, quote } from '../checks.js';
import type { Constants } from './constants.js';
import { type Declarations, namedEntries } from './declarations.js';
import {
  entriesOf,
  type Entry,
  type JsonNode,
  type Note,
  originOf,
  readFields,
  textOf,
} from './document.js';
import { familyOf, hasRange, type Members, membersOf } from './families.js';
import { FormulaReader } from './formula-reader.js';
import type { Names, Scope } from './names.js';

const ACTION_KEYS = ['choose', 'when', 'effects', 'reward', 'cost', 'description'] as const;

interface EffectsRead {
  readonly effects: Map<number, Clause>;
  /** False if some effect is on a variable that cannot be guessed. */
  readonly isWhole: boolean;
}

/** Reads the parts of a model that hold formulas. A part with a mistake is left out or stood in for. */
export class SectionReader {
  readonly formulas: FormulaReader;
  private readonly names: Names;
  private readonly choices: Declarations['choices'];
  private readonly builder: FormulaBuilder;
  private readonly signature: Signature;
  private readonly note: Note = (mistake) => this.mistakes.add(mistake);

  constructor(
    { names, choices }: Declarations,
    private readonly constants: Constants,
    private readonly mistakes: Mistakes,
  ) {
    this.names = names;
    this.choices = choices;
    this.signature = names.signature;
    this.builder = new FormulaBuilder(names.signature);
    this.formulas = new FormulaReader(this.builder, names, mistakes);
  }

  actions(node: JsonNode | undefined, dynamics: Effects): ActionParts[] {
    const entries = node && namedEntries(node, 'actions', this.mistakes);
    if (!entries) return [];
    if (entries.length === 0) this.note(new ModelError('A model needs at least one action.', node));
    checkLimit('actions', entries.length, node);
    return entries.map((entry) => {
      const wasRight = this.mistakes.isEmpty;
      const action = this.formulas.expressions.indexing.choosing(this.choices.get(entry.key), () =>
        this.action(entry, dynamics),
      );
      // Any text may name an action, so only a mistake shows that a family was meant.
      if (wasRight && !this.mistakes.isEmpty && hasRange(entry, this.names.parameters)) {
        const advice = 'Write one action, and declare the index in its "choose".';
        this.note(new ModelError(`An action cannot be a family. ${advice}`, entry));
      }
      return action;
    });
  }

  /** @param usual The effects on the members that a key such as `wear[m]` does not select. Those
   * without one keep their value. Absent for the start, where there is no value to keep. */
  effects(section: JsonNode | undefined, what: string, usual?: Effects): EffectsRead {
    const { names, mistakes } = this;
    const effects = new Map<number, Clause>();
    const entries = mistakes.attempt(() => entriesOf(section, what));
    const isPlain = (key: string): boolean => names.isDeclared(key) || names.unread.has(key);
    const readable = (entries ?? []).filter(
      (entry) => isPlain(entry.key) || !names.unread.has(familyOf(entry)),
    );
    const { members, selecting, unread } = membersOf(
      readable,
      this.formulas.expressions,
      names,
      mistakes,
      isPlain,
      'variables',
    );
    let isWhole = readable.length === entries?.length && unread.length === 0;
    // A mistake in a family's formula is told for its first member alone.
    const faulty = new Set<JsonNode>();
    for (const entry of members) {
      const isTold = faulty.has(entry.node);
      if (names.unread.has(entry.key) && !names.isDeclared(entry.key)) continue;
      if (isTold && !names.isDeclared(entry.key)) continue;
      const target = mistakes.attempt(() => names.target(entry.key, entry));
      if (target === undefined) {
        faulty.add(entry.node);
        const meant = names.nearestTarget(entry.key);
        if (meant === undefined) isWhole = false;
        else if (!effects.has(meant)) effects.set(meant, this.anyEffectOn(meant));
        continue;
      }
      const formula = isTold
        ? undefined
        : this.formulas.effect(entry.node, this.signature.targets[target], entry.scope);
      if (!formula) faulty.add(entry.node);
      const origin = originOf(entry.node);
      effects.set(target, formula ? { formula, origin } : this.anyEffectOn(target));
    }
    for (const selected of selecting) if (!this.select(selected, effects, usual)) isWhole = false;
    return { effects, isWhole };
  }

  goals(section: JsonNode | undefined): Goal[] {
    const entries = this.mistakes.attempt(() => entriesOf(section, '"goals"')) ?? [];
    return this.constants
      .members(entries, 'members')
      .members.flatMap(({ key: name, node, scope }) => {
        const what = `The goal ${quote(name)}`;
        const { fields } = readFields(node, what, ['reward'], ['weight'], this.note);
        const weight =
          fields.weight &&
          this.constants.number(fields.weight, `The weight of ${quote(name)}`, scope);
        const reward = this.ofState(fields.reward, what, scope);
        return reward ? [{ name, weight: weight ?? 1, reward }] : [];
      });
  }

  initial(section: JsonNode): Clause[] {
    const { signature } = this;
    const { effects, isWhole } = this.effects(section, '"initial"');
    for (const [target, clause] of effects) {
      if (!clause.origin) continue;
      const name = quote(signature.targets[target].name);
      if (signature.isDraw(target)) {
        const fault = `${name} is a draw, which is no part of the state and has no initial value.`;
        this.note(new ModelError(`${fault} Remove it here.`, clause.origin));
      } else if (
        !this.readsState(clause, `The initial value of ${name}`) ||
        !this.readsNoChoice(clause)
      ) {
        effects.set(target, this.anyEffectOn(target));
      }
    }
    const missing = signature.variables.filter((_, variable) => !effects.has(variable));
    if (missing.length > 0 && isWhole) {
      const fault = `"initial" gives no value for ${listSome(missing.map(({ name }) => name))}.`;
      this.note(new ModelError(`${fault} Give every variable a value or a "chance".`, section));
    }
    const clauses = signature.variables.map((_, at) => effects.get(at) ?? this.anyEffectOn(at));
    return this.names.isStepRead
      ? clauses.map((clause) => mapClause(clause, fixingStep(signature, 0)))
      : clauses;
  }

  /** A number that depends on the present state alone. */
  ofState(node: JsonNode | undefined, what: string, scope?: Scope): Clause | undefined {
    const clause = this.ofStep(node, scope);
    return clause && this.readsState(clause, what) ? clause : undefined;
  }

  /**
   * A `when` or `terminal`, which decides where the faults of effects count.
   * @param isWhole Whether all else that bears on this could be read.
   * @param usual Its value if it is left out.
   */
  guard(
    node: JsonNode | undefined,
    what: string,
    isWhole: boolean,
    usual: 0 | 1,
  ): Clause | undefined {
    const clause = this.ofState(node, what);
    if (isWhole && (clause || !node)) return clause;
    return standIn(clause?.formula ?? this.builder.number(usual));
  }

  private action(entry: Entry, dynamics: Effects): ActionParts {
    const action = `action ${quote(entry.key)}`;
    const { fields, strays } = readFields(entry.node, `The ${action}`, [], ACTION_KEYS, this.note);
    const { effects, isWhole } = this.effects(fields.effects, `The effects of ${action}`, dynamics);
    const choices = this.choices.get(entry.key);
    return {
      name: entry.key,
      ...(choices?.length ? { choices } : {}),
      description: this.mistakes.attempt(() =>
        textOf(fields.description, `The description of ${action}`),
      ),
      when: this.guard(fields.when, `The "when" of ${action}`, isWhole && !strays.length, 1),
      effects,
      reward: this.ofStep(fields.reward),
      cost: this.ofStep(fields.cost),
      origin: originOf(entry),
    };
  }

  /** Gives each member that a key can select its effect for that case. False after a mistake. */
  private select(
    { entry, key }: Members['selecting'][number],
    effects: Map<number, Clause>,
    usual?: Effects,
  ): boolean {
    const { builder, names, signature, mistakes } = this;
    const targets: number[] = [];
    const selected = this.formulas.expressions.indexing.member(key, entry, (name) =>
      mistakes.attempt(() => builder.number(targets[targets.push(names.target(name, entry)) - 1])),
    );
    if (!selected) return false;
    return targets.every((target) => {
      const effect = this.formulas.effect(entry.node, signature.targets[target]);
      const keeps = usual && !signature.isDraw(target) ? builder.read(target) : undefined;
      const otherwise = (effects.get(target) ?? usual?.get(target))?.formula ?? keeps;
      if (!otherwise) {
        const fault = `${signature.targets[target].name} has no value where this key selects another member.`;
        this.note(new ModelError(`${fault} Add a key with a range.`, entry));
      }
      if (!effect || !otherwise) return false;
      const formula = builder.if(
        builder.binary('==', [selected, builder.number(target)]),
        effect,
        otherwise,
      );
      return effects.set(target, { formula, origin: originOf(entry.node) });
    });
  }

  private anyEffectOn(target: number): Clause {
    return standIn(this.builder.valueAt(this.signature.outcomeSlot(target), 0));
  }

  private ofStep(node: JsonNode | undefined, scope?: Scope): Clause | undefined {
    const formula = node && this.formulas.number(node, scope);
    return formula && { formula, origin: originOf(node) };
  }

  private readsNoChoice({ formula, origin }: Clause): boolean {
    const { signature } = this;
    const slot = lastSlotOf(formula);
    if (slot < signature.choiceSlot(0)) return true;
    const reason = `This reads the choice ${signature.nameOf(slot)}, but nothing is chosen before the start.`;
    this.note(new ModelError(reason, origin));
    return false;
  }

  private readsState({ formula, origin }: Clause, what: string): boolean {
    const { signature } = this;
    const target = outcomesRead(signature, formula).at(0);
    if (target === undefined) return true;
    const slot = signature.outcomeSlot(target);
    const kind = signature.isDraw(target) ? 'the draw ' : '';
    const reason =
      `${what} reads ${kind}${signature.nameOf(slot)}, but it can depend only on the state. ` +
      "next() and draws belong in effects and in an action's reward or cost.";
    this.note(new ModelError(reason, origin));
    return false;
  }
}
