import { Diagrams } from '../graph/diagrams.js';
import type { FlatGraph } from '../graph/flat-graph.js';
import { orderOf } from '../graph/graph-order.js';
import type { Value } from '../model/variable.js';
import { asGraph, setDiagram } from '../policy/as-graph.js';
import type { Policy } from '../policy/policy.js';

export interface DecidingVariable<A extends string = string> {
  readonly variable: string;
  readonly value: Value;
  /** Where changing this variable alone gives another action; none for a terminal state. */
  readonly otherwise: { readonly values: Value[]; readonly action?: A }[];
}

/**
 * Variables whose values in the state make its action optimal in every planned state that has them
 * and is not terminal. None of them can be left out.
 */
export function decidingVariables(policy: Policy, state: Int32Array): DecidingVariable[] {
  const { choice, ties, covered } = policy.stage();
  const { actionSets, planned } = policy.data;
  const [action] = actionSets[choice.at(state)];
  if (action === undefined) return [];
  const choices = asGraph(choice, planned);
  const diagrams = new Diagrams(policy.space.sizes, orderOf(state.length, [choices]));
  let others = diagrams.map(diagrams.thaw(choices), (set) =>
    Number(actionSets[set].length > 0 && !actionSets[set].includes(action)),
  );
  if (ties) others = diagrams.without(others, diagrams.thaw(asGraph(ties[action], planned)));
  const counterexamples = diagrams.freeze(
    diagrams.intersection(others, setDiagram(diagrams, covered ?? planned)),
  );

  // Among planned states one variable may imply another, so those that the policy tests go last.
  const path = choices.pathOf(state);
  const tested = path.slice(0, -1).map((node) => choices.variableOf(node));
  const untested = [...state.keys()].filter((variable) => !tested.includes(variable));
  const isFixed = new Uint8Array(state.length).fill(1);
  for (const variable of [...untested, ...tested]) {
    isFixed[variable] = 0;
    if (hasMember(counterexamples, state, isFixed)) isFixed[variable] = 1;
  }
  return policy.variables.flatMap(({ name, values }, variable) =>
    isFixed[variable]
      ? [
          {
            variable: name,
            value: values[state[variable]],
            otherwise: alternatives(policy, state, variable, policy.actionNames[action]),
          },
        ]
      : [],
  );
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
  indices: Int32Array,
  variable: number,
  action: string,
): DecidingVariable['otherwise'] {
  const { name, values } = policy.variables[variable];
  const state = policy.space.decode(indices);
  const byAction = new Map<string | undefined, Value[]>();
  for (const value of values) {
    const changed = { ...state, [name]: value };
    const actions = policy.covers(changed) ? policy.actions(changed) : [action];
    if (actions.includes(action)) continue;
    if (!byAction.has(actions[0])) byAction.set(actions[0], []);
    byAction.get(actions[0])!.push(value);
  }
  return [...byAction].map(([other, values]) => ({ values, action: other }));
}
