import { beforeEach, expect, test, vi } from 'vitest';
import { simdProcessor } from '../../src/engines/dense/kernels.js';
import { defineModel, plan } from '../../src/index.js';
import { fallbackCause } from '../../src/kernel/module.js';

const LAMP = defineModel({
  variables: { lit: 'boolean' },
  actions: { wait: {} },
  reward: 'lit',
  discount: 0.5,
});
const planLamp = () => plan(LAMP, { engine: 'diagram' });

/** Makes these constructors of WebAssembly throw. */
function fail(names: string[], error: Error) {
  function refuse() {
    throw error;
  }
  const failing = Object.fromEntries(names.map((name) => [name, { value: refuse }]));
  vi.stubGlobal('WebAssembly', Object.create(WebAssembly, failing));
}

function expectFallback(cause: string) {
  expect(planLamp().policy.value({ lit: true })).toBeCloseTo(2, 2);
  expect(fallbackCause()).toContain(cause);
  expect(simdProcessor(16)).toBeUndefined();
}

beforeEach(() => {
  planLamp();
  simdProcessor(16);
  expect(fallbackCause()).toBeUndefined();
});

test('JavaScript stands in where there is no WebAssembly', () => {
  vi.stubGlobal('WebAssembly', undefined);
  expectFallback('no WebAssembly');
});

test('JavaScript stands in where WebAssembly is forbidden', () => {
  fail(['Module', 'Instance'], new WebAssembly.CompileError('disallowed by embedder'));
  expectFallback('disallowed by embedder');
});

test('JavaScript stands in where not even the smallest memory gets its addresses', () => {
  fail(['Memory', 'Instance'], new RangeError('could not allocate memory'));
  expectFallback('no address space');
});

test('too little memory is reported as that', () => {
  fail(['Instance'], new RangeError('Out of memory: Cannot allocate Wasm memory'));
  expect(planLamp).toThrow('too large for the memory');
  expect(() => simdProcessor(16)).toThrow('Out of memory');
  expect(fallbackCause()).toBeUndefined();
});

test('a fault in the kernel is thrown', () => {
  fail(['Instance'], new WebAssembly.LinkError('an import is missing'));
  expect(planLamp).toThrow('an import is missing');
  expect(() => simdProcessor(16)).toThrow('an import is missing');
});
