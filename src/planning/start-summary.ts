import { Diagrams, ONE } from '../graph/diagrams.js';
import { EffectCompiler } from '../graph/effect-compiler.js';
import { FlatGraph } from '../graph/flat-graph.js';
import type { State } from '../model/variable.js';
import type { Stage } from './policy/policy-data.js';
import type { Policy } from './policy/policy.js';
import type { Problem } from './problem.js';
import { forEachStart, soleStart } from './reach/start-states.js';
import type { StartSummary } from './result.js';

interface AtStart {
  readonly value: number;
  /** Each action set that some start state has. */
  readonly choices: Iterable<number>;
}

/** @param order An order of all slots in which the policy's graphs are small. */
export function summariseStart<S extends State, A extends string>(
  problem: Problem,
  policy: Policy<S, A>,
  order: () => readonly number[],
): StartSummary<S, A> | undefined {
  if (!problem.start) return undefined;
  const stage = policy.stage();
  const sole = soleStart(problem);
  const { value, choices } =
    !sole && stage.value instanceof FlatGraph && stage.choice instanceof FlatGraph
      ? onGraphs(problem, stage.value, stage.choice, order())
      : stateByState(problem, stage);
  const [first, ...others] = [...choices].map((choice) => policy.data.actionSets[choice]);
  const actions = first
    .filter((action) => others.every((set) => set.includes(action)))
    .map((action) => policy.actionNames[action]);
  return sole ? { value, actions, state: policy.space.decode(sole) as S } : { value, actions };
}

function stateByState(problem: Problem, stage: Stage): AtStart {
  let value = 0;
  const choices = new Set<number>();
  forEachStart(problem, (state, probability) => {
    value += probability * stage.value.at(state);
    choices.add(stage.choice.at(state));
    return true;
  });
  return { value, choices };
}

function onGraphs(
  { signature, start }: Problem,
  value: FlatGraph,
  choice: FlatGraph,
  order: readonly number[],
): AtStart {
  const diagrams = new Diagrams(signature.sizes, order);
  const compiler = new EffectCompiler(diagrams, signature);
  let mean = diagrams.thaw(value);
  let states = ONE;
  for (const [variable, effect] of [...start!].reverse()) {
    mean = compiler.eliminate(mean, effect, variable);
    states = diagrams.intersection(states, compiler.possible(effect, variable));
  }
  const { leaves } = diagrams.freeze(diagrams.simplify(diagrams.thaw(choice), states));
  return { value: diagrams.valueOf(mean), choices: leaves };
}
