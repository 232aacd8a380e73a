import { describe, expect, it } from 'vitest';
import { checkSlowProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { cyclicModels } from '../support/generator/cyclic-models.js';
import { everyFate } from '../support/oracle/every-policy.js';
import {
  Answers,
  expectEvaluated,
  expectPlanned,
  fixedPolicyIn,
  OBJECTIVES,
  REPRESENTATIONS,
  unlisted,
} from './objectives.js';

function checkAnswers(runs: number, objective, check: (answers: Answers) => void, rarest?: number) {
  checkSlowProperty(runs, cyclicModels(rarest), (model) =>
    check(new Answers(model, objective, everyFate(model.process))),
  );
}

function expectConverged(result?: { converged: boolean; lossBound: number | null }) {
  if (!result) return;
  expect(result.converged).toBe(true);
  expect(result.lossBound).toBeLessThanOrEqual(1e-5);
}

describe.each(OBJECTIVES)('the %s objective, against every policy', NO_TIME_LIMIT, (objective) => {
  it('has the values, bounds, lost states and errors, and a policy that earns its value', () => {
    checkAnswers(15, objective, (answers) => {
      for (const representation of REPRESENTATIONS)
        expectConverged(expectPlanned(answers, representation));
      expectConverged(expectPlanned(answers, 'sparse', { method: 'policy-iteration' }));
    });
  });

  it('is proven on diagrams without listing the states', () => {
    checkAnswers(15, objective, (answers) => {
      // Only a listing can tell that gains and losses cancel, where nothing ends.
      if (answers.refusal && objective === 'total') return;
      expectConverged(
        unlisted(() => expectPlanned(answers, 'diagram', { method: 'policy-iteration' })),
      );
    });
  });

  it('has true bounds with chances of one in a million', () => {
    checkAnswers(40, objective, (answers) => expectPlanned(answers, 'sparse'), 1e6);
  });

  it.each(['random', 'rule'] as const)('is evaluated for a fixed policy: %s', (kind) => {
    checkAnswers(5, objective, (answers) => {
      if (answers.refusal) return;
      const fixed = fixedPolicyIn(answers.model, kind);
      for (const representation of REPRESENTATIONS)
        expect(expectEvaluated(answers, fixed, representation)?.converged).not.toBe(false);
    });
  });
});
