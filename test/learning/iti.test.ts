import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { IMDDI, ITI, type InductionOptions, type LearnedGraph } from '../../src/learning/iti.js';
import { QueryError } from '../../src/support/errors.js';
import { Random } from '../../src/probability/random.js';
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';

const NAMES = ['a', 'b', 'c', 'd'];
type Example = [Record<string, number>, number];

/** An outcome that depends on some attributes, with noise; a few values are missing. */
const exampleLists = fc
  .record({
    seed: fc.nat(),
    count: fc.integer({ min: 1, max: 400 }),
    noise: fc.constantFrom(0, 0.1, 0.5),
  })
  .map(({ seed, count, noise }) => {
    const random = new Random(seed);
    const table = Array.from({ length: 8 }, () => random.below(3));
    return Array.from({ length: count }, (): Example => {
      const [a, b, c, d] = [2, 3, 5, 2].map((size) => random.below(size));
      const outcome = random.fraction() < noise ? random.below(3) : table[a ? b : 3 + c];
      return [random.fraction() < 0.03 ? { b, c, d } : { a, b, c, d }, outcome];
    });
  });

/** Plain data that does not depend on the order in which values appeared. */
function describeGraph(graph?: LearnedGraph): unknown {
  if (!graph) return undefined;
  const sorted = <T>(map: ReadonlyMap<unknown, T>) =>
    [...map].sort(([x], [y]) => Number(x) - Number(y));
  if ('attribute' in graph)
    return [graph.attribute, sorted(graph.branches).map(([v, g]) => [v, describeGraph(g)])];
  return [
    graph.count,
    graph.probabilities ? sorted(graph.probabilities) : Math.round(graph.mean! * 1e6 + 0.123),
  ];
}

function learned(
  Learner: typeof ITI,
  examples: Example[],
  options: InductionOptions = {},
  every = Infinity,
) {
  const learner = new Learner(NAMES, options);
  examples.forEach(([example, outcome], at) => {
    learner.add(example, outcome);
    if (at % every === every - 1) learner.update();
  });
  return learner;
}

function grid(outcomeOf: (a: number, b: number, c: number) => number, repeats: number): Example[] {
  return Array.from({ length: 18 * repeats }, (_, at) => {
    const [a, b, c] = [at % 2, (at >> 1) % 3, Math.floor(at / 6) % 3];
    return [{ a, b, c, d: 0 }, outcomeOf(a, b, c)];
  });
}

describe.each(['g', 'chi-squared', 'least-squares'] as const)(
  'ITI with the %s test',
  NO_TIME_LIMIT,
  (test) => {
    it('gives the batch tree, in whatever order the examples came', () => {
      const cases = exampleLists.chain((examples) =>
        fc.tuple(
          fc.constant(examples),
          fc.shuffledSubarray(examples, { minLength: examples.length }),
          fc.constantFrom(1, 7),
        ),
      );
      let transpositions = 0;
      checkProperty(40, cases, ([examples, shuffled, every]) => {
        const batch = learned(ITI, examples, { test });
        const incremental = learned(ITI, shuffled, { test }, every);
        expect(describeGraph(incremental.graph())).toEqual(describeGraph(batch.graph()));
        expect(batch.tree.effort.transpositions).toBe(0);
        transpositions += incremental.tree.effort.transpositions;
      });
      expect(transpositions).toBeGreaterThan(20);
    });

    it('puts in each leaf just the examples that lead to it', () => {
      checkProperty(30, exampleLists, (all) => {
        const examples = all.filter(([example]) => 'a' in example);
        const iti = learned(ITI, examples, { test }, 5);
        for (const [example] of examples.slice(0, 20)) {
          const leaf = iti.predict(example)!;
          const outcomes = examples
            .filter(([other]) => iti.predict(other) === leaf)
            .map(([, outcome]) => outcome);
          const mean =
            leaf.mean ?? [...leaf.probabilities!].reduce((sum, [o, p]) => sum + Number(o) * p, 0);
          expect(leaf.count).toBe(outcomes.length);
          expect(mean).toBeCloseTo(
            outcomes.reduce((sum, outcome) => sum + outcome) / outcomes.length,
            10,
          );
        }
      });
    });
  },
);

