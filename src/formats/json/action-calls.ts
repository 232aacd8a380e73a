import { defaultOf, parseCombination } from '../../model/decision.js';
import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { ActionParts, Choice, Clause } from '../../model/parts.js';
import { kindOf, type Value } from '../../model/variable.js';
import { type Call, outsideChoice, valueWithCode } from '../../policy/fixed/rule.js';
import { unknownAction, unknownChoice } from '../../problem/action-space.js';
import { ModelError } from '../../support/errors.js';
import type { Origin } from '../../support/source.js';
import { quote } from '../checks.js';
import { PlaceInString } from './document.js';
import { type Expectation, Expectations, type Reading } from './expectation.js';
import type { ExpressionReader } from './expression-reader.js';
import type { Argument, Expression } from './expression.js';
import { memberName } from './indexing.js';
import { THE_ACTION } from './type-faults.js';

const TRUE: Expression = { kind: 'literal', value: true, text: 'true', at: 0 };

/** What one argument says about one choice. */
interface Setting {
  readonly clause: Clause;
  readonly isFromRange: boolean;
}

/**
 * Reads the leaves of a rule. A formula has one value, so a call such as `order(q = 12 - stock)`
 * becomes a label of its own, and the formulas of its choices are kept here.
 */
export class ActionCalls {
  /** By label. */
  readonly calls = new Map<string, Call>();
  private readonly expectations = new Expectations(new Set(), new Set());

  /** @param spare Labels of the builder that mean nothing else, at least one for each call. */
  constructor(
    private readonly actions: readonly ActionParts[],
    private readonly builder: FormulaBuilder,
    private readonly expressions: ExpressionReader,
    private readonly spare: string[],
  ) {}

  /** Lets a label stand for the action or the combination that it names, if it names one. */
  addNamed(label: string, action?: number): void {
    const { actions } = this;
    const isPlain = action !== undefined && !actions[action].choices?.length;
    const found = isPlain ? { action, values: [] } : parseCombination(actions, label);
    if (!found) return;
    const choices = found.values.map((value) => this.constant(value));
    this.calls.set(label, { action: found.action, choices });
  }

  read(
    { name, args, at }: Extract<Expression, { kind: 'call' }>,
    expected: Expectation,
    text: Origin,
  ): Reading {
    const { actions, builder } = this;
    const place = new PlaceInString(text, at);
    const index = actions.findIndex((action) => action.name === name);
    if (index < 0) return this.refuse(unknownAction(name, actions), place);
    if (expected.owner !== THE_ACTION)
      return this.refuse(`${quote(name)} is an action, which can only end a rule.`, place);
    const action = actions[index];
    const settings = new Map<Choice, Setting>();
    const areRead = args.map((argument) => this.readArgument(argument, action, settings, text));
    if (areRead.includes(false)) return undefined;
    const { choices: declared = [] } = action;
    const missing = declared.find(
      (it, at) => !settings.has(it) && defaultOf(action, at) === undefined,
    );
    if (missing) return this.refuse(missingChoice(action, missing), place);
    const choices = declared.map(
      (it, at) => settings.get(it)?.clause ?? this.constant(defaultOf(action, at)!),
    );
    const label = this.spare.shift()!;
    this.calls.set(label, { action: index, choices });
    return builder.label(label);
  }

  /** `q = 3`, `fix[2]` or `fix[m in 1..n] = wear[m] > 1`. False after a mistake. */
  private readArgument(
    argument: Argument,
    action: ActionParts,
    settings: Map<Choice, Setting>,
    text: Origin,
  ): boolean {
    const { expressions, builder } = this;
    const place = new PlaceInString(text, argument.at);
    const [target, value] =
      argument.kind === 'named' ? [argument.target, argument.value] : [argument, undefined];
    const base = target.kind === 'index' && !target.isNext ? target.base : target;
    if (base.kind !== 'bare' && base.kind !== 'var' && base.kind !== 'label')
      return !!this.refuse(`Expected the name of a choice, as in ${exampleOf(action)}.`, place);
    const indices = target.kind === 'index' ? target.indices : [];
    const binders = indices.filter((index) => index.kind === 'binder');
    const isFromRange = binders.length > 0;

    return expressions.indexing.forEach(binders, text, () => {
      const keys = indices.map((index) =>
        index.kind === 'binder'
          ? expressions.scope.get(index.name)
          : expressions.indexing.keyOf(index, text),
      );
      if (keys.includes(undefined)) return false;
      if (keys.some((key) => typeof key === 'object')) {
        const example = `${base.name}[m in 1..n] = m == …`;
        return !!this.refuse(`The index of a choice must be a constant. Write ${example}.`, place);
      }
      const name = keys.length > 0 ? memberName(base.name, keys as Value[]) : base.name;
      const choice = action.choices?.find((it) => it.name === name);
      if (!choice) return !!this.refuse(unknownChoice(name, action), place);
      if (!value && kindOf(choice) !== 'boolean')
        return !!this.refuse(missingChoice(action, choice), place);
      // As among the keys of a model, one member overrides a range.
      const earlier = settings.get(choice);
      if (earlier?.isFromRange === isFromRange)
        return !!this.refuse(`The choice ${name} is given twice. Remove one.`, place);
      if (earlier && isFromRange) return true;

      const formula = expressions.read(value ?? TRUE, this.expectations.valueOf(choice), text);
      if (!formula) return false;
      const origin = value ? new PlaceInString(text, value.at) : place;
      const { signature } = builder;
      const isOutside =
        formula.kind === 'constant' &&
        valueWithCode(signature, choice, formula.value) === undefined;
      if (isOutside) return !!this.refuse(outsideChoice(signature, choice, formula.value), origin);
      settings.set(choice, { clause: { formula, origin }, isFromRange });
      return true;
    });
  }

  private constant(value: Value): Clause {
    const { builder } = this;
    return {
      formula: typeof value === 'string' ? builder.label(value) : builder.number(Number(value)),
    };
  }

  private refuse(reason: string, origin: Origin): undefined {
    return this.expressions.refuse(new ModelError(reason, origin));
  }
}

export function missingChoice(action: ActionParts, choice: Choice): string {
  return `Action "${action.name}" needs a value for ${choice.name}, as in ${exampleOf(action, choice)}.`;
}

function exampleOf({ name, choices }: ActionParts, choice = choices?.[0]): string {
  if (!choice) return name;
  return `${name}(${choice.name}${kindOf(choice) === 'boolean' ? '' : `=${choice.values[0]}`})`;
}
