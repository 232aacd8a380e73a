import { expect, test } from 'vitest';
import { Command } from 'commander';
import { define } from '../../src/cli/commands/plan.js';
import { defineModel, plan } from '../../src/index.js';
import { SOLVERS } from '../../src/planning/solvers/registry.js';
import { ValueIteration } from '../../src/planning/solvers/value-iteration.js';

const model = defineModel({
  variables: { lit: 'boolean' },
  actions: { wait: {}, press: { effects: { lit: true } } },
  reward: 'lit',
  initial: { lit: false },
  horizon: 6,
  discount: 1,
});

test('a solver needs only its entry in the registry', () => {
  expect(() => plan(model, { method: 'in-pairs' })).toThrow(
    /one of value-iteration, policy-iteration,/,
  );

  SOLVERS.add({
    name: 'in-pairs',
    create(context) {
      const inner = new ValueIteration(context);
      return {
        get status() {
          return { ...inner.status, iterations: inner.status.iterations / 2 };
        },
        step() {
          inner.step();
          inner.step();
        },
        findings: () => inner.findings(),
      };
    },
  });

  // The lamp is lit in all steps but the first.
  expect(plan(model, { method: 'in-pairs' })).toMatchObject({
    converged: true,
    iterations: 3,
    initial: { value: 5, actions: ['press'] },
  });
  expect(plan(model, { method: 'in-pairs', maxIterations: 1 }).stoppedBy).toBe('max-iterations');
  const command = new Command('plan');
  define(command);
  expect(command.helpInformation()).toContain('"in-pairs"');
});
