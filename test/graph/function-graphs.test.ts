import { describe, expect, it } from 'vitest';
import { Diagrams } from '../../src/graph/diagrams.js';
import type { FunctionGraphs } from '../../src/graph/function-graphs.js';
import { Trees } from '../../src/graph/trees.js';
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { assignments, type Operation, pathsOf, scenes, tableOf, truthTable } from './terms.js';

type Family = (sizes: number[], order: number[]) => FunctionGraphs<unknown>;

const FAMILIES: Record<string, Family> = {
  diagrams: (sizes, order) => new Diagrams(Int32Array.from(sizes), order),
  trees: (sizes) => new Trees(Int32Array.from(sizes)),
};
const OPERATIONS: Operation[] = [
  'branch',
  'apply',
  'map',
  'mix',
  'add',
  'max',
  'restrict',
  'sumOut',
];
const RUNS = 60;

describe.each(Object.entries(FAMILIES))('%s', NO_TIME_LIMIT, (_, family) => {
  it.each([0, 1, -2.5, 5e-324, Infinity, -Infinity, NaN])('hold the constant %d', (value) => {
    const graphs = family([2], [0]);
    expect(tableOf(graphs, graphs.constant(value))).toEqual([value, value]);
    expect(graphs.size(graphs.constant(value))).toBe(1);
  });

  it('have one zero and one NaN', () => {
    const graphs = family([2], [0]);
    const sizeOf = (a: number, b: number) =>
      graphs.size(graphs.branch(0, [graphs.constant(a), graphs.constant(b)]));
    const otherNaN = new Float64Array(Int32Array.of(-1, -1).buffer)[0];
    expect([sizeOf(0, -0), sizeOf(NaN, otherNaN), sizeOf(0, NaN)]).toEqual([1, 1, 3]);
  });

  it.each(OPERATIONS)('%s as truth tables do', (operation) => {
    checkProperty(RUNS, scenes(operation), ({ sizes, order, f, g }) => {
      const graphs = family(sizes, order);
      // Earlier work is in the cache, and must neither mislead nor be disturbed.
      const earlier = g.build(graphs);
      expect(tableOf(graphs, f.build(graphs))).toEqual(truthTable(sizes, f));
      expect(tableOf(graphs, earlier)).toEqual(truthTable(sizes, g));
    });
  });

  it('mix in nothing of a function whose weight is zero, even if it is not finite', () => {
    checkProperty(RUNS, scenes(), ({ sizes, order, f, g, h }) => {
      const graphs = family(sizes, order);
      const weight = graphs.map(f.build(graphs), (value) => Number(value > 0));
      const first = graphs.apply((w, value) => (w ? value : NaN), weight, g.build(graphs));
      const second = graphs.apply((w, value) => (w ? Infinity : value), weight, h.build(graphs));
      expect(tableOf(graphs, graphs.mix(weight, first, second))).toEqual(
        truthTable(sizes, { at: (x) => (f.at(x) > 0 ? g : h).at(x) }),
      );
    });
  });

  it('list paths that put each assignment at one leaf, with its value', () => {
    checkProperty(RUNS, scenes(), ({ sizes, order, f }) => {
      const graphs = family(sizes, order);
      const paths = [...pathsOf(graphs, f.build(graphs))];
      const valuesReached = assignments(sizes).map((x) =>
        paths
          .filter(({ tests }) => tests.every(([variable, index]) => x[variable] === index))
          .map(({ value }) => value),
      );
      expect(valuesReached).toEqual(truthTable(sizes, f).map((value) => [value]));
    });
  });

  it('find an assignment for each value that is taken, and for no other', () => {
    checkProperty(RUNS, scenes(), ({ sizes, order, f }) => {
      const graphs = family(sizes, order);
      const graph = f.build(graphs);
      const taken = new Set(truthTable(sizes, f));
      for (const wanted of taken) {
        const found = graphs.find(graph, (value) => value === wanted)!;
        expect(f.at([...found]) + 0).toBe(wanted);
      }
      expect(graphs.find(graph, (value) => !taken.has(value))).toBeUndefined();
    });
  });

  it('freeze to the same function, with one leaf for each value', () => {
    checkProperty(RUNS, scenes(), ({ sizes, order, f, g }) => {
      const graphs = family(sizes, order);
      for (const term of [f, g, f]) {
        const flat = graphs.freeze(term.build(graphs));
        const expected = truthTable(sizes, term);
        expect(assignments(sizes).map((x) => flat.at(x))).toEqual(expected);
        expect(flat.leaves.toSorted()).toEqual(Float64Array.from(new Set(expected)).sort());
      }
    });
  });

  it.each(Object.entries(FAMILIES))('thaw what %s froze in another order', (_, source) => {
    checkProperty(RUNS, scenes(), ({ sizes, order, otherOrder, f }) => {
      const from = source(sizes, otherOrder);
      const graphs = family(sizes, order);
      const thawed = graphs.thaw(from.freeze(f.build(from)));
      expect(tableOf(graphs, thawed)).toEqual(truthTable(sizes, f));
    });
  });
});
