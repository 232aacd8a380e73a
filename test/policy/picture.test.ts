import { expect, test } from 'vitest';
import { FlatGraph } from '../../src/graph/flat-graph.js';
import { OptionError } from '../../src/support/errors.js';
import { readDot } from '../support/graphviz.js';
import {
  densePolicy,
  fanPolicy,
  graphPolicy,
  KILN_STATES,
  sparsePolicy,
} from '../support/sample-policies.js';

test.each([
  ['graph', graphPolicy(), undefined],
  ['dense', densePolicy(), undefined],
  ['dense', densePolicy(), 1],
  ['sparse', sparsePolicy(), undefined],
])('pictures of a %s policy lead each state to its answer (%#)', (_, policy, stepsLeft) => {
  const choices = readDot(policy.toDot({ stepsLeft }));
  const values = readDot(policy.toDot({ of: 'value', stepsLeft }));
  for (const state of KILN_STATES.filter((state) => policy.covers(state))) {
    expect(choices.follow(state)).toBe(policy.actions(state, stepsLeft).join(', ') || '(terminal)');
    const value = policy.value(state, stepsLeft);
    expect(Math.abs(Number(values.follow(state)) - value)).toBeLessThanOrEqual(
      Math.abs(value) * 1e-5,
    );
  }
});

test('parallel edges merge, and each set of actions has one leaf in its own colour', () => {
  const { edges, leaves, caption } = readDot(graphPolicy().toDot());
  const labels = ['-1..1', '2', '3', 'clay, émail', 'false', 'none', 'true'];
  expect(edges.map(({ text }) => text).sort()).toEqual(labels);
  expect(leaves.map(({ text }) => text).sort()).toEqual([
    '(terminal)',
    'fire',
    'vent',
    'wait, vent',
  ]);
  expect(new Set(leaves.map(({ fill }) => fill)).size).toBe(4);
  expect(caption).toBe('');
});

test('colours stay distinct past the palette', () => {
  const actions = Array.from({ length: 60 }, (_, at) => `a${at}`);
  const { leaves } = readDot(fanPolicy('x', actions, actions).toDot());
  expect(new Set(leaves.map(({ fill }) => fill)).size).toBe(60);
});

test('the caption gives every reservation', () => {
  expect(readDot(sparsePolicy().toDot()).caption).toMatch(/Not converged.*reachable/);
  expect(readDot(densePolicy().toDot()).caption).toMatch(/6 steps left/);
  expect(readDot(densePolicy().toDot({ stepsLeft: 1 })).caption).toMatch(/1 step left/);
  const unfinished = graphPolicy({ horizon: 9, converged: false });
  expect(readDot(unfinished.toDot()).caption).toMatch(/1 step left/);
});

test('a cut picture is right as far as it goes', () => {
  const { caption, follow } = readDot(graphPolicy().toDot({ maxNodes: 5 }));
  expect(caption).toMatch(/top 5 of 7 nodes/);
  expect(follow({ heat: 0, open: false })).toBe('fire');
  expect(follow({ heat: 0, open: true })).toBe('...');
});

test('a label of any length is complete', () => {
  const values = Array.from({ length: 8000 }, (_, at) => at);
  const { follow } = readDot(fanPolicy('x', values, ['even', 'odd']).toDot());
  expect([0, 4001, 7998, 7999].map((x) => follow({ x }))).toEqual(['even', 'odd', 'even', 'odd']);
});

test.each(['say "hi"', 'back\\', '\\N\\G\\l', '<b>&amp;</b>', '"]; a -> b [x="', '__proto__'])(
  'the name %s stays text',
  (name) => {
    const { nodes, edges } = readDot(fanPolicy(name, [name, 'z'], [name, 'z']).toDot());
    expect(nodes.map(({ text }) => text)).toEqual([name, name, 'z']);
    expect(edges.map(({ text }) => text)).toEqual([name, 'z']);
  },
);

test('bad options are refused', () => {
  expect(() => graphPolicy().toDot({ of: 'values' as 'value' })).toThrow(OptionError);
  expect(() => graphPolicy().toDot({ maxNodes: 0 })).toThrow(OptionError);
});

test('a policy for no state shows no action', () => {
  const planned = FlatGraph.constant(Int32Array.of(5, 2, 3), 0);
  const stages = [{ value: planned, choice: planned }];
  const { nodes } = readDot(graphPolicy({ planned, stages, converged: false }).toDot());
  expect(nodes.map(({ text }) => text)).toEqual(['(no state was planned)']);
});
