// Policies put together by hand, so that their files and pictures are tested without the planner.
import { FlatGraph } from '../../src/graph/flat-graph.js';
import type { PolicyData } from '../../src/policy/policy-data.js';
import { Policy } from '../../src/policy/policy.js';
import { StateList } from '../../src/policy/state-list.js';
import { DenseTable, SparseTable } from '../../src/policy/tables.js';

const sizes = Int32Array.of(5, 2, 3);
const header = {
  name: 'Kiln',
  variables: [
    { name: 'heat', values: [-1, 0, 1, 2, 3] },
    { name: 'open', values: [false, true] },
    { name: 'load', values: ['none', 'clay', 'émail'] },
  ],
  actions: ['fire', 'wait', 'vent'],
  actionSets: [[0], [1, 2], [], [2]],
  discount: 0.95,
  converged: true,
  errorBound: 1e-7,
};

export const AWKWARD_DOUBLES = [0.1 + 0.2, -0, 5e-324, -Number.MAX_VALUE];

export const KILN_STATES = header.variables[0].values.flatMap((heat) =>
  [false, true].flatMap((open) => ['none', 'clay', 'émail'].map((load) => ({ heat, open, load }))),
);

/** Cold (−1..1): fire if closed, else wait or vent. At 2: by the load. At 3: terminal. */
function kilnGraph(leaves: number[]) {
  const cells = [...[1, ~0, ~1], ...[2, ~1, ~3, ~3], ...[0, 0, 0, 0, 3, ~2]];
  return new FlatGraph(sizes, Int32Array.from(cells), Float64Array.from(leaves), 7);
}

export function graphPolicy(changes: Partial<PolicyData> = {}) {
  const stages = [{ value: kilnGraph(AWKWARD_DOUBLES), choice: kilnGraph([0, 1, 2, 3]) }];
  return new Policy({ ...header, stages, ...changes });
}

/** Planned only with the door closed, and with a stage that repeats. */
export function densePolicy() {
  const stage = (shift: number) => ({
    value: new DenseTable(
      sizes,
      [2, 0, 1],
      Float64Array.from(KILN_STATES, (_, at) => at / 7 + shift),
    ),
    choice: new DenseTable(
      sizes,
      [2, 0, 1],
      Uint8Array.from(KILN_STATES, (_, at) => (at + shift) % 4),
    ),
  });
  const planned = new FlatGraph(sizes, Int32Array.of(1, ~1, ~0), Float64Array.of(0, 1), 0);
  const repeated = stage(1);
  return graphPolicy({ planned, horizon: 6, stages: [stage(0), repeated, repeated, stage(2)] });
}

export function sparsePolicy() {
  const planned = new StateList(sizes);
  for (const state of [
    [4, 1, 2],
    [0, 0, 0],
    [2, 1, 1],
  ])
    planned.add(state);
  const value = new SparseTable(planned, Float64Array.of(1 / 3, -2.5, 1e100));
  const choice = new SparseTable(planned, Uint16Array.of(2, 0, 1));
  return graphPolicy({ planned, stages: [{ value, choice }], converged: false, errorBound: null });
}

/** All that a kiln policy can be asked. */
export function kilnAnswers(policy: Policy) {
  return Array.from({ length: policy.horizon ?? 1 }, (_, step) =>
    KILN_STATES.map((state) =>
      policy.covers(state)
        ? [policy.value(state, step + 1), policy.actions(state, step + 1)]
        : null,
    ),
  );
}

/** One variable whose value `i` leads to the action `actions[i % actions.length]`, worth `i`. */
export function fanPolicy(name: string, values: (string | number)[], actions: string[]) {
  const fan = Int32Array.of(values.length);
  const graph = (count: number) =>
    new FlatGraph(
      fan,
      Int32Array.from([0, ...values.map((_, at) => ~(at % count))]),
      Float64Array.from({ length: count }, (_, at) => at),
      0,
    );
  return graphPolicy({
    variables: [{ name, values }],
    actions,
    actionSets: actions.map((_, at) => [at]),
    stages: [{ value: graph(values.length), choice: graph(actions.length) }],
  });
}
