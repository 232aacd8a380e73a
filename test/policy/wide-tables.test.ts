import { describe, expect, test } from 'vitest';
import { decidingVariables } from '../../src/analysis/deciding-variables.js';
import { rulesOf } from '../../src/analysis/rules/rules.js';
import { SparseGraph } from '../../src/graph/sparse-graph.js';
import { asDrawable, asGraph } from '../../src/policy/as-graph.js';
import { policyDot } from '../../src/policy/picture.js';
import { Policy } from '../../src/policy/policy.js';
import { StateList } from '../../src/policy/state-list.js';
import { DenseTable, SparseTable } from '../../src/policy/tables.js';
import { Random } from '../../src/probability/random.js';
import { viewingDot } from '../../src/render/svg.js';
import { textTree } from '../../src/render/text-tree.js';
import { Allowance } from '../../src/support/budget.js';
import { type Meter, UNMETERED } from '../../src/support/meter.js';
import { OutputBudget } from '../../src/support/output-budget.js';
import { firstMatch } from '../analysis/rules/read-back.js';

/** Random states whose values are the multiples of `spread` below 8 times that. */
function listedPolicy(spread: number, seed = 1) {
  const random = new Random(seed);
  const sizes = new Int32Array(5).fill(8 * spread);
  const planned = new StateList(sizes);
  while (planned.count < 300) planned.add(sizes.map(() => spread * random.below(8)));
  const states = Array.from({ length: planned.count }, (_, at) => planned.stateAt(at));
  const choices = Uint8Array.from(states, (s) => Math.floor((s[1] + s[3]) / spread / 3) % 3);
  const choice = new SparseTable(planned, choices);
  const values = [...new Array(8 * spread).keys()];
  const policy = new Policy({
    variables: [...'abcde'].map((name) => ({ name, values })),
    actions: ['p', 'q', 'r'],
    actionSets: [[0], [1], [2]],
    planned,
    stages: [{ choice, value: new SparseTable(planned, Float64Array.from(choices)) }],
    discount: 0.5,
    converged: true,
    errorBound: 0,
  });
  return { policy, planned, states, choice };
}

function workOf(task: (meter: Meter) => unknown) {
  const meter = new Allowance(UNMETERED);
  task(meter);
  return meter.work;
}

describe('a list of states', () => {
  test.each([1, 1000])('has a graph with its own entries, at a spread of %i', (spread) => {
    const { choice, planned, states } = listedPolicy(spread);
    const drawable = asDrawable(choice, planned);
    expect(drawable instanceof SparseGraph).toBe(spread > 1);
    for (const graph of [drawable, asGraph(choice, planned), asGraph(choice)]) {
      const found = states.map((state) => graph.leaves[~graph.pathOf(state).at(-1)!]);
      expect(found).toEqual([...choice.entries]);
    }
  });

  test.each<[string, (policy: Policy, meter: Meter) => unknown]>([
    ['a tree', (policy, meter) => textTree(policy, 40, meter)],
    ['DOT', (policy, meter) => policyDot(policy.data, { of: 'value' }, meter)],
    ['SVG', (policy, meter) => viewingDot(policy, {}, meter)],
  ])('takes the same work for %s, however wide its variables are', (_, show) => {
    const [narrower, wider] = [100, 2000].map((spread) =>
      workOf((meter) => show(listedPolicy(spread).policy, meter)),
    );
    expect(narrower).toBeGreaterThan(0);
    expect(wider).toBe(narrower);
  });

  test('shows only the values that are planned', () => {
    const tests = textTree(listedPolicy(1000).policy).lines.map((line) => /= (\S+)/.exec(line)![1]);
    expect(tests.filter((value) => !/^(0|\d000),?$/.test(value))).toEqual([]);
  });

  test('has whole and right rules, even if it is too wide for a diagram', () => {
    const { policy, states } = listedPolicy(4000);
    const table = rulesOf(policy, {}, UNMETERED);
    expect(table.isComplete).toBe(true);
    for (const state of states.map((indices) => policy.space.decode(indices)))
      expect(firstMatch(table, state)?.action).toBe(policy.action(state));
  });

  test('has deciding variables that suffice, and of which none can be left out', () => {
    const { policy, states, choice } = listedPolicy(1000);
    for (const state of states.slice(0, 5)) {
      const fixed = decidingVariables(policy, state, UNMETERED).map(({ variable }) =>
        'abcde'.indexOf(variable),
      );
      const decides = (variables: number[]) =>
        states
          .filter((other) => variables.every((variable) => other[variable] === state[variable]))
          .every((other) => choice.at(other) === choice.at(state));
      expect(decides(fixed)).toBe(true);
      for (const left of fixed) expect(decides(fixed.filter((one) => one !== left))).toBe(false);
    }
  });
});

test('a dense table with a simple policy takes less work than it has entries', () => {
  const sizes = Int32Array.of(100, 100, 100);
  const entries = new Uint8Array(1e6).map((_, at) => Number((at % 100) + at / 1e4 > 80));
  const table = new DenseTable(sizes, [2, 0, 1], entries);
  expect(workOf((meter) => asGraph(table, undefined, meter))).toBeLessThan(1e5);
  const graph = asGraph(table);
  const random = new Random(2);
  for (let sample = 0; sample < 500; sample++) {
    const state = sizes.map((size) => random.below(size));
    expect(graph.at(state)).toBe(table.at(state));
  }
});

describe('the budget for outputs', () => {
  const { policy, states } = listedPolicy(100);
  const tasks: [string, (meter: Meter) => unknown][] = [
    ['DOT', (meter) => policyDot(policy.data, {}, meter)],
    ['rules', (meter) => rulesOf(policy, {}, meter)],
    ['deciding variables', (meter) => decidingVariables(policy, states[0], meter)],
  ];

  test.each(tasks)('stops %s midway', (_, task) => {
    let looks = 0;
    const signal = {
      get aborted() {
        return ++looks > 2;
      },
    };
    const budget = new OutputBudget({ signal });
    expect([budget.attempt(task), budget.stoppedBy]).toEqual([undefined, 'interrupted']);
  });

  test('is not used up by what stopped planning', () => {
    const budget = new OutputBudget({ timeLimit: 1e-9, signal: { aborted: true } });
    expect(budget.attempt(tasks[0][1])).toContain('digraph');
  });
});
