import { describe, expect, it } from 'vitest';
import { defineModel, ModelError, OptionError, plan, StructuredPlaner } from '../../src/index.js';
import { ENGINES } from '../../src/engines/registry.js';
import { chain, lamps } from '../support/families.js';

const modelOf = (file: object) => defineModel(file as never);

/** Aborts at the n-th time that it is looked at. */
function signalAfter(looks: number) {
  return {
    get aborted() {
      return looks-- <= 0;
    },
  };
}

describe('stepping', () => {
  const { file, allOn, valueAllOn } = lamps(3, 6);

  it('makes one backup a step, and reports each', () => {
    const reported: number[] = [];
    const onProgress = ({ fractionDone }: { fractionDone: number }) => reported.push(fractionDone);
    const planer = new StructuredPlaner(modelOf(file), { onProgress });
    const iterations = [];
    while (!planer.done) iterations.push(planer.step().iterations);
    expect(iterations).toEqual([1, 2, 3, 4, 5, 6]);
    expect(reported).toEqual(iterations.map((count) => count / 6));
    expect(planer.step().iterations).toBe(6);
    expect(planer.result().policy.value(allOn)).toBeCloseTo(valueAllOn, 10);
  });

  it.each(ENGINES.names)('gives a result on the way, and goes on, on %s', (engine) => {
    const { file, stateAt, valueAt } = chain(12, 0.9);
    const planer = new StructuredPlaner(modelOf(file), { engine });
    planer.step();
    const early = planer.result();
    const first = early.policy.value(stateAt(3));
    expect([early.converged, early.stoppedBy]).toEqual([false, 'interrupted']);
    expect(Math.abs(first - valueAt(3))).toBeLessThanOrEqual(early.errorBound!);
    expect(planer.run().policy.value(stateAt(3))).toBeCloseTo(valueAt(3), 6);
    expect(early.policy.value(stateAt(3))).toBe(first);
  });

  it('stops when told to', () => {
    const planer = new StructuredPlaner(modelOf(file));
    planer.step();
    planer.stop();
    expect(planer.run()).toMatchObject({ iterations: 1, stoppedBy: 'interrupted' });
  });
});

describe.each(ENGINES.names)('a limit on the %s engine', (engine) => {
  it('leaves a true bound, wherever it strikes', () => {
    const { file, allOn, valueAllOn } = lamps(9, 4);
    const stops = [0, 1, 2, 3, 5, 8, 13, 21, 34, 55].map((looks) => {
      const result = plan(modelOf(file), { engine, signal: signalAfter(looks) });
      const { policy, errorBound } = result;
      expect(Math.abs(policy.value(allOn) - valueAllOn)).toBeLessThanOrEqual(errorBound! + 1e-12);
      expect(policy.actions(allOn)).toContain('watch');
      return result.stoppedBy;
    });
    expect(stops.slice(0, 3)).toEqual(['interrupted', 'interrupted', 'interrupted']);
  });

  it('leaves a true bound after an aggregation step that it cut short', () => {
    const { file, stateAt, valueAt } = chain(14, 0.95);
    for (const looks of [1, 2, 4, 8, 16, 32]) {
      const { policy, errorBound } = plan(modelOf(file), { engine, signal: signalAfter(looks) });
      expect(Math.abs(policy.value(stateAt(2)) - valueAt(2))).toBeLessThanOrEqual(
        errorBound! + 1e-12,
      );
    }
  });

  it('ends a model that is too large for the memory', () => {
    const { file, allOn, valueAllOn } = lamps(40, 3);
    const { stoppedBy, policy, errorBound } = plan(modelOf(file), { engine, memoryLimit: 20 });
    expect(stoppedBy).toBe('memory-limit');
    expect(Math.abs(policy.value(allOn) - valueAllOn)).toBeLessThanOrEqual(errorBound!);
  });

  it('ends one that is out of time', () => {
    expect(plan(modelOf(lamps(9, 4).file), { engine, timeLimit: 1e-9 }).stoppedBy).toBe(
      'time-limit',
    );
  });
});

describe('scale', () => {
  it.each([100, 1000])('solves a chain of %d variables in a diagram of linear size', (length) => {
    const { file, stateAt, valueAt } = chain(length, 0.99);
    const { policy, nodes, errorBound } = plan(modelOf(file));
    for (const link of [-1, 0, length / 2, length - 1]) {
      expect(Math.abs(policy.value(stateAt(link)) - valueAt(link))).toBeLessThanOrEqual(
        errorBound!,
      );
    }
    expect(errorBound).toBeLessThanOrEqual(1e-5);
    expect(policy.actions(stateAt(-1))).toEqual(['send']);
    expect(nodes).toBeLessThanOrEqual(2 * length + 1);
  });

  it.each(ENGINES.names)('tells actions apart when rewards are 1e-9, on %s', (engine) => {
    const { file, stateAt, valueAt } = chain(4, 0.9);
    const { policy } = plan(modelOf({ ...file, reward: '1e-9 * x3' }), { engine });
    expect(policy.value(stateAt(-1)) * 1e9).toBeCloseTo(valueAt(-1), 5);
    expect(policy.actions(stateAt(-1))).toEqual(['send']);
  });

  it.each(ENGINES.names)('solves discount 0.9999 in few backups, on %s', (engine) => {
    const { file, stateAt, valueAt } = chain(4, 0.9999);
    const { policy, converged, iterations } = plan(modelOf(file), { engine });
    expect(converged).toBe(true);
    expect(policy.value(stateAt(-1))).toBeCloseTo(valueAt(-1), 5);
    expect(iterations).toBeLessThan(20);
  });

  it('evaluates state by state what makes too large a diagram', () => {
    const range = { min: 0, max: 999 };
    const model = defineModel({
      variables: { a: range, b: range, c: range },
      actions: {
        turn: {
          when: 'a * b * c < 1e12',
          effects: { a: { chance: { '(a * b * c) % 1000': 0.5, a: 0.5 } } },
          reward: 'sqrt(next(a) * b * c)',
        },
      },
      initial: { a: 4, b: 2, c: 8 },
      horizon: 1,
    });
    const { initial, engine } = plan(model);
    expect([engine, initial!.value]).toEqual(['table', (32 + 8) / 2]);
  });
});

describe('mistakes', () => {
  it.each(ENGINES.names)('names a planned state that allows no action, on %s', (engine) => {
    const file = {
      variables: { n: { min: 0, max: 5 } },
      actions: { up: { when: 'n < 2 || n > 3', effects: { n: 'min(n + 1, 5)' } } },
    };
    const from = (n: number) => () => plan(modelOf({ ...file, initial: { n } }), { engine });
    expect(from(0)).toThrow(/No action is allowed in the state n=2/);
    expect(from(4)().plannedStates).toBe(2);
    expect(() => plan(modelOf(file), { engine })).toThrow(ModelError);
  });

  it('asks for a horizon at discount 1', () => {
    expect(() => plan(modelOf(chain(2, 1).file))).toThrow(/needs a horizon/);
    expect(plan(modelOf(chain(2, 1).file), { horizon: 3 }).converged).toBe(true);
  });

  it.each([
    [{ discount: 1.5 }, /discount must be a number from 0 to 1/],
    [{ horizon: 2.5 }, /horizon must be a whole number/],
    [{ timelimit: 1 }, /Did you mean "timeLimit"/],
  ])('refuses the options %o', (options, message) => {
    const planning = () => plan(modelOf(chain(2, 0.9).file), options as never);
    expect(planning).toThrow(OptionError);
    expect(planning).toThrow(message);
  });
});
