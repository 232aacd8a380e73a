import { expect, test, vi } from 'vitest';
import { FlatGraph } from '../../src/graph/flat-graph.js';
import { toSvg } from '../../src/render/svg.js';
import { fanPolicy, graphPolicy } from '../support/sample-policies.js';

const count = (svg: string, kind: string) => svg.split(`class="${kind}"`).length - 1;

test('a small policy is drawn whole', async () => {
  const onCut = vi.fn();
  const svg = await toSvg(graphPolicy(), { onCut });
  expect([count(svg, 'node'), count(svg, 'edge')]).toEqual([7, 7]);
  expect(svg).toContain('>wait, vent</text>');
  expect(onCut).not.toHaveBeenCalled();
});

test('names stay text', async () => {
  const svg = await toSvg(fanPolicy('<script>&x;', ['\x1b[2J', 'b'], ['</svg>', '\\N\\']));
  expect(svg).toContain('>\\N\\</text>');
  expect(svg).toContain('>&lt;script&gt;&amp;x;</text>');
  expect(svg).toContain('\\u001b[2J</text>');
  expect(svg.match(/<\/svg>/g)).toHaveLength(1);
});

test('too many nodes are cut, in the picture and to the caller', async () => {
  const onCut = vi.fn();
  const values = Array.from({ length: 50_000 }, (_, at) => at);
  const svg = await toSvg(fanPolicy('x', values, ['a']), { of: 'value', onCut });
  expect(onCut).toHaveBeenCalledExactlyOnceWith(100, 50_001);
  expect(svg).toContain('the top 100 of 50001 nodes');
});

test('few nodes with too many edges are cut too', async () => {
  // Three rows of 60 nodes, each joined to the whole row below.
  const row = [...Array(60).keys()];
  const cells = [2, 1, 0].flatMap((variable, level) =>
    (variable === 0 ? [0] : row).flatMap((shift) => [
      variable,
      ...row
        .map((at) => (at + shift) % 60)
        .map((at) => (level === 0 ? ~at : 61 * (60 * (level - 1) + at))),
    ]),
  );
  const graph = new FlatGraph(
    Int32Array.of(60, 60, 60),
    Int32Array.from(cells),
    Float64Array.from(row),
    61 * 120,
  );
  const variables = ['a', 'b', 'c'].map((name) => ({ name, values: row }));
  const svg = await toSvg(graphPolicy({ variables, stages: [{ value: graph, choice: graph }] }), {
    of: 'value',
  });
  expect(svg).toContain('of 181 nodes');
  expect(count(svg, 'edge')).toBeLessThanOrEqual(400);
});
