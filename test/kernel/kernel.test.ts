import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { plan, serializePolicy } from '../../src/index.js';
import { ENGINES } from '../../src/engines/registry.js';
import { modelOf } from '../properties/guarantees.js';
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { pairs } from '../support/families.js';
import { randomModels } from '../support/generator/random-models.js';
import type { ModelFile } from '../support/model-file.js';

afterEach(() => vi.unstubAllGlobals());

describe('the kernel without WebAssembly', NO_TIME_LIMIT, () => {
  it('says why it fell back, and only then', () => {
    const model = modelOf(pairs(2).file as ModelFile);
    vi.stubGlobal('WebAssembly', undefined);
    expect(plan(model, { engine: 'diagram' }).engineReason).toMatch(/has no WebAssembly/);
    vi.unstubAllGlobals();
    expect(plan(model, { engine: 'diagram' }).engineReason).toBe('It was asked for.');
  });

  it('gives the same policies, to the last bit', () => {
    const small = fc.tuple(randomModels(), fc.constantFrom(...ENGINES.names));
    const sifted = fc.constant([pairs(9).file as ModelFile, 'diagram'] as const);
    const cases = fc.oneof({ arbitrary: small, weight: 15 }, sifted);
    checkProperty(60, cases, ([file, engine]) => {
      const fast = serializePolicy(plan(modelOf(file), { engine }).policy);
      vi.stubGlobal('WebAssembly', undefined);
      const plain = serializePolicy(plan(modelOf(file), { engine }).policy);
      vi.unstubAllGlobals();
      expect(plain).toBe(fast);
    });
  });
});
