import { type ActionSchema, type Decision, decisionOf } from '../../model/decision.js';
import { kindOf, type Value } from '../../model/variable.js';
import type { Slice } from './slice.js';

/** How to show the actions of a slice briefly. */
export interface ActionScale {
  /** As in `order(q)`, if some actions differ only in one choice. */
  readonly label?: string;
  /** All the actions, in the order of their first appearance. */
  readonly names: readonly string[];
  /** That choice's value, for those actions. */
  choiceOf(name: string): Value | undefined;
}

/** Of several actions with one varying choice, it takes the one with the most combinations. */
export function actionScale({ rows }: Slice, schemas: readonly ActionSchema[] = []): ActionScale {
  const found = new Set<string>();
  for (const row of rows) {
    for (const cell of row)
      if (typeof cell === 'object') cell.actions.forEach((name) => found.add(name));
  }
  const names = [...found];
  const decisions = schemas.length > 0 ? names.map((name) => decisionOf(schemas, name)) : [];
  let best: { label?: string; values: Map<string, Value> } = { values: new Map() };
  for (const schema of schemas) {
    const own = [...decisions.keys()].filter((at) => decisions[at].action === schema.name);
    if (own.length <= best.values.size) continue;
    const choice = soleChoice(
      schema,
      own.map((at) => decisions[at]),
    );
    if (choice === undefined) continue;
    const others = Object.entries(decisions[own[0]].choices).flatMap(([name, value]) => {
      if (name === choice || value === true) return name;
      return value === false ? [] : `${name}=${value}`;
    });
    best = {
      label: `${schema.name}(${others.join()})`,
      values: new Map(own.map((at) => [names[at], decisions[at].choices[choice]])),
    };
  }
  return { label: best.label, names, choiceOf: (name) => best.values.get(name) };
}

function soleChoice(
  { choices = [] }: ActionSchema,
  decisions: readonly Decision[],
): string | undefined {
  const varying =
    choices.length === 1
      ? choices
      : choices.filter(({ name }) =>
          decisions.some((decision) => decision.choices[name] !== decisions[0].choices[name]),
        );
  return varying.length === 1 && kindOf(varying[0]) !== 'boolean' ? varying[0].name : undefined;
}
