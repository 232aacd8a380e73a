import { Diagrams } from '../graph/diagrams.js';
import { FlatGraph } from '../graph/flat-graph.js';
import { FormulaCompiler } from '../graph/formula-compiler.js';
import { orderOf } from '../graph/graph-order.js';
import { functionOf } from '../model/evaluator.js';
import type { Problem } from '../problem/problem.js';
import { withOutcomes } from '../problem/variable-order.js';
import type { Moment } from './action-values.js';
import type { Policy } from './policy.js';

/**
 * The values with no steps left, if there is a final reward. They are a graph where the policy's
 * values are, since a state may then have too many successors to list.
 */
export function finalValues(problem: Problem, { data }: Policy): Moment['future'] {
  const { signature, finalReward } = problem;
  if (!finalReward) return undefined;
  const [{ value }] = data.stages;
  if (!(value instanceof FlatGraph)) return functionOf(signature, finalReward);
  const order = orderOf(signature.variables.length, [value]);
  const diagrams = new Diagrams(signature.sizes, withOutcomes(problem, order));
  return diagrams.freeze(new FormulaCompiler(diagrams, signature).value(finalReward));
}
