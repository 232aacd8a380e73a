import { expect, test } from 'vitest';
import { chartToSvg } from '../../../src/render/chart/chart-svg.js';

const NAME = '<b>&"\u001b';
const x = { label: NAME, values: [NAME] };

test.each([
  ['no number', []],
  ['one number', [3]],
  ['the largest numbers', [-1e308, 0, 1e308]],
  ['numbers that hardly differ', Array.from({ length: 12 }, (_, at) => 1 + at * 1e-12)],
])('%s can be drawn, and names stay text', async (_, numbers: number[]) => {
  const axis = { label: NAME, values: [...numbers.keys(), numbers.length] };
  const cells = [...numbers.map((value) => ({ value })), { value: NAME }];
  const series = [{ label: NAME, heights: [...numbers, undefined] }];
  const common = { title: NAME, notes: [NAME], x: axis };
  for (const svg of [
    await chartToSvg({ kind: 'heat-map', ...common, y: x, rows: [cells], scaleLabel: NAME }),
    await chartToSvg({ kind: 'line', ...common, y: { label: NAME }, series }),
  ]) {
    expect(svg).toContain('>&lt;b&gt;&amp;"\\u001b<');
    expect(svg).not.toMatch(/<b>|NaN|undefined|Infinity|[^\P{Cc}\n]/u);
  }
});
