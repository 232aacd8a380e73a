import type { Evaluator } from '../../model/evaluator.js';
import { FormulaBuilder } from '../../model/formula-builder.js';
import { type Formula, readsSlot } from '../../model/formula.js';
import { hasChoices } from '../../model/listing.js';
import type { Model } from '../../model/model.js';
import { type Choice, type Clause, stepReader } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { kindOf, type Value, type Variable } from '../../model/variable.js';
import type { Combination } from '../../problem/action-space.js';
import { checkRule } from '../../problem/validation/build-model.js';
import { ModelError, PolicyError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { apart, type Mistakes } from '../../support/mistakes.js';
import { significant } from '../../support/numbers.js';
import type { Origin } from '../../support/source.js';
import { listRange } from '../../support/suggestion.js';

/** A leaf of a rule: a declared action, and a formula for each of its choices. */
export interface Call {
  readonly action: number;
  readonly choices: readonly Clause[];
}

export interface RuleParts {
  /** The model's, with one more input, whose values stand for the calls. */
  readonly signature: Signature;
  /** An effect on that input. */
  readonly formula: Formula;
  readonly calls: readonly Call[];
  readonly origin: Origin;
}

/** A user's own way to act in one model: a formula whose leaves are actions. */
export class Rule {
  readonly variables: readonly Variable[];
  /**
   * The names of all actions, in the model's order. An action with choices has a name for each
   * combination, and reading this throws if those are too many to list.
   */
  declare readonly actionNames: readonly string[];
  /** @internal */
  readonly model: Model;
  /** @internal */
  readonly parts: RuleParts;
  /** @internal */
  readonly readsStep: boolean;

  /** @internal */
  constructor(model: Model, parts: RuleParts) {
    this.variables = model.variables;
    Object.defineProperty(this, 'actionNames', {
      enumerable: true,
      ...(hasChoices(model.parts) ? { get: () => model.actions } : { value: model.actions }),
    });
    this.model = model;
    this.parts = parts;
    const choices = parts.calls.flatMap((call) => call.choices);
    this.readsStep = [parts, ...choices].some(({ formula }) =>
      readsSlot(formula, parts.signature.stepSlot!),
    );
  }

  /** @internal The slot of the input that the rule sets. */
  get slot(): number {
    return this.parts.signature.sizes.length - 1;
  }

  /** @internal Notes wrong chances and lookups that find no entry, in any state. */
  check(mistakes: Mistakes): void {
    const { signature, formula, origin } = this.parts;
    const parts = { ...this.model.parts, signature };
    checkRule(
      parts,
      { formula, origin },
      this.slot,
      { formula: this.choicesMade(), origin },
      mistakes,
    );
  }

  /** @internal The same rule with the step running to this horizon. */
  withHorizon(horizon: number | undefined): Rule {
    if (!this.readsStep) return this;
    const { signature, origin } = this.parts;
    return apart((mistakes) => {
      if (horizon === undefined || horizon > LIMITS.domainSize) {
        throw new ModelError(
          `The rule reads "step", which counts the steps of a horizon. Give one, of at most ${LIMITS.domainSize}.`,
          origin,
        );
      }
      if (horizon === signature.sizes[signature.stepSlot!]) return this;
      const inputs = { stepCount: horizon, choices: signature.choices };
      const rule = new Rule(this.model, { ...this.parts, signature: signature.withInputs(inputs) });
      rule.check(mistakes);
      return rule;
    });
  }

  /**
   * @internal What it may do in the state and step that an evaluator of its signature holds. Throws
   * if a choice would not get one of its values.
   */
  lottery(evaluator: Evaluator): { combinations: Combination[]; probabilities: readonly number[] } {
    const { formula, calls } = this.parts;
    const { indices, probabilities } = evaluator.lottery(formula, this.slot);
    return { combinations: indices.map((at) => this.made(calls[at], evaluator)), probabilities };
  }

  /** @internal The state, and the step if that matters. */
  describe({ slots }: Evaluator): string {
    const { space, stepSlot } = this.parts.signature;
    const isTimed = this.readsStep || stepReader(this.model.parts);
    return `${space.describe(slots)}${isTimed ? ` at step ${slots[stepSlot!]}` : ''}`;
  }

  /** A number that evaluates the choices of each call just where that call is made. */
  private choicesMade(): Formula {
    const { signature, formula, calls } = this.parts;
    const builder = new FormulaBuilder(signature);
    const none = builder.number(0);
    const known = new Map<Formula, Formula>();
    const visit = (part: Formula): Formula => {
      if (!known.has(part)) known.set(part, rebuild(part));
      return known.get(part)!;
    };
    const madeBy = (code: number): Formula => {
      const { choices = [] } = calls[signature.indexOfCode(this.slot, code)] ?? {};
      const lookups = choices.map((choice) => choice.formula).filter(({ hasLookup }) => hasLookup);
      return builder.binary(
        '+',
        lookups.map((lookup) => builder.binary('==', [lookup, lookup])),
      );
    };
    const rebuild = (part: Formula): Formula => {
      switch (part.kind) {
        case 'constant':
          return madeBy(part.value);
        case 'if':
          return builder.if(part.condition, visit(part.whenTrue), visit(part.whenFalse));
        case 'switch':
          return builder.switch(part.slot, part.cases.map(visit));
        case 'lookup': {
          const entries = new Map(Array.from(part.entries, ([key, entry]) => [key, visit(entry)]));
          return builder.lookup({
            ...part,
            entries,
            fallback: part.fallback ? visit(part.fallback) : none,
          });
        }
        case 'chance':
          return builder.binary(
            '+',
            part.outcomes.map(({ value, probability }) =>
              builder.if(probability, visit(value), none),
            ),
          );
        default:
          return none;
      }
    };
    const made = calls.some(({ choices }) => choices.some(({ formula }) => formula.hasLookup))
      ? visit(formula)
      : none;
    return builder.if(this.model.parts.terminal?.formula ?? none, none, made);
  }

  private made({ action, choices }: Call, evaluator: Evaluator): Combination {
    const { signature } = this.parts;
    const declared = this.model.parts.actions[action];
    const values = choices.map(({ formula, origin }, at) => {
      const choice = declared.choices![at];
      const code = evaluator.value(formula);
      const value = valueWithCode(signature, choice, code);
      if (value !== undefined) return value;
      const fault = outsideChoice(
        signature,
        choice,
        code,
        ` in the state ${this.describe(evaluator)}`,
      );
      throw new PolicyError(fault, origin);
    });
    return { action, values };
  }
}

/** Undefined if the choice has none. Its slot may have more values, for other actions. */
export function valueWithCode(
  signature: Signature,
  { slot, values }: Choice,
  code: number,
): Value | undefined {
  const value = signature.variableAt(slot).values[signature.indexOfCode(slot, code)];
  return values.includes(value) ? value : undefined;
}

export function outsideChoice(
  { labels }: Signature,
  choice: Choice,
  code: number,
  place: string = '',
): string {
  const given = kindOf(choice) === 'label' ? labels[code] : significant(code, 10);
  return (
    `The rule chooses ${choice.name}=${given}${place}. That is outside the values of ` +
    `${choice.name}: ${listRange(choice.values)}. Keep it within them.`
  );
}
