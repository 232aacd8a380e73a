import { type Diagram, Diagrams } from '../../graph/diagrams.js';
import { FlatGraph } from '../../graph/flat-graph.js';
import { orderOf } from '../../graph/graph-order.js';
import { setDiagram } from '../../policy/as-graph.js';
import { countStates, forEachMember } from '../../policy/members.js';
import { type StateFunction, type StateSet, statesOf } from '../../policy/policy-data.js';
import type { Policy } from '../../policy/policy.js';
import { StateList } from '../../policy/state-list.js';
import type { Meter } from '../../support/meter.js';

interface Side {
  readonly choice: StateFunction;
  readonly states?: StateSet;
  /** By set of actions: a number for the name of its first one, which is the same on both sides. */
  readonly firsts: readonly number[];
}

/**
 * In how many of the states that both policies cover `action` differs, with the whole horizon left.
 * They must have the same variables, and may have other actions.
 */
export function changedStates(before: Policy, after: Policy, meter: Meter): number {
  const numbers = new Map<string | undefined, number>();
  const sides = [before, after].map((policy): Side => {
    const stage = policy.stage();
    const firsts = policy.data.actionSets.map(([first]) => {
      const name = policy.actionNames[first];
      if (!numbers.has(name)) numbers.set(name, numbers.size);
      return numbers.get(name)!;
    });
    return { choice: stage.choice, states: statesOf(policy.data, stage), firsts };
  });
  const { sizes } = after.space;
  const listed = sides.find(
    ({ choice, states }) => !(choice instanceof FlatGraph) || states instanceof StateList,
  );
  return listed ? oneByOne(sizes, listed.states, sides, meter) : onGraphs(sizes, sides, meter);
}

function oneByOne(
  sizes: Int32Array,
  states: StateSet | undefined,
  [one, other]: readonly Side[],
  meter: Meter,
): number {
  let count = 0;
  forEachMember(sizes, states, (state) => {
    meter.spend(state.length);
    if (one.states?.at(state) === 0 || other.states?.at(state) === 0) return true;
    if (one.firsts[one.choice.at(state)] !== other.firsts[other.choice.at(state)]) count++;
    return true;
  });
  return count;
}

function onGraphs(sizes: Int32Array, sides: readonly Side[], meter: Meter): number {
  const choices = sides.map(({ choice }) => choice as FlatGraph);
  const diagrams = new Diagrams(sizes, orderOf(sizes.length, choices.slice(1)), meter);
  const [one, other] = sides.map(({ firsts }, at): Diagram =>
    diagrams.map(diagrams.thaw(choices[at]), (set) => firsts[set]),
  );
  const changed = sides.reduce(
    (set, { states }) => diagrams.intersection(set, setDiagram(diagrams, states)),
    diagrams.apply((a, b) => Number(a !== b), one, other),
  );
  return countStates(sizes, diagrams.freeze(changed));
}
