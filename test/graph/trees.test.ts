import { describe, expect, it } from 'vitest';
import { LEAF } from '../../src/graph/function-graphs.js';
import { type Tree, Trees } from '../../src/graph/trees.js';
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { pathsOf, scenes } from './terms.js';

const RUNS = 150;

const subtrees = (tree: Tree): Tree[] => [tree, ...tree.children.flatMap(subtrees)];
const written = ({ variable, value, children }: Tree): string =>
  variable === LEAF ? String(value) : `x${variable}(${children.map(written).join()})`;

describe('trees', NO_TIME_LIMIT, () => {
  it('never test a variable twice on a path', () => {
    checkProperty(RUNS, scenes(), ({ sizes, f }) => {
      const trees = new Trees(Int32Array.from(sizes));
      const repeating = [...pathsOf(trees, f.build(trees))].filter(
        ({ tests }) => new Map(tests).size < tests.length,
      );
      expect(repeating).toEqual([]);
    });
  });

  it('have no node whose children agree', () => {
    checkProperty(RUNS, scenes(), ({ sizes, f }) => {
      const needless = subtrees(f.build(new Trees(Int32Array.from(sizes)))).filter(
        ({ children }) => new Set(children.map(written)).size === 1,
      );
      expect(needless).toEqual([]);
    });
  });

  it('count a subtree each time that it occurs', () => {
    checkProperty(RUNS, scenes(), ({ sizes, f }) => {
      const trees = new Trees(Int32Array.from(sizes));
      const tree = f.build(trees);
      expect(tree.size).toBe(subtrees(tree).length);
    });
  });

  it('let each branch keep its own order of tests', () => {
    const trees = new Trees(Int32Array.of(2, 2, 2));
    const [a, b, c] = [1, 2, 3].map((value) => trees.constant(value));
    const tree = trees.branch(0, [
      trees.branch(1, [a, trees.branch(2, [b, c])]),
      trees.branch(2, [a, trees.branch(1, [b, c])]),
    ]);
    expect(written(trees.add(tree, tree))).toBe('x0(x1(2,x2(4,6)),x2(2,x1(4,6)))');
  });
});
