import { expect, test } from 'vitest';
import { FlatGraph } from '../../src/graph/flat-graph.js';
import { textTree } from '../../src/render/text-tree.js';
import { fanPolicy, graphPolicy } from '../support/sample-policies.js';

test('shows each test and its actions', () => {
  expect(textTree(graphPolicy())).toEqual({
    isCut: false,
    lines: [
      '├─ heat = -1..1',
      '│  ├─ open = false → fire',
      '│  └─ open = true → wait, vent',
      '├─ heat = 2',
      '│  ├─ load = none → wait, vent',
      '│  └─ load = clay, émail → vent',
      '└─ heat = 3 → (terminal)',
    ],
  });
});

test('a cut keeps the top', () => {
  expect(textTree(graphPolicy(), 4)).toEqual({
    isCut: true,
    lines: ['├─ heat = -1..1 …', '├─ heat = 2 …', '└─ heat = 3 → (terminal)'],
  });
});

test('a root with too many branches counts the rest', () => {
  const { lines, isCut } = textTree(fanPolicy('x', [...'abcde'], [...'vwxyz']), 2);
  expect([lines.length, lines[2], isCut]).toEqual([3, '… and 3 more', true]);
});

test('a policy with one answer is one line', () => {
  const constant = FlatGraph.constant(Int32Array.of(5, 2, 3), 0);
  const policy = graphPolicy({ stages: [{ value: constant, choice: constant }] });
  expect(textTree(policy).lines).toEqual(['always → fire']);
});
