import { describe, expect, it } from 'vitest';
import { defineModel, plan } from '../../src/index.js';
import { chain, lamps, pairs } from '../support/families.js';

const modelOf = (file: object) => defineModel(file as never);

describe('the auto engine', () => {
  it('lists the states when few can be reached', () => {
    const { file, stateAt, valueAt } = chain(60, 0.9);
    const result = plan(modelOf({ ...file, initial: stateAt(-1) }));
    expect(result).toMatchObject({ engine: 'table', plannedStates: 61 });
    expect(result.engineReason).toMatch(/sparse/);
    expect(result.initial!.value).toBeCloseTo(valueAt(-1), 9);
  });

  it('keeps to diagrams while they are small', () => {
    const result = plan(modelOf(chain(18, 0.9).file));
    expect([result.engine, result.engineReason]).toEqual([
      'diagram',
      expect.stringMatching(/stayed small/),
    ]);
  });

  it('changes to a dense table when they blow up, and keeps the steps solved so far', () => {
    const { file, allOn, valueAllOn } = lamps(15, 30);
    const { policy, engineReason } = plan(modelOf(file));
    expect(engineReason).toMatch(/grew too large.*dense/);
    expect(policy.value(allOn)).toBeCloseTo(valueAllOn, 8);
    for (const left of [1, 2, 3]) {
      expect(policy.value(allOn, left)).toBeCloseTo(lamps(15, left).valueAllOn, 9);
      expect(policy.actions(allOn, left)).toEqual(['watch']);
    }
  });
});

describe('the variable order', () => {
  it('is sifted when the first one is bad', () => {
    const { file, onlyLeft, valueOnlyLeft } = pairs(10);
    const { policy, nodes } = plan(modelOf(file), { engine: 'diagram' });
    expect(policy.value(onlyLeft)).toBeCloseTo(valueOnlyLeft, 6);
    // The model's own order needs a node for each of the 1,024 sets of left halves.
    expect(nodes).toBeLessThan(100);
  });
});

describe('reachability', () => {
  it('is found on diagrams when the states are too many to list', () => {
    const names = [...new Array(30).keys()].flatMap((i) => [`tried${i}`, `won${i}`]).sort();
    const actions = Object.fromEntries(
      [...new Array(12).keys()].map((i) => [
        `try${i}`,
        { effects: { [`tried${i}`]: true, [`won${i}`]: { chance: `won${i} ? 1 : 0.5` } } },
      ]),
    );
    const start = Object.fromEntries(names.map((name) => [name, false]));
    const variables = Object.fromEntries(names.map((name) => [name, 'boolean']));
    const { plannedStates, policy } = plan(
      modelOf({ variables, actions, reward: 'won0', initial: start }),
    );
    expect(plannedStates).toBe(3 ** 12);
    expect(policy.covers({ ...start, won3: true })).toBe(false);
    expect(policy.value({ ...start, won3: true, tried3: true })).toBeCloseTo(4.5 / 0.55, 6);
  });
});
