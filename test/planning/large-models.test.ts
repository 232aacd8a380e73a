import { describe, expect, it } from 'vitest';
import { defineModel, parsePolicy, plan, serializePolicy } from '../../src/index.js';
import { chores, equalLamps, linear } from '../support/families.js';

const modelOf = (file: object) => defineModel(file as never);

describe('large models', { timeout: 120_000 }, () => {
  it.each([
    ['diagram', 40, undefined],
    ['diagram', 24, 3],
    ['table', 17, 2],
  ] as const)('keeps every tie on a %s of %i chores, saved or not', (engine, count, horizon) => {
    const { file, allBut } = chores(count, horizon);
    // Flickering gives each state many successors, so that the table is dense.
    const flicker = Object.keys(file.variables).map((x) => [x, { chance: `${x} ? 0.999 : 0.001` }]);
    const dynamics = engine === 'table' ? Object.fromEntries(flicker) : {};
    const { policy, initial } = plan(modelOf({ ...file, dynamics }), { engine });
    expect(policy.stage().ties).toHaveLength(count);
    expect(initial!.actions).toEqual(['do1']);
    for (const each of [policy, parsePolicy(serializePolicy(policy))]) {
      expect(each.actions(allBut([3, 7, 16]))).toEqual(['do3', 'do7', 'do16']);
      expect(each.action(allBut([7, 16]))).toBe('do7');
      expect(each.actions(allBut([]))).toHaveLength(count);
      expect(each.toDot()).toContain('only the first of tied actions');
    }
  });

  it('does not let rounding tell equal sums of 40 variables apart', () => {
    const { file, allOn, valueAllOn } = equalLamps(40);
    const { policy, converged, nodes, errorBound } = plan(modelOf(file), { memoryLimit: 500 });
    expect({ converged, nodes }).toEqual({ converged: true, nodes: (41 * 42) / 2 });
    expect(Math.abs(policy.value(allOn) - valueAllOn)).toBeLessThanOrEqual(errorBound!);
  });

  it('plans effects that read all earlier variables', () => {
    const { file, firstSet, valueAt } = linear(40);
    const { policy, errorBound } = plan(modelOf(file), { engine: 'diagram' });
    for (const set of [0, 12, 29]) {
      expect(policy.actions(firstSet(set))).toEqual([`a${set}`]);
      expect(Math.abs(policy.value(firstSet(set)) - valueAt(set))).toBeLessThanOrEqual(errorBound!);
    }
  });
});
