import { describe, expect, it } from 'vitest';
import { Diagrams } from '../../src/graph/diagrams.js';
import { LEAF } from '../../src/graph/function-graphs.js';
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { combinations, upTo } from '../support/combinations.js';
import { fromValues, scenes, tableOf, type Term, truthTable } from './terms.js';

const RUNS = 100;

/** A reduced diagram has one node for each function that fixing the top variables can leave. */
function leastSize(sizes: number[], order: number[], f: Term) {
  const values = combinations(order.map((variable) => upTo(sizes[variable]))).map((byLevel) =>
    f.at(sizes.map((_, variable) => byLevel[order.indexOf(variable)])),
  );
  const functions = new Set<string>();
  const visit = (table: number[], level: number) => {
    if (level === order.length) return void functions.add(String(table));
    const arity = sizes[order[level]];
    const length = table.length / arity;
    const parts = upTo(arity).map((index) => table.slice(index * length, (index + 1) * length));
    if (new Set(parts.map(String)).size > 1) functions.add(String(table));
    for (const part of parts) visit(part, level + 1);
  };
  visit(values, 0);
  return functions.size;
}

/** What a new store has room for. */
const FIRST_CELLS = 2 ** 14;

function fillStore(diagrams: Diagrams, cells: number) {
  for (let n = 0; diagrams.cellsInUse < cells; n++) diagrams.constant(cells + n / 8);
}

describe('diagrams', NO_TIME_LIMIT, () => {
  it('are the same node exactly when they are the same function', () => {
    checkProperty(RUNS, scenes(), ({ sizes, order, otherOrder, f, g }) => {
      const diagrams = new Diagrams(Int32Array.from(sizes), order);
      const others = new Diagrams(Int32Array.from(sizes), otherOrder);
      const node = f.build(diagrams);
      expect(fromValues(diagrams, f)).toBe(node);
      expect(diagrams.thaw(others.freeze(f.build(others)))).toBe(node);
      expect(g.build(diagrams) === node).toBe(
        String(truthTable(sizes, g)) === String(truthTable(sizes, f)),
      );
    });
  });

  it('test variables in their order, and only where the children differ', () => {
    checkProperty(RUNS, scenes(), ({ sizes, order, f }) => {
      const diagrams = new Diagrams(Int32Array.from(sizes), order);
      const isSound = (node: number, levelAbove: number): boolean => {
        const variable = diagrams.variableOf(node);
        if (variable === LEAF) return true;
        const level = order.indexOf(variable);
        const children = new Set(upTo(sizes[variable]).map((i) => diagrams.childOf(node, i)));
        return (
          level > levelAbove && children.size > 1 && [...children].every((c) => isSound(c, level))
        );
      };
      expect(isSound(f.build(diagrams), -1)).toBe(true);
    });
  });

  it('have the least size that their order allows', () => {
    checkProperty(RUNS, scenes(), ({ sizes, order, f }) => {
      const diagrams = new Diagrams(Int32Array.from(sizes), order);
      expect(diagrams.size(f.build(diagrams))).toBe(leastSize(sizes, order, f));
    });
  });

  it('take the minimum as truth tables do', () => {
    checkProperty(RUNS, scenes(), ({ sizes, order, f, g }) => {
      const diagrams = new Diagrams(Int32Array.from(sizes), order);
      expect(tableOf(diagrams, diagrams.min(f.build(diagrams), g.build(diagrams)))).toEqual(
        truthTable(sizes, { at: (x) => Math.min(f.at(x), g.at(x)) }),
      );
    });
  });

  it('stay right and canonical when the store grows in the middle of an operation', () => {
    checkProperty(RUNS, scenes('mix'), ({ sizes, order, f, g }) => {
      const diagrams = new Diagrams(Int32Array.from(sizes), order);
      const before = g.build(diagrams);
      fillStore(diagrams, FIRST_CELLS - 40);
      const node = f.build(diagrams);
      expect(tableOf(diagrams, node)).toEqual(truthTable(sizes, f));
      expect([fromValues(diagrams, f), fromValues(diagrams, g)]).toEqual([node, before]);
    });
  });
});

describe('collecting garbage', NO_TIME_LIMIT, () => {
  it.each([0, 2])('keeps the roots, and keeps them canonical, over %d growths', (growths) => {
    checkProperty(RUNS / 2, scenes(), ({ sizes, order, f, g, h }) => {
      const diagrams = new Diagrams(Int32Array.from(sizes), order);
      let mostCells = 0;
      const terms = [f, g, f];
      let roots: number[] = [];
      for (const term of terms) {
        h.build(diagrams);
        if (roots.length < growths) fillStore(diagrams, FIRST_CELLS * (roots.length + 1) + 1);
        mostCells = Math.max(mostCells, diagrams.cellsInUse);
        roots = diagrams.collect([...roots, term.build(diagrams)]);
      }
      expect(mostCells).toBeGreaterThan(growths * FIRST_CELLS);
      expect(roots.map((root) => tableOf(diagrams, root))).toEqual(
        terms.map((term) => truthTable(sizes, term)),
      );
      expect(terms.map((term) => term.build(diagrams))).toEqual(roots);
      expect(tableOf(diagrams, h.build(diagrams))).toEqual(truthTable(sizes, h));
    });
  });

  it('leaves pinned diagrams where they are, and frees all else', () => {
    checkProperty(RUNS, scenes(), ({ sizes, order, f, g }) => {
      const diagrams = new Diagrams(Int32Array.from(sizes), order);
      const pinned = f.build(diagrams);
      diagrams.pin();
      const pinnedEnd = diagrams.cellsInUse;
      diagrams.add(pinned, g.build(diagrams));
      diagrams.collect([]);
      expect(diagrams.cellsInUse).toBe(pinnedEnd);
      expect(tableOf(diagrams, pinned)).toEqual(truthTable(sizes, f));
      expect(fromValues(diagrams, f)).toBe(pinned);
    });
  });
});
