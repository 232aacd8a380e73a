import { Diagrams } from '../graph/diagrams.js';
import { FlatGraph } from '../graph/flat-graph.js';
import { orderOf } from '../graph/graph-order.js';
import { setDiagram } from './as-graph.js';
import { forEachMember } from './members.js';
import type { StateFunction, StateSet } from './policy-data.js';
import { StateList } from './state-list.js';

interface Greatest {
  readonly score: number;
  readonly state: Int32Array;
}

type Operand = StateFunction | StateSet;
type Scorer = (a: number, b: number) => number;

/** Where in a set, which is not empty, a score of two functions is greatest. */
export function greatest(
  sizes: Int32Array,
  set: StateSet | undefined,
  [f, g]: readonly [Operand, Operand],
  scoreOf: Scorer,
): Greatest {
  const isGraphic = (h: Operand): h is StateSet => h instanceof FlatGraph || h instanceof StateList;
  if (!(set instanceof StateList) && isGraphic(f) && isGraphic(g)) {
    return onDiagrams(sizes, set, f, g, scoreOf);
  }
  let best = { score: -Infinity, state: new Int32Array(sizes.length) };
  forEachMember(sizes, set, (state) => {
    const score = scoreOf(f.at(state), g.at(state));
    if (score > best.score) best = { score, state: state.slice() };
    return true;
  });
  return best;
}

/** Of a set that is not empty. */
export function anyMember(sizes: Int32Array, set: StateSet): Int32Array {
  return commonMember(sizes, set)!;
}

/** A member of both sets, if there is one. No second set stands for all states. */
export function commonMember(
  sizes: Int32Array,
  set: StateSet,
  other: StateSet = set,
): Int32Array | undefined {
  const { score, state } = greatest(sizes, set, [other, other], (isIn) => isIn);
  return score === 1 ? state : undefined;
}

function onDiagrams(
  sizes: Int32Array,
  set: FlatGraph | undefined,
  f: StateSet,
  g: StateSet,
  scoreOf: Scorer,
): Greatest {
  const [largest] = [set, f, g]
    .filter((graph) => graph instanceof FlatGraph)
    .sort((a, b) => b.size - a.size);
  const diagrams = new Diagrams(sizes, largest && orderOf(sizes.length, [largest]));
  const scores = diagrams.mix(
    setDiagram(diagrams, set),
    diagrams.apply(scoreOf, setDiagram(diagrams, f), setDiagram(diagrams, g)),
    diagrams.constant(-Infinity),
  );
  const score = diagrams.freeze(scores).leaves.reduce((a, b) => Math.max(a, b));
  return { score, state: diagrams.find(scores, (value) => value === score)! };
}
