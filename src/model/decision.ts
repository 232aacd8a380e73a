import { jointName, parseJointName } from './joint-names.js';
import { kindOf, type Value, type Variable } from './variable.js';

// How the combinations of an action's choices are named, and read back from their names.

/** An action as a model declares it. */
export interface ActionSchema {
  readonly name: string;
  readonly choices?: readonly Variable[];
  /** One for each choice. With these, combinations have the names of RDDL's joint actions. */
  readonly defaults?: readonly Value[];
}

/** An action, with a value for each of its choices. */
export interface Decision {
  readonly action: string;
  readonly choices: Readonly<Record<string, Value>>;
}

/** Makes the type of an action's names carry that of its decisions. No string has the property. */
export type Deciding<D> = { readonly decisionType?: D };

/** The decisions that action names of this type stand for. */
export type DecisionOf<Name extends string> = Name extends unknown
  ? 'decisionType' extends keyof Name
    ? NonNullable<Name['decisionType']>
    : Record<never, never> extends Record<Name, true>
      ? Decision
      : { readonly action: Name; readonly choices: Readonly<Record<never, never>> }
  : never;

/** `order(q=3)`. A boolean appears only when it is true, and by its name alone. */
export function combinationName(
  { name, choices = [], defaults }: ActionSchema,
  values: readonly Value[],
): string {
  if (defaults) {
    const setting = [...values.entries()].filter(([at, value]) => value !== defaults[at]);
    return jointName(setting, choices);
  }
  const shown: string[] = [];
  choices.forEach((choice, at) => {
    if (values[at] !== false)
      shown.push(values[at] === true ? choice.name : `${choice.name}=${values[at]}`);
  });
  return shown.length === 0 ? name : `${name}(${shown.join()})`;
}

/** The declared action that a name belongs to, and its choices' values. Undefined if there is none. */
export function parseCombination(
  schemas: readonly ActionSchema[],
  name: string,
): { action: number; values: Value[] } | undefined {
  // A plain action may be named like a combination that another action never allows.
  const plain = schemas.findIndex((schema) => schema.name === name && !schema.choices?.length);
  if (plain >= 0) return { action: plain, values: [] };
  for (const [action, schema] of schemas.entries()) {
    const joint = schema.defaults && parseJointName(name, schema.choices!, schema.defaults);
    if (joint) return { action, values: joint };
    if (schema.defaults || !name.startsWith(schema.name)) continue;
    const rest = name.slice(schema.name.length);
    if (rest !== '' && !/^\(.+\)$/s.test(rest)) continue;
    const values = valuesIn(rest === '' ? '' : `${rest.slice(1, -1)},`, schema.choices ?? [], 0);
    if (values) return { action, values };
  }
  return undefined;
}

/** The value of a choice that a decision or a rule leaves out, if it may be left out. */
export function defaultOf({ choices, defaults }: ActionSchema, at: number): Value | undefined {
  const value = defaults?.[at] ?? false;
  return choices![at].values.includes(value) ? value : undefined;
}

export function decisionOf(schemas: readonly ActionSchema[], name: string): Decision {
  const { action, values } = parseCombination(schemas, name)!;
  const { choices = [] } = schemas[action];
  return {
    action: schemas[action].name,
    choices: Object.fromEntries(choices.map((choice, at) => [choice.name, values[at]])),
  };
}

/** Each item of the text ends in a comma. A label may hold commas too, so each is tried in turn. */
function valuesIn(text: string, choices: readonly Variable[], at: number): Value[] | undefined {
  // Most booleans are false, and are passed over without a search.
  const first = at;
  while (
    at < choices.length &&
    kindOf(choices[at]) === 'boolean' &&
    !text.startsWith(choices[at].name)
  )
    at++;
  const passed = new Array<Value>(at - first).fill(false);
  if (at === choices.length) return text === '' ? passed : undefined;
  for (const [value, item] of readings(text, choices[at])) {
    const others = text.startsWith(item) && valuesIn(text.slice(item.length), choices, at + 1);
    if (others) return passed.concat(value, others);
  }
  return undefined;
}

function readings(text: string, choice: Variable): (readonly [value: Value, item: string])[] {
  const { name, values } = choice;
  if (kindOf(choice) === 'boolean')
    return [
      [true, `${name},`],
      [false, ''],
    ];
  const number = Number(text.slice(name.length + 1).split(',', 1)[0]);
  const candidates = kindOf(choice) === 'label' ? values : values.includes(number) ? [number] : [];
  return candidates.map((value) => [value, `${name}=${value},`]);
}
