import { expect, test } from 'vitest';
import { progressBar } from '../../../src/cli/output/progress-bar.js';
import { formatBound, formatCount } from '../../../src/support/numbers.js';

test('bounds are rounded up', () => {
  expect([0, 1.21e-7, 9.91e-5, 0.25, 123].map(formatBound)).toEqual([
    '0',
    '1.3e-7',
    '1e-4',
    '0.25',
    '130',
  ]);
});

test('counts of any size can be read', () => {
  expect([999, 1234567, 2 ** 100, Infinity].map(formatCount)).toEqual([
    '999',
    '1,234,567',
    '1.27e30',
    'over 1e308',
  ]);
});

test('the progress bar has the residual and the time left', () => {
  const progress = {
    iterations: 6,
    residual: 0.5,
    errorBound: 4.5,
    seconds: 4,
    fractionDone: 0.25,
    secondsLeft: 12,
  };
  expect(progressBar(progress)).toBe('█████░░░░░░░░░░░░░░░ 25%  backup 7  residual 0.5  12 s left');
});
