// Where a process ends and what a state allows, for the state that an evaluator holds. These take a
// model's parts and a problem alike.
import type { Evaluator } from '../model/evaluator.js';
import type { Formula } from '../model/formula.js';
import type { Clause } from '../model/parts.js';

type Condition = Formula | Clause;

export function isTerminal({ terminal }: { terminal?: Condition }, at: Evaluator): boolean {
  return terminal !== undefined && holds(terminal, at);
}

export function isAllowed({ when }: { when?: Condition }, at: Evaluator): boolean {
  return when === undefined || holds(when, at);
}

export function allowedNames(
  actions: readonly { name: string; when?: Condition }[],
  at: Evaluator,
): string[] {
  return actions.filter((action) => isAllowed(action, at)).map(({ name }) => name);
}

function holds(condition: Condition, at: Evaluator): boolean {
  return at.holds('formula' in condition ? condition.formula : condition);
}
