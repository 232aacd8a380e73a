import type { EffectCompiler } from '../../graph/effect-compiler.js';
import type { Formula } from '../../model/formula.js';
import type { Action, Problem } from '../../problem/problem.js';
import type { Term } from '../../problem/reward-terms.js';
import { ancestorsOf } from '../../model/step.js';

export interface Rewards<G> {
  /** By action: what it pays beyond the others, and minus infinity where it is not allowed. */
  readonly byAction: readonly G[];
  /** What is paid whichever action is taken. */
  readonly common: G;
  readonly terminal: G;
}

/** A formula's value, averaged over the outcomes of the action that it reads. */
export function expectedValue<G>(
  compiler: EffectCompiler<G>,
  formula: Formula,
  action?: Action,
): G {
  const { signature } = compiler;
  return (action ? ancestorsOf(signature, action, formula) : []).reduceRight(
    (graph, target) =>
      compiler.eliminate(
        graph,
        action!.effects.get(target)!.formula,
        signature.outcomeSlot(target),
      ),
    compiler.value(formula),
  );
}

export function compileRewards<G>(
  problem: Problem,
  compiler: EffectCompiler<G>,
  simplify: (f: G) => G,
): Rewards<G> {
  const { graphs } = compiler;
  const zero = graphs.constant(0);
  const expected = ({ weight, formula }: Term, action?: Action): G => {
    const graph = expectedValue(compiler, formula, action);
    return weight === 1 ? graph : graphs.map(graph, (value) => weight * value);
  };
  const sum = (terms: readonly Term[], action?: Action): G => {
    if (terms.length <= 1) return terms.length === 0 ? zero : simplify(expected(terms[0], action));
    const middle = terms.length >> 1;
    return simplify(
      graphs.add(sum(terms.slice(0, middle), action), sum(terms.slice(middle), action)),
    );
  };

  const terminal = problem.terminal ? simplify(compiler.truth(problem.terminal)) : zero;
  const forbidden = graphs.constant(-Infinity);
  const byAction = problem.actions.map((action) => {
    // Where nothing follows, a reward need not be a number.
    const paid = graphs.mix(terminal, zero, sum(action.reward, action));
    return action.when ? simplify(graphs.mix(compiler.truth(action.when), paid, forbidden)) : paid;
  });
  const shared = graphs.mix(terminal, zero, sum(problem.sharedReward));
  return { byAction, common: graphs.add(sum(problem.stateReward), shared), terminal };
}
