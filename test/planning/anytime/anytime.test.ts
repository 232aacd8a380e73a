import { describe, expect, it } from 'vitest';
import { defineModel, OptionError, plan } from '../../../src/index.js';
import { Outlook } from '../../../src/planning/outlook.js';

/** Lamps fail by themselves, and a crew mends some each day. */
const lamps = (count: number, crew: number) =>
  defineModel({
    parameters: { count, crew },
    variables: { 'lit[i in 1..count]': 'boolean' },
    actions: {
      mend: {
        choose: { 'fix[i in 1..count]': 'boolean' },
        when: 'sum(i in 1..count, fix[i]) <= crew',
        effects: { 'lit[i in 1..count]': { chance: 'fix[i] ? 1 : lit[i] * 0.9' } },
        cost: '0.5 * sum(i in 1..count, fix[i])',
      },
    },
    reward: 'sum(i in 1..count, lit[i])',
    initial: { 'lit[i in 1..count]': true },
    horizon: 6,
    discount: 1,
  } as never);

describe('the method anytime', () => {
  it('shares a limit among numbers by what their last units gain', () => {
    const model = defineModel({
      variables: { done: 'boolean' },
      actions: {
        load: {
          choose: { 'q[i in 1..12]': { min: 0, max: 5 } },
          when: 'sum(i in 1..12, q[i]) <= 24',
          reward: 'sum(i in 1..12, sqrt(q[i]))',
        },
      },
      initial: { done: false },
      horizon: 1,
      discount: 1,
    } as never);
    const { estimate } = plan(model, { method: 'anytime', maxIterations: 1 });
    expect(estimate!.mean).toBeCloseTo(12 * Math.SQRT2, 9);
  });

  it('is what plan turns to when the combinations are too many, and respects "when"', () => {
    const notices: string[] = [];
    const signal = { aborted: false };
    const { method, policy } = plan(lamps(30, 4), {
      signal,
      onNotice: (notice) => notices.push(notice),
      onProgress: ({ iterations }) => (signal.aborted = iterations === 1),
    });
    expect(method).toBe('anytime');
    expect(notices).toEqual([expect.stringContaining('too many combinations')]);
    const fixedWith = (dark: number) => {
      const state = Object.fromEntries(
        Array.from({ length: 30 }, (_, at) => [`lit[${at + 1}]`, at >= dark]),
      );
      const { choices } = policy.decision(state)!;
      return Object.keys(choices).filter((name) => choices[name]);
    };
    expect(fixedWith(3)).toEqual(['fix[1]', 'fix[2]', 'fix[3]']);
    expect(fixedWith(9)).toHaveLength(4);
  });

  it('finds a goal that random play never reaches', () => {
    // One of three keys opens each of 12 doors, and a wrong one ends the run: a chance of 2e-6.
    const model = defineModel({
      variables: { door: { min: 0, max: 12 }, lost: 'boolean' },
      actions: {
        open: {
          choose: { key: { min: 0, max: 2 } },
          effects: {
            door: 'min(door + (key == door * door % 3), 12)',
            lost: 'key != door * door % 3',
          },
        },
      },
      terminal: 'lost || door == 12',
      reward: 'door == 12',
      initial: { door: 0, lost: false },
      horizon: 20,
      discount: 1,
    });
    expect(plan(model, { method: 'anytime', maxIterations: 5 }).estimate!.mean).toBe(1);
  });

  it('repeats a run of counted rounds from its seed', () => {
    const run = (seed: number) =>
      plan(lamps(6, 1), { method: 'anytime', maxIterations: 1, seed }).estimate;
    expect(run(1)).toEqual(run(1));
    expect(run(1)).not.toEqual(run(2));
  });

  it.each([{ engine: 'table' }, { approximate: 0.1 }] as const)('refuses %j', (options) => {
    expect(() => plan(lamps(3, 1), { method: 'anytime', ...options })).toThrow(OptionError);
  });
});

describe('the outlook of exact planning', () => {
  const at = (seconds: number, iterations: number) => ({
    seconds,
    iterations,
    residual: null,
    errorBound: null,
    fractionDone: iterations / 40,
    secondsLeft: null,
  });
  const after = (ends: number[]) => {
    const outlook = new Outlook(40);
    ends.forEach((seconds, done) => outlook.observe(at(seconds, done + 1)));
    return outlook;
  };

  it('goes on while the backups still to come fit in the limit', () => {
    expect(after([4, 4.5, 5]).missesLimit(at(5.1, 3), 30)).toBe(false);
    expect(after([4, 6, 8]).missesLimit(at(8.1, 3), 30)).toBe(true);
  });

  it('hopes for quicker backups only in the first half of the time', () => {
    const ends = Array.from({ length: 16 }, (_, done) => done + 1);
    expect(after(ends.slice(0, 10)).missesLimit(at(10.1, 10), 30)).toBe(false);
    expect(after(ends).missesLimit(at(16.1, 16), 30)).toBe(true);
  });

  it('takes one slow backup for the building of a table', () => {
    expect(after([0.1, 0.2]).missesLimit(at(4.2, 2), 30)).toBe(false);
    expect(after([0.1, 0.2, 4.3]).missesLimit(at(4.32, 3), 30)).toBe(false);
    expect(after([0.1, 0.2, 4.3]).missesLimit(at(6.3, 3), 30)).toBe(true);
  });

  it('counts a backup that is still running', () => {
    expect(after([1, 1.1, 1.2]).missesLimit(at(11, 3), 30)).toBe(true);
    expect(after([]).missesLimit(at(5, 0), 30)).toBe(false);
    expect(after([]).missesLimit(at(7, 0), 30)).toBe(true);
  });

  it('without a limit, gives up only on more than a day of work', () => {
    const outlook = after([5, 65]);
    expect([outlook.isSlow(at(66, 2)), outlook.isHopeless(at(66, 2))]).toEqual([true, false]);
    expect(outlook.isHopeless(at(3000, 2))).toBe(true);
  });
});
