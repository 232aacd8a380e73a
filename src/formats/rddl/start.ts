import { Evaluator } from '../../model/evaluator.js';
import type { Clause } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import type { Value } from '../../model/variable.js';
import { ModelError } from '../../support/errors.js';
import { Mistakes } from '../../support/mistakes.js';
import type { Origin } from '../../support/source.js';
import type { GroundFluent } from './grounder.js';

export function firstValueOf({ name, fluent }: GroundFluent): Value {
  if (fluent.default !== undefined) return fluent.default;
  throw new ModelError(`${name} has no value to begin with. Give the fluent a default.`, fluent);
}

export function startOf(state: GroundFluent, given: Value | undefined, instance: Origin): Value {
  const { name, values } = state;
  const value = given ?? firstValueOf(state);
  if (values.includes(value)) return value;
  throw new ModelError(
    `${name} starts at ${value}, outside its bounds of ${values[0]} to ${values.at(-1)}.`,
    given === undefined ? state.fluent : instance,
  );
}

export function checkStart(
  signature: Signature,
  start: readonly Value[],
  invariants: readonly Clause[],
): void {
  const evaluator = new Evaluator(signature);
  evaluator.load(signature.variables.map(({ values }, at) => values.indexOf(start[at])));
  const mistakes = new Mistakes();
  for (const { formula, origin } of invariants) {
    if (evaluator.holds(formula)) continue;
    const state = signature.space.describe(evaluator.slots);
    const fact = `This invariant does not hold at the start, in the state ${state}.`;
    mistakes.add(new ModelError(`${fact} Correct init-state.`, origin));
  }
  mistakes.throwIfAny();
}
