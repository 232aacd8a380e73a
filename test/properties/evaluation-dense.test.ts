import { describe, expect, it, vi } from 'vitest';
import { plan } from '../../src/index.js';
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { BEHAVIOURS, expectEvaluated, modelsWithPicks } from './evaluation.js';
import { modelOf } from './guarantees.js';

// Models this small would otherwise get a sparse table.
vi.mock('../../src/engines/sparse/sparse-estimate.js', () => ({
  estimateSparse: () => ({ bytes: Infinity, setupWork: Infinity, backupWork: Infinity }),
}));

describe('evaluation on a dense table, against brute force', NO_TIME_LIMIT, () => {
  it.each(Object.keys(BEHAVIOURS))('finds the values and the regret of %s', (name) => {
    checkProperty(20, modelsWithPicks, (given) => {
      expect(plan(modelOf(given[0]), { engine: 'table' }).engineReason).toMatch(/dense/);
      expectEvaluated(name, 'table', given);
    });
  });
});
