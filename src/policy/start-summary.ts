import { type Diagram, Diagrams, ONE } from '../graph/diagrams.js';
import { EffectCompiler } from '../graph/effect-compiler.js';
import { FlatGraph } from '../graph/flat-graph.js';
import type { State } from '../model/variable.js';
import type { Problem } from '../problem/problem.js';
import { forEachStart, soleStart } from '../problem/start-states.js';
import { withOutcomes } from '../problem/variable-order.js';
import { asGraph } from './as-graph.js';
import type { StateFunction, StateSet } from './policy-data.js';
import { StateList } from './state-list.js';
import type { Policy } from './policy.js';

export interface StartSummary<S extends State = State, A extends string = string> {
  /** The expected value over the initial distribution. */
  readonly value: number;
  /** The expected reward per step; present for the average objective. */
  readonly gain?: number;
  /** The actions that are optimal in every state that the model can start in. */
  readonly actions: A[];
  /** Present if there is only one such state. */
  readonly state?: S;
}

/** Questions about the distribution of the start. */
interface Start {
  mean(f: StateFunction): number;
  /** Each number that the function has in some start state. */
  numbersOf(f: StateFunction): number[];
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
  const start =
    !sole && stage.value instanceof FlatGraph ? onGraphs(problem, order()) : stateByState(problem);
  const worth = {
    value: start.mean(stage.value),
    ...(stage.gain && { gain: start.mean(stage.gain) }),
  };
  const sets = start.numbersOf(stage.choice).map((choice) => policy.data.actionSets[choice]);
  const actions = policy.actionNames.filter((_, action) =>
    stage.ties
      ? !start.numbersOf(stage.ties[action]).includes(0)
      : sets.every((set) => set.includes(action)),
  );
  return sole
    ? { ...worth, actions, state: policy.space.decode(sole) as S }
    : { ...worth, actions };
}

/**
 * A state of a set that the problem can start in, if there is one.
 * @param order Of the state variables.
 */
export function startsIn(
  problem: Problem,
  set: StateSet,
  order: readonly number[],
): Int32Array | undefined {
  let found: Int32Array | undefined;
  const search = (state: Int32Array): boolean => !set.at(state) || !(found = state.slice());
  if (set instanceof StateList || soleStart(problem)) forEachStart(problem, search);
  else {
    const { diagrams, states } = startDiagram(problem, withOutcomes(problem, order));
    found = diagrams.find(diagrams.intersection(states, diagrams.thaw(set)), (isIn) => isIn === 1);
  }
  return found;
}

function stateByState(problem: Problem): Start {
  return {
    mean(f) {
      let mean = 0;
      forEachStart(problem, (state, probability) => {
        mean += probability * f.at(state);
        return true;
      });
      return mean;
    },
    numbersOf(f) {
      const numbers = new Set<number>();
      forEachStart(problem, (state) => {
        numbers.add(f.at(state));
        return true;
      });
      return [...numbers];
    },
  };
}

function startDiagram(
  { signature, start }: Problem,
  order: readonly number[],
): { diagrams: Diagrams; compiler: EffectCompiler<Diagram>; states: Diagram } {
  const diagrams = new Diagrams(signature.sizes, order);
  const compiler = new EffectCompiler(diagrams, signature);
  const states = [...start!].reduceRight(
    (set, [variable, effect]) => diagrams.intersection(set, compiler.possible(effect, variable)),
    ONE,
  );
  return { diagrams, compiler, states };
}

function onGraphs(problem: Problem, order: readonly number[]): Start {
  const { diagrams, compiler, states } = startDiagram(problem, order);
  const effects = [...problem.start!].reverse();
  const thaw = (f: StateFunction): Diagram => diagrams.thaw(asGraph(f));
  return {
    mean: (f) =>
      diagrams.valueOf(
        effects.reduce(
          (mean, [variable, effect]) => compiler.eliminate(mean, effect, variable),
          thaw(f),
        ),
      ),
    numbersOf: (f) => [...diagrams.freeze(diagrams.simplify(thaw(f), states)).leaves],
  };
}
