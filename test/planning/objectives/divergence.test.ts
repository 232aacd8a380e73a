import { describe, expect, it } from 'vitest';
import { defineModel, plan } from '../../../src/index.js';
import { ENGINES } from '../../../src/engines/registry.js';

const undiscounted = (actions: object, max = 3) =>
  defineModel({
    variables: { n: { min: 0, max } },
    actions,
    terminal: `n == ${max}`,
    initial: { n: 0 },
    discount: 1,
  } as never);
const leave = { effects: { n: 3 }, cost: 100 };

describe.each(ENGINES.names)('discount 1 without a horizon, on %s', (engine) => {
  it('refuses a reward that can be earned for ever', () => {
    const model = undiscounted({ leave, stay: { reward: 1e-7 } });
    expect(() => plan(model, { engine })).toThrow(/grow without end/);
  });

  it('refuses one that comes only every third step', () => {
    const model = undiscounted({ leave, go: { effects: { n: '(n + 1) % 3' }, reward: 'n == 0' } });
    expect(() => plan(model, { engine })).toThrow(/grow without end/);
  });

  it('refuses a cost that cannot be escaped', () => {
    const model = undiscounted({ go: { effects: { n: 'min(n + 1, 2)' }, cost: 1 } });
    expect(() => plan(model, { engine })).toThrow(/fall without end/);
  });

  it('refuses totals that swing', () => {
    const model = undiscounted({
      go: { effects: { n: '1 - min(n, 1)' }, reward: 'n == 0 ? 1 : -1' },
    });
    expect(() => plan(model, { engine })).toThrow(/swing without end/);
  });

  it('solves a long corridor, whose residual stands still for long', () => {
    const model = undiscounted(
      { wait: { cost: 1 }, go: { effects: { n: 'n + 1' }, cost: 1 } },
      200,
    );
    expect(plan(model, { engine }).initial).toMatchObject({ value: -200, actions: ['go'] });
  });

  it('solves a rare escape', () => {
    const model = undiscounted({
      go: { effects: { n: { chance: { 3: 0.005, 0: 0.995 } } }, cost: 1 },
    });
    const { initial, errorBound } = plan(model, { engine });
    expect(errorBound).toBeLessThanOrEqual(1e-5);
    expect(Math.abs(initial!.value + 200)).toBeLessThanOrEqual(errorBound!);
  });
});
