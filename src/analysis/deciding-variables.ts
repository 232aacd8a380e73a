import { Diagrams } from '../graph/diagrams.js';
import type { FlatGraph } from '../graph/flat-graph.js';
import { orderOf } from '../graph/graph-order.js';
import type { Value } from '../model/variable.js';
import { asDrawable, asGraph, setDiagram } from '../policy/as-graph.js';
import { statesOf } from '../policy/policy-data.js';
import type { Policy } from '../policy/policy.js';
import { StateList } from '../policy/state-list.js';
import type { Meter } from '../support/meter.js';

export interface DecidingVariable<A extends string = string> {
  readonly variable: string;
  readonly value: Value;
  /** Where changing this variable alone gives another action; none for a terminal state. */
  readonly otherwise: { readonly values: Value[]; readonly action?: A }[];
}

/** Leaves a variable free, unless a counterexample would then agree on all those still fixed. */
type Release = (variable: number) => boolean;

/**
 * Variables whose values in the state make its action optimal in every planned state that has them
 * and is not terminal. None of them can be left out.
 */
export function decidingVariables(
  policy: Policy,
  state: Int32Array,
  meter: Meter,
): DecidingVariable[] {
  const { choice } = policy.stage();
  const { actionSets, planned } = policy.data;
  const [action] = actionSets[choice.at(state)];
  if (action === undefined) return [];
  const choices = asDrawable(choice, planned, meter);
  const release =
    planned instanceof StateList
      ? releaseInList(policy, planned, state, action, meter)
      : releaseOnGraphs(policy, choices as FlatGraph, state, action, meter);

  // Among planned states one variable may imply another, so those that the policy tests go last.
  const path = choices.pathOf(state);
  const tested = path.slice(0, -1).map((node) => choices.variableOf(node));
  const untested = [...state.keys()].filter((variable) => !tested.includes(variable));
  const isFixed = new Uint8Array(state.length);
  for (const variable of new Set([...untested, ...tested]))
    isFixed[variable] = Number(!release(variable));
  return policy.variables.flatMap(({ name, values }, variable) =>
    isFixed[variable]
      ? [
          {
            variable: name,
            value: values[state[variable]],
            otherwise: alternatives(policy, state, variable, action, meter),
          },
        ]
      : [],
  );
}

function releaseInList(
  policy: Policy,
  planned: StateList,
  state: Int32Array,
  action: number,
  meter: Meter,
): Release {
  const { covered } = policy.stage();
  // By listed state: on how many fixed variables it differs, or 0 if it is no counterexample.
  const differences = new Int32Array(planned.count);
  const other = new Int32Array(state.length);
  for (let index = 0; index < planned.count; index++) {
    meter.spend(state.length);
    planned.stateAt(index, other);
    if (covered?.at(other) === 0 || !insteadOf(policy, action, other)?.length) continue;
    for (let variable = 0; variable < state.length; variable++)
      if (other[variable] !== state[variable]) differences[index]++;
  }
  return (variable) => {
    meter.spend(planned.count / 4);
    const differs = (index: number): boolean =>
      planned.valueOf(index, variable) !== state[variable];
    if (differences.some((count, index) => count === 1 && differs(index))) return false;
    for (let index = 0; index < planned.count; index++)
      if (differences[index] > 0 && differs(index)) differences[index]--;
    return true;
  };
}

function releaseOnGraphs(
  policy: Policy,
  choices: FlatGraph,
  state: Int32Array,
  action: number,
  meter: Meter,
): Release {
  const { ties, covered } = policy.stage();
  const { actionSets, planned } = policy.data;
  const diagrams = new Diagrams(policy.space.sizes, orderOf(state.length, [choices]), meter);
  let others = diagrams.map(diagrams.thaw(choices), (set) =>
    Number(actionSets[set].length > 0 && !actionSets[set].includes(action)),
  );
  if (ties) others = diagrams.without(others, diagrams.thaw(asGraph(ties[action], planned, meter)));
  const counterexamples = diagrams.freeze(
    diagrams.intersection(others, setDiagram(diagrams, covered ?? planned)),
  );
  const isFixed = new Uint8Array(state.length).fill(1);
  return (variable) => {
    meter.spend(counterexamples.cells.length);
    isFixed[variable] = 0;
    if (hasMember(counterexamples, state, isFixed)) isFixed[variable] = 1;
    return !isFixed[variable];
  };
}

/** Whether the set has a member that agrees with the state on the fixed variables. */
function hasMember(set: FlatGraph, state: Int32Array, isFixed: Uint8Array): boolean {
  const reached = new Set([set.root]);
  for (const node of reached) {
    if (node < 0) {
      if (set.leaves[~node] === 1) return true;
      continue;
    }
    const variable = set.variableOf(node);
    if (isFixed[variable]) reached.add(set.childrenOf(node)[state[variable]]);
    else for (const child of set.childrenOf(node)) reached.add(child);
  }
  return false;
}

function alternatives(
  policy: Policy,
  state: Int32Array,
  variable: number,
  action: number,
  meter: Meter,
): DecidingVariable['otherwise'] {
  const states = statesOf(policy.data, policy.stage());
  const changed = state.slice();
  const byAction = new Map<string | undefined, Value[]>();
  policy.variables[variable].values.forEach((value, index) => {
    meter.spend(state.length);
    changed[variable] = index;
    const others = states?.at(changed) !== 0 && insteadOf(policy, action, changed);
    if (!others) return;
    const first: string | undefined = policy.actionNames[others[0]];
    if (!byAction.has(first)) byAction.set(first, []);
    byAction.get(first)!.push(value);
  });
  return [...byAction].map(([other, values]) => ({ values, action: other }));
}

/** What the policy chooses in a planned state, unless the action is optimal there too. */
function insteadOf(
  policy: Policy,
  action: number,
  state: Int32Array,
): readonly number[] | undefined {
  const { choice, ties } = policy.stage();
  const chosen = policy.data.actionSets[choice.at(state)];
  return chosen.includes(action) || ties?.[action].at(state) === 1 ? undefined : chosen;
}
