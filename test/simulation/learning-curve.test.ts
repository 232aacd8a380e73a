import { expect, it } from 'vitest';
import { LearningCurve } from '../../src/simulation/learning-curve.js';

it('counts an episode where it ends, and not at all if it is unfinished', () => {
  const curve = new LearningCurve(0.5);
  for (const reward of [1, 2, 4, 8])
    curve.add({ reward, terminated: reward === 4, truncated: false });
  expect(curve.points(2)).toEqual([
    { steps: 2, meanReward: 1.5, episodes: 0, meanReturn: null, meanDiscountedReturn: null },
    { steps: 4, meanReward: 6, episodes: 1, meanReturn: 7, meanDiscountedReturn: 3 },
  ]);
  expect(curve.points(10)).toHaveLength(4);
});
