import { Diagrams } from '../../graph/diagrams.js';
import { FormulaCompiler } from '../../graph/formula-compiler.js';
import { orderOf } from '../../graph/graph-order.js';
import { Evaluator } from '../../model/evaluator.js';
import type { Clause } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { setDiagram } from '../../policy/as-graph.js';
import type { StateSet } from '../../policy/policy-data.js';
import { StateList } from '../../policy/state-list.js';
import { invariantError } from '../../problem/validation/invariants.js';
import { Allowance } from '../../support/budget.js';
import type { ModelError } from '../../support/errors.js';
import type { Meter } from '../../support/meter.js';

/** The error, if a state that was reached breaks an invariant. No set stands for all states. */
export function brokenInvariant(
  signature: Signature,
  invariants: readonly Clause[],
  reached: StateSet | undefined,
  meter: Meter,
): ModelError | undefined {
  if (invariants.length === 0) return undefined;
  const evaluator = new Evaluator(signature);
  if (reached instanceof StateList) {
    const state = new Int32Array(reached.sizes.length);
    for (let index = 0; index < reached.count; index++) {
      meter.spend(invariants.length);
      evaluator.load(reached.stateAt(index, state));
      const error = invariantError(signature, invariants, evaluator);
      if (error) return error;
    }
    return undefined;
  }
  const allowance = new Allowance(meter);
  const order = reached && orderOf(signature.sizes.length, [reached]);
  const diagrams = new Diagrams(signature.sizes, order, allowance);
  const compiler = new FormulaCompiler(diagrams, signature);
  const states = setDiagram(diagrams, reached);
  let error: ModelError | undefined;
  for (const { formula } of invariants) {
    const state = diagrams.find(
      diagrams.without(states, compiler.truth(formula)),
      (isIn) => isIn === 1,
    );
    if (!state) continue;
    evaluator.load(state);
    error ??= invariantError(signature, invariants, evaluator);
  }
  allowance.release();
  return error;
}
