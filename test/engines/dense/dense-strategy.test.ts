import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { UNMETERED } from '../../../src/support/meter.js';
import { ActionSets } from '../../../src/engines/action-sets.js';
import { MemoryLayout } from '../../../src/engines/dense/memory-layout.js';
import { DenseStrategy } from '../../../src/engines/dense/dense-strategy.js';
import { simdProcessor } from '../../../src/engines/dense/kernels.js';
import { problemOf } from '../../../src/problem/problem.js';
import { Reachability } from '../../../src/engines/reachability/reachability.js';
import { epsilonOf, modelOf } from '../../properties/guarantees.js';
import { checkProperty, NO_TIME_LIMIT } from '../../support/check-property.js';
import { lamps } from '../../support/families.js';
import { randomModels } from '../../support/generator/random-models.js';
import type { ModelFile } from '../../support/model-file.js';
import { Oracle } from '../../support/oracle/oracle.js';

// Small blocks give small models the outer loops that only large ones would have.
const cases = fc.tuple(randomModels({ horizon: true }), fc.constantFrom(2, 8, 64, 4096));

function solve(file: ModelFile, blockCells: number) {
  const problem = problemOf(modelOf(file));
  const sets = new ActionSets(problem.actions.length);
  const planned = new Reachability(problem, false, sets, UNMETERED).reach().set;
  const memoryLayout = MemoryLayout.of(problem, blockCells)!;
  const strategy = new DenseStrategy(problem, memoryLayout, planned, sets, UNMETERED);
  let value = strategy.zero();
  for (let step = 0; step < problem.horizon!; step++) {
    strategy.regress(value);
    strategy.add();
    value = strategy.maximise();
  }
  const { choice } = strategy.argmax(undefined, epsilonOf(file) / 1000);
  return { problem, value: strategy.save(value), choice, sets: sets.published };
}

afterEach(() => vi.unstubAllGlobals());

describe('the dense table', NO_TIME_LIMIT, () => {
  it('agrees with brute force', () => {
    checkProperty(150, cases, ([file, blockCells]) => {
      const { problem, value, choice, sets } = solve(file, blockCells);
      const oracle = new Oracle(file);
      for (const position of oracle.reachable) {
        const state = problem.signature.space.encode(oracle.states[position]);
        const error = Math.abs(value.at(state) - oracle.values()[position]);
        expect(error).toBeLessThanOrEqual(epsilonOf(file) / 1000 + oracle.error);
        const actions = sets[choice.at(state)].map((action) => problem.actions[action].name);
        expect(actions).toEqual(expect.arrayContaining(oracle.actionsWithin(0, position)));
        expect(oracle.actionsWithin(epsilonOf(file), position)).toEqual(
          expect.arrayContaining(actions),
        );
      }
    });
  });

  it('gives the same bits with SIMD and with the plain loop', () => {
    const large = [2, 64, 4096].map((cells) => [lamps(9, 3).file as ModelFile, cells] as const);
    checkProperty(80, fc.oneof(cases, fc.constantFrom(...large)), ([file, blockCells]) => {
      expect(simdProcessor(16)).toBeDefined();
      const fast = solve(file, blockCells);
      vi.stubGlobal('WebAssembly', undefined);
      expect(simdProcessor(16)).toBeUndefined();
      const plain = solve(file, blockCells);
      vi.unstubAllGlobals();
      expect([plain.value, plain.choice, plain.sets]).toEqual([fast.value, fast.choice, fast.sets]);
    });
  });

  it('keeps ties among more actions than one round of marks holds', () => {
    const names = [...new Array(70).keys()].map((i) => `a${i}`);
    const actions = Object.fromEntries(names.map((name, i) => [name, { reward: `x == ${i % 3}` }]));
    const { choice, sets } = solve(
      { variables: { x: { min: 0, max: 2 } }, actions, horizon: 2 },
      64,
    );
    for (const x of [0, 1, 2]) {
      expect(sets[choice.at([x])]).toEqual([...names.keys()].filter((i) => i % 3 === x));
    }
  });
});
