import { describe, expect, it, vi } from 'vitest';
import { plan } from '../../src/index.js';
import { NO_TIME_LIMIT } from '../support/check-property.js';
import { anyModel, checkOnModels } from './cases.js';
import { BEHAVIOURS, expectEvaluated, modelsWithPicks } from './evaluation.js';
import { expectSolved, modelOf, oracleOf, standardOf } from './guarantees.js';

// Models this small would otherwise get a sparse table.
vi.mock('../../src/engines/sparse/sparse-estimate.js', () => ({
  estimateSparse: () => ({ bytes: Infinity, setupWork: Infinity, backupWork: Infinity }),
}));

it('plans on a dense table what brute force finds', NO_TIME_LIMIT, () => {
  checkOnModels(40, anyModel, (file) => {
    const result = plan(modelOf(file), { engine: 'table' });
    expect(result.engineReason).toMatch(/dense/);
    expectSolved(file, result, standardOf(oracleOf(file)));
  });
});

describe('evaluation on a dense table, against brute force', NO_TIME_LIMIT, () => {
  it.each(Object.keys(BEHAVIOURS))('finds the values and the regret of %s', (name) => {
    checkOnModels(20, modelsWithPicks, (given) => {
      expect(plan(modelOf(given[0]), { engine: 'table' }).engineReason).toMatch(/dense/);
      expectEvaluated(name, 'table', given);
    });
  });
});
