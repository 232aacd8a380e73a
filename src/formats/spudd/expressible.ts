import { isNumber } from '../../model/formula-builder.js';
import { DEFAULT_OBJECTIVE } from '../../model/objective.js';
import { isTrue } from '../../model/operators.js';
import {
  type Clause,
  clausesOf,
  hasSuspects,
  type ModelParts,
  stepReader,
} from '../../model/parts.js';
import { reachableFaults } from '../../problem/validation/reachable-faults.js';
import { ModelError } from '../../support/errors.js';
import { quote } from '../checks.js';

export function inexpressible(parts: ModelParts, part: string, clause?: Clause): ModelError {
  return new ModelError(
    `SPUDD cannot express ${part}. Write the model as JSON instead.`,
    clause?.origin ?? { file: parts.file },
  );
}

/** Throws if the model's steps differ by more than a reward after the last. */
export function checkTimeless(parts: ModelParts): void {
  const { finalReward } = parts;
  if (finalReward && !isNumber(finalReward.formula, 0) && parts.horizon === undefined) {
    throw inexpressible(parts, '"finalReward" without a horizon', finalReward);
  }
  const reader = stepReader({ ...parts, finalReward: undefined });
  if (reader) throw inexpressible(parts, '"step": all its steps are alike', reader);
}

/** Throws if the model has a condition that a SPUDD file has no way to say. */
export function checkExpressible(parts: ModelParts): void {
  const { terminal, objective = DEFAULT_OBJECTIVE } = parts;
  if (objective !== 'total') throw inexpressible(parts, `the objective ${quote(objective)}`);
  if (terminal && !isAlways(terminal, false)) {
    throw inexpressible(parts, '"terminal": it has no terminal states', terminal);
  }
  for (const { name, when } of parts.actions) {
    if (when && !isAlways(when, true)) {
      const part = `the "when" of action ${quote(name)}: it allows every action in every state`;
      throw inexpressible(parts, part, when);
    }
  }
}

/** A file has numbers for every state, so it needs to be known that the wrong ones do not matter. */
export function faultNote(parts: ModelParts): string | undefined {
  if (!hasSuspects(parts)) return undefined;
  if (!parts.initial || reachableFaults(parts, parts.horizon ?? Infinity)?.length !== 0) {
    const suspect = clausesOf(parts).find(({ mayFail }) => mayFail);
    throw inexpressible(parts, 'a formula that may be invalid in a state that matters', suspect);
  }
  return 'This holds from its start and within its horizon. Elsewhere some numbers are arbitrary.';
}

function isAlways({ formula }: Clause, truth: boolean): boolean {
  return formula.kind === 'constant' && isTrue(formula.value) === truth;
}
