import { FormulaBuilder } from '../../model/formula-builder.js';
import type { ActionParts, Clause, Goal } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { outcomesRead } from '../../model/step.js';
import { standIn } from '../../problem/validation/stand-ins.js';
import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import { listSome } from '../../support/suggestion.js';
import { checkLimit, quote } from '../checks.js';
import { namedEntries } from './declarations.js';
import {
  entriesOf,
  type Entry,
  type JsonNode,
  type Note,
  numberOf,
  originOf,
  readFields,
  textOf,
} from './document.js';
import { FormulaReader } from './formula-reader.js';
import type { Names } from './names.js';

const ACTION_KEYS = ['when', 'effects', 'reward', 'cost', 'description'] as const;

interface EffectsRead {
  readonly effects: Map<number, Clause>;
  /** False if some effect is on a variable that cannot be guessed. */
  readonly isWhole: boolean;
}

/** Reads the parts of a model that hold formulas. A part with a mistake is left out or stood in for. */
export class SectionReader {
  readonly formulas: FormulaReader;
  private readonly builder: FormulaBuilder;
  private readonly signature: Signature;
  private readonly note: Note = (mistake) => this.mistakes.add(mistake);

  constructor(
    private readonly names: Names,
    private readonly mistakes: Mistakes,
  ) {
    this.signature = names.signature;
    this.builder = new FormulaBuilder(names.signature);
    this.formulas = new FormulaReader(this.builder, names, mistakes);
  }

  actions(node: JsonNode | undefined): ActionParts[] {
    const entries = node && namedEntries(node, 'actions', this.mistakes);
    if (!entries) return [];
    if (entries.length === 0) this.note(new ModelError('A model needs at least one action.', node));
    checkLimit('actions', entries.length, node);
    return entries.map((entry) => this.action(entry));
  }

  effects(section: JsonNode | undefined, what: string): EffectsRead {
    const { names, mistakes } = this;
    const effects = new Map<number, Clause>();
    const entries = mistakes.attempt(() => entriesOf(section, what));
    let isWhole = entries !== undefined;
    for (const entry of entries ?? []) {
      if (names.unread.has(entry.key) && !names.isDeclared(entry.key)) continue;
      const target = mistakes.attempt(() => names.target(entry.key, entry));
      if (target === undefined) {
        const meant = names.nearestTarget(entry.key);
        if (meant === undefined) isWhole = false;
        else if (!effects.has(meant)) effects.set(meant, this.anyEffectOn(meant));
        continue;
      }
      const formula = this.formulas.effect(entry.node, this.signature.targets[target]);
      const origin = originOf(entry.node);
      effects.set(target, formula ? { formula, origin } : this.anyEffectOn(target));
    }
    return { effects, isWhole };
  }

  goals(section: JsonNode | undefined): Goal[] {
    const entries = this.mistakes.attempt(() => entriesOf(section, '"goals"')) ?? [];
    return entries.flatMap(({ key: name, node }) => {
      const what = `The goal ${quote(name)}`;
      const { fields } = readFields(node, what, ['reward'], ['weight'], this.note);
      const weight =
        fields.weight &&
        this.mistakes.attempt(() => numberOf(fields.weight!, `The weight of ${quote(name)}`));
      const reward = this.ofState(fields.reward, what);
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
      } else if (!this.readsState(clause, `The initial value of ${name}`)) {
        effects.set(target, this.anyEffectOn(target));
      }
    }
    const missing = signature.variables.filter((_, variable) => !effects.has(variable));
    if (missing.length > 0 && isWhole) {
      const fault = `"initial" gives no value for ${listSome(missing.map(({ name }) => name))}.`;
      this.note(new ModelError(`${fault} Give every variable a value or a "chance".`, section));
    }
    return signature.variables.map((_, at) => effects.get(at) ?? this.anyEffectOn(at));
  }

  /** A number that depends on the present state alone. */
  ofState(node: JsonNode | undefined, what: string): Clause | undefined {
    const clause = this.ofStep(node);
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

  private action(entry: Entry): ActionParts {
    const action = `action ${quote(entry.key)}`;
    const { fields, strays } = readFields(entry.node, `The ${action}`, [], ACTION_KEYS, this.note);
    const { effects, isWhole } = this.effects(fields.effects, `The effects of ${action}`);
    return {
      name: entry.key,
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

  private anyEffectOn(target: number): Clause {
    return standIn(this.builder.valueAt(this.signature.outcomeSlot(target), 0));
  }

  private ofStep(node: JsonNode | undefined): Clause | undefined {
    const formula = node && this.formulas.number(node);
    return formula && { formula, origin: originOf(node) };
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
