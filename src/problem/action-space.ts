import { AllowedCombinations } from '../model/allowed-combinations.js';
import { Combinations, NONE, WHOLE } from '../model/combinations.js';
import { combinationName, type Decision, defaultOf, parseCombination } from '../model/decision.js';
import type { Evaluator } from '../model/evaluator.js';
import { slotsOf } from '../model/formula.js';
import { countActions, hasChoices, listedParts } from '../model/listing.js';
import type { ActionParts, ModelParts } from '../model/parts.js';
import { kindOf, type Value } from '../model/variable.js';
import type { Random } from '../probability/random.js';
import { ModelError, QueryError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { listRange, listSome, MOST_LISTED, suggest } from '../support/suggestion.js';
import { allowedNames, isAllowed } from './conditions.js';
import { deadEndError } from './action.js';

/** Past this many subtrees, the allowed combinations of earlier states are forgotten. */
const MOST_REMEMBERED = 100_000;

/** A declared action by its index, and a value for each of its choices. */
export interface Combination {
  readonly action: number;
  readonly values: readonly Value[];
}

const ONLY_ITSELF = new Combinations(WHOLE);
const NOTHING = new Combinations(NONE);

/** Whether the combinations of choices are few enough for `listedParts`. */
export function canList(parts: ModelParts): boolean {
  return !hasChoices(parts) || (countActions(parts) ?? Infinity) <= LIMITS.actions;
}

/** What can be done in the state and step that an evaluator holds. Only `names` lists combinations. */
export class ActionSpace {
  private readonly plain = new Map<string, Combination>();
  /** By action, each made at its first use. */
  private readonly counters: (AllowedCombinations | undefined)[] = [];
  private remembered = 0;
  /** A name that was just made or read is usually asked about next, and reading one is slow. */
  private latest?: { name: string; combination: Combination };
  /** By the action and the values that its condition reads. */
  private readonly known = new Map<string, Combinations>();

  constructor(
    private readonly parts: ModelParts,
    private readonly evaluator: Evaluator,
  ) {
    parts.actions.forEach(({ name, choices }, action) => {
      if (!choices?.length) this.plain.set(name, { action, values: [] });
    });
  }

  /** Throws if the model has no such action, whatever the state. */
  resolve(given: string | Decision): Combination {
    if (typeof given === 'object' && given !== null) return this.ofDecision(given);
    const { actions } = this.parts;
    const known = this.plain.get(given);
    if (known) return known;
    const name = String(given);
    if (this.latest?.name === name) return this.latest.combination;
    const combination = typeof given === 'string' && parseCombination(actions, name);
    if (combination) return (this.latest = { name, combination }).combination;
    if (actions[0].defaults) throw unknownJointError(name, actions[0]);
    const meant = actions.find((it) => it.choices?.length && it.name === name.split('(')[0]);
    throw meant ? misspeltError(name, meant) : new QueryError(unknownAction(name, actions));
  }

  nameOf(combination: Combination): string {
    const name = combinationName(this.parts.actions[combination.action], combination.values);
    if (combination.values.length > 0) this.latest = { name, combination };
    return name;
  }

  /** Puts the values of the choices into the evaluator. */
  load({ action, values }: Combination): void {
    const { signature, actions } = this.parts;
    actions[action].choices?.forEach(({ slot }, at) =>
      this.evaluator.set(slot, signature.indexOfValue(slot, values[at])),
    );
  }

  /** Loads it, too. */
  allows(combination: Combination): boolean {
    this.load(combination);
    return isAllowed(this.parts.actions[combination.action], this.evaluator);
  }

  /** All that are allowed, in the model's order. Throws if the model has too many to list. */
  names(): string[] {
    return allowedNames(listedParts(this.parts).actions, this.evaluator);
  }

  /** Those of one declared action, one by one. */
  *allowed(action: number): Generator<Combination> {
    const allowed = this.allowedOf(action);
    for (let rank = 0; rank < allowed.count; rank++) yield { action, values: allowed.at(rank) };
  }

  /** Each allowed combination with the same probability. Throws if there is none. */
  sample(random: Random): Combination {
    const allowed = this.parts.actions.map((_, action) => this.allowedOf(action));
    const possible = [...allowed.keys()].filter((action) => allowed[action].count > 0);
    if (possible.length === 0) throw this.deadEndError();
    const largest = possible.reduce((most, at) => Math.max(most, allowed[at].logCount), 0);
    const shares = possible.map((at) => Math.exp(allowed[at].logCount - largest));
    const total = shares.reduce((sum, share) => sum + share);
    const action = possible[random.sample(shares.map((share) => share / total))];
    return { action, values: allowed[action].sample(random) };
  }

  /** The same among those of one action. Undefined if it has none. */
  sampleOf(action: number, random: Random): readonly Value[] | undefined {
    const allowed = this.allowedOf(action);
    return allowed.count > 0 ? allowed.sample(random) : undefined;
  }

  /** Some that are allowed, and how many more are, for a message. Empty if none is. */
  describe(): string {
    const names: string[] = [];
    let total = 0;
    for (const action of this.parts.actions.keys()) {
      const allowed = this.allowedOf(action);
      total += allowed.count;
      for (let rank = 0; rank < allowed.count && names.length < MOST_LISTED; rank++)
        names.push(this.nameOf({ action, values: allowed.at(rank) }));
    }
    return listSome(names, total);
  }

  deadEndError(): ModelError {
    return deadEndError(this.parts, this.evaluator.slots);
  }

  private allowedOf(index: number): Combinations {
    const { signature, actions, file } = this.parts;
    const { name, choices, when } = actions[index];
    if (!choices?.length) return isAllowed(actions[index], this.evaluator) ? ONLY_ITSELF : NOTHING;
    const { slots } = this.evaluator;
    const read = when ? slotsOf(when.formula).filter((slot) => slot <= signature.stepSlot!) : [];
    const key = `${index} ${read.map((slot) => slots[slot]).join()}`;
    if (this.known.has(key)) return this.known.get(key)!;

    if (this.remembered > MOST_REMEMBERED) {
      this.known.clear();
      this.remembered = 0;
    }
    const counter = (this.counters[index] ??= new AllowedCombinations(
      signature,
      choices,
      when?.formula,
    ));
    const allowed = counter.at(slots);
    this.remembered += counter.size;
    if (!allowed) {
      throw new ModelError(
        `The combinations that action "${name}" allows in the state ` +
          `${signature.space.describe(slots)} take too long to count. Simplify its "when".`,
        when?.origin ?? { file },
      );
    }
    this.known.set(key, allowed);
    return allowed;
  }

  private ofDecision({ action: name, choices: given }: Decision): Combination {
    const action = this.parts.actions.findIndex((declared) => declared.name === name);
    if (action < 0) throw new QueryError(unknownAction(String(name), this.parts.actions));
    const { choices = [] } = this.parts.actions[action];
    const unused = new Map(Object.entries(given ?? {}));
    const stray = [...unused.keys()].find((key) => !choices.some((it) => it.name === key));
    if (stray !== undefined) throw new QueryError(unknownChoice(stray, this.parts.actions[action]));
    const values = choices.map((choice, at) => {
      const value = unused.get(choice.name) ?? defaultOf(this.parts.actions[action], at);
      if (value !== undefined && choice.values.includes(value)) return value;
      const fault = value === undefined ? 'is missing' : `is ${JSON.stringify(value)}`;
      throw new QueryError(
        `The choice ${choice.name} of action "${name}" ${fault}. Its values are ${listRange(choice.values)}.`,
      );
    });
    return { action, values };
  }
}

export function unknownAction(name: string, actions: readonly ActionParts[]): string {
  const known = actions.map((action) => action.name);
  return `Unknown action "${name}". ${suggest(name, known)}`;
}

export function unknownChoice(choice: string, { name, choices = [] }: ActionParts): string {
  const known = choices.map((it) => it.name);
  return `Action "${name}" has no choice "${choice}". ${suggest(choice, known)}`;
}

function misspeltError(name: string, action: ActionParts): QueryError {
  const choices = action.choices!;
  const example = choices.map((choice, at) =>
    kindOf(choice) === 'boolean' ? at < 2 : choice.values[0],
  );
  const ranges = choices.map((choice) =>
    kindOf(choice) === 'boolean' ? choice.name : `${choice.name} (${listRange(choice.values)})`,
  );
  return new QueryError(
    `Unknown action "${name}". The choices of "${action.name}" are ${listSome(ranges)}. ` +
      `Write them in that order and without spaces, as in ${combinationName(action, example)}.`,
  );
}

function unknownJointError(name: string, { choices = [] }: ActionParts): QueryError {
  const known = choices.map((choice) => choice.name);
  const stray = name
    .split('+')
    .map((item) => item.replace(/^~|=.*/g, ''))
    .find((fluent) => !known.includes(fluent));
  const advice =
    stray === undefined
      ? 'Name each fluent that leaves its default once, in the order declared, with a value that it can take.'
      : suggest(stray, known);
  return new QueryError(`Unknown action "${name}". ${advice}`);
}
