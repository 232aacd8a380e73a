import { expect, test } from 'vitest';
import { defineModel, ModelError, plan } from '../../../src/index.js';
import { chain } from '../families.js';

/** Fails inside planning, where the signal is looked at. */
function planFailing(fail: () => boolean) {
  const signal = {
    get aborted() {
      return fail();
    },
  };
  return plan(defineModel(chain(3, 0.9).file as never), { signal });
}

test('a stack overflow is a ModelError', () => {
  const recurse = (): boolean => !recurse();
  expect(() => planFailing(recurse)).toThrow(ModelError);
  expect(() => planFailing(recurse)).toThrow('call stack');
});

test('memory that the runtime refuses stops planning as the limit does', () => {
  const result = planFailing(() => new ArrayBuffer(2 ** 52).byteLength > 0);
  expect(result).toMatchObject({ converged: false, stoppedBy: 'memory-limit' });
});

test('other errors pass unchanged', () => {
  expect(() => planFailing(() => (1).toFixed(-1) === '')).toThrow(RangeError);
});