describe('ITI', () => {
  // Of 50 examples on each side, k against 50 − k: G = 4 (k ln(k/25) + (50 − k) ln((50 − k)/25)) and
  // χ² = 4 (k − 25)² / 25. At k = 30 they are 4.03 and 4.00, on either side of the 4.018 of p = 0.045.
  it.each([
    ['g', true],
    ['chi-squared', false],
  ] as const)('splits at the threshold of the %s test', (test, splits) => {
    const iti = new ITI(['side'], { test, significance: 0.045 });
    for (let at = 0; at < 100; at++) iti.add({ side: at < 50 }, at % 50 < (at < 50 ? 30 : 20));
    expect('attribute' in iti.graph()!).toBe(splits);
  });

  it('installs a better test by transposing, without sorting examples again', () => {
    const iti = learned(
      ITI,
      grid((a, b) => (b === 0 ? 10 * a : 10 * a + 1), 1),
      { test: 'least-squares' },
    );
    for (const [example, outcome] of grid((a, b) => (b === 0 ? 10 * a : 10 * a + 1), 3))
      iti.add(example, outcome);
    expect(iti.graph()).toMatchObject({ attribute: 'a' });
    const { examplesMoved } = iti.tree.effort;
    for (const [example, outcome] of grid((a, b) => (b === 0 ? 1000 : 0) + 10 * a, 8))
      iti.add(example, outcome);
    expect(iti.graph()).toMatchObject({ attribute: 'b' });
    expect(iti.tree.effort.transpositions).toBeGreaterThan(0);
    expect(iti.tree.effort.examplesMoved).toBe(examplesMoved);
  });

  it('takes a value and a class that appear late', () => {
    const iti = new ITI(['colour']);
    for (let at = 0; at < 40; at++)
      iti.add({ colour: at % 2 ? 'red' : 'green' }, at % 2 ? 'stop' : 'go');
    expect(iti.predict({ colour: 'amber' })).toBeUndefined();
    for (let at = 0; at < 20; at++) iti.add({ colour: 'amber' }, 'wait');
    expect(iti.predict({ colour: 'amber' })).toEqual({
      count: 20,
      probabilities: new Map([['wait', 1]]),
    });
    expect(iti.predict({ colour: 'red' })).toEqual({
      count: 20,
      probabilities: new Map([['stop', 1]]),
    });
  });

  it('tells small differences between large outcomes', () => {
    const iti = learned(
      ITI,
      grid((a) => 1e9 + a / 8, 2),
      { test: 'least-squares' },
    );
    expect(iti.predict({ a: 1 })).toEqual({ count: 18, mean: 1e9 + 0.125 });
  });

  it('refuses an outcome that is no number, and stays as it was', () => {
    const iti = learned(
      ITI,
      grid((a) => a, 2),
      { test: 'least-squares' },
    );
    const before = describeGraph(iti.graph());
    expect(() => iti.add({ a: 7 }, NaN)).toThrow(QueryError);
    expect(describeGraph(iti.graph())).toEqual(before);
  });
});

describe('IMDDI', NO_TIME_LIMIT, () => {
  it('tests the attributes in one order, and has no two nodes alike', () => {
    checkProperty(60, exampleLists, (examples) => {
      const imddi = learned(IMDDI, examples, {}, 9) as IMDDI;
      const nodes = new Set([imddi.graph()!]);
      const signatures = new Set<string>();
      for (const node of nodes) {
        if (!('attribute' in node)) continue;
        for (const child of node.branches.values()) {
          nodes.add(child);
          if ('attribute' in child) {
            expect(imddi.order.indexOf(child.attribute)).toBeGreaterThan(
              imddi.order.indexOf(node.attribute),
            );
          }
        }
        const signature =
          node.attribute +
          [...node.branches].map(([v, child]) => `${v}:${[...nodes].indexOf(child)}`);
        expect(signatures.has(signature)).toBe(false);
        signatures.add(signature);
      }
    });
  });

  it('merges leaves that are alike, and pools their examples', () => {
    const random = new Random(5);
    const examples = grid(
      (a, b) => Number(random.fraction() < (a === 1 && b > 0 ? 0.9 : 0.2)),
      100,
    );
    const imddi = learned(IMDDI, examples);
    const [low, high] = [
      imddi.predict({ a: 0, b: 2, c: 0 })!,
      imddi.predict({ a: 1, b: 2, c: 0 })!,
    ];
    expect(imddi.predict({ a: 1, b: 0, c: 0 })).toBe(low);
    expect(imddi.predict({ a: 1, b: 1, c: 0 })).toBe(high);
    expect([low.count, high.count]).toEqual([1200, 600]);
    expect(high.probabilities!.get(1)).toBeCloseTo(0.9, 1);
  });
});
