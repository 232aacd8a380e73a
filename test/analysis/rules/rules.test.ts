import { expect, test } from 'vitest';
import { policyRules } from '../../../src/analysis/rules/rules.js';
import { FlatGraph } from '../../../src/graph/flat-graph.js';
import { OptionError, plan, QueryError } from '../../../src/index.js';
import { rulesToCsv } from '../../../src/render/rules-csv.js';
import { rulesToMarkdown } from '../../../src/render/rules-markdown.js';
import { modelOf } from '../../properties/guarantees.js';
import { upTo } from '../../support/combinations.js';
import { chores } from '../../support/families.js';
import { graphPolicy, KILN_STATES, sparsePolicy } from '../../support/sample-policies.js';
import { firstMatch } from './read-back.js';

/** A policy on booleans whose graph has these cells, the last node being the root. */
function switchboard(count: number, cells: number[]) {
  const sizes = new Int32Array(count).fill(2);
  const choice = new FlatGraph(
    sizes,
    Int32Array.from(cells),
    Float64Array.of(0, 1),
    cells.length - 3,
  );
  return graphPolicy({
    variables: upTo(count).map((at) => ({ name: `x${at}`, values: [false, true] })),
    actions: ['no', 'yes'],
    actionSets: [[0], [1]],
    stages: [{ value: choice, choice }],
  });
}

test('a tie saves a rule', () => {
  // Venting is optimal wherever waiting is.
  const table = policyRules(graphPolicy());
  expect(table.rules.map(({ action }) => action).sort()).toEqual(['fire', 'vent', undefined]);
  expect(table.variables.map(({ name }) => name)).toEqual(['heat', 'open']);
});

test('unplanned states save conditions, and the notes say so', () => {
  const { rules, notes } = policyRules(sparsePolicy());
  expect(rules.map(({ conditions }) => conditions.length)).toEqual([1, 1, 0]);
  expect(notes).toEqual([expect.stringMatching(/^Not converged/), expect.stringMatching(/reach/)]);
});

test('ties that are too many to list are used as well', () => {
  const { file, allBut } = chores(40);
  const { policy } = plan(modelOf(file), { engine: 'diagram' });
  expect(policy.stage().ties).toBeDefined();
  const table = policyRules(policy);
  expect(table.rules).toHaveLength(40);
  for (const open of [[], [3, 7, 16], ...upTo(40).map((at) => [at + 1])]) {
    expect(policy.actions(allBut(open))).toContain(firstMatch(table, allBut(open))!.action);
  }
});

test('it keeps the order of the graph, without which pairs of variables blow up', () => {
  // Yes if x[i] and x[30 + i], for any i.
  const cells = upTo(30).flatMap((i) => {
    const rest = i === 0 ? ~0 : 6 * i - 3;
    return [30 + i, rest, ~1, i, rest, 6 * i];
  });
  const { rules } = policyRules(switchboard(60, cells));
  expect(rules.map(({ conditions }) => conditions.length)).toEqual([...Array(30).fill(2), 0]);
});

test('one state in 2^1100 gets its rule', () => {
  const cells = upTo(1100).flatMap((i) => [i, ~0, i === 0 ? ~1 : 3 * i - 3]);
  const { rules } = policyRules(switchboard(1100, cells));
  expect(rules.map(({ conditions, action }) => [conditions.length, action])).toEqual([
    [1100, 'yes'],
    [0, 'no'],
  ]);
});

test('a policy with 2^39 rules is cut short, and what is listed is right', () => {
  // The parity of all variables.
  const cells = upTo(40).flatMap((i) => {
    const [even, odd] = i === 0 ? [~0, ~1] : [6 * i - 6, 6 * i - 3];
    return [i, even, odd, i, odd, even];
  });
  const policy = switchboard(40, cells.slice(0, -3));
  const table = policyRules(policy, { maxRules: 20 });
  expect([table.isComplete, table.rules.length]).toEqual([false, 20]);
  for (const { conditions, action } of table.rules) {
    const state = Object.fromEntries(conditions.map((c) => [c.variable, c.values[0]]));
    expect(action).toBe(policy.action(state));
  }
  for (const write of [rulesToMarkdown, rulesToCsv]) {
    expect(write(table).trimEnd().split('\n').at(-1)).toMatch(/otherwise.*unknown.*cut short/);
  }
});

test('maxRules keeps the start of the list', () => {
  const { rules } = policyRules(graphPolicy());
  expect(policyRules(graphPolicy(), { maxRules: 3 }).isComplete).toBe(true);
  const cut = policyRules(graphPolicy(), { maxRules: 2 });
  expect(cut).toMatchObject({ rules: rules.slice(0, 2), isComplete: false });
  expect(KILN_STATES.some((state) => !firstMatch(cut, state))).toBe(true);
});

test('a policy without a planned state has no rules', () => {
  const planned = FlatGraph.constant(Int32Array.of(5, 2, 3), 0);
  const table = policyRules(graphPolicy({ planned, converged: false }));
  expect(table).toMatchObject({ rules: [], isComplete: false });
});

test('steps left are a column of their own, even beside a variable of that name', () => {
  const { stages, variables } = graphPolicy().data;
  const [fire, vent] = [0, 3].map((set) => {
    const choice = FlatGraph.constant(Int32Array.of(5, 2, 3), set);
    return { ...stages[0], choice };
  });
  const policy = graphPolicy({
    variables: [{ ...variables[0], name: 'steps left' }, ...variables.slice(1)],
    horizon: 9,
    stages: [fire, fire, vent],
  });
  const { rules } = policyRules(policy, { stepsLeft: 'all' });
  const text = rules[0].action === 'fire' ? '≤ 2' : '≥ 3';
  expect(rules).toMatchObject([{ conditions: [{ variable: 'steps left*', text }] }, {}]);
  expect(policyRules(policy)).toMatchObject({
    rules: [{ action: 'vent' }],
    notes: ['The rules hold only with 9 steps left.'],
  });
});

test('bad options are refused', () => {
  const policy = graphPolicy({ horizon: 3 });
  expect(() => policyRules(policy, { stepsLeft: 4 })).toThrow(QueryError);
  expect(() => policyRules(policy, { stepsLeft: 'any' as never })).toThrow(OptionError);
  expect(() => policyRules(policy, { maxRules: 0 })).toThrow(OptionError);
  expect(() => policyRules(policy, { maxRule: 1 } as never)).toThrow(/maxRules/);
});
