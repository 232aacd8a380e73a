import { describe, expect, it } from 'vitest';
import { parseModel } from '../../src/formats/parse-model.js';
import { AllowedCombinations } from '../../src/model/allowed-combinations.js';
import { Evaluator } from '../../src/model/evaluator.js';
import { Random } from '../../src/probability/random.js';
import { combinations, upTo } from '../support/combinations.js';

function counterOf(choose: object, when: string) {
  const variables = { s: { min: 0, max: 2 } };
  const { parts } = parseModel(JSON.stringify({ variables, actions: { go: { choose, when } } }));
  const { signature } = parts;
  const [{ choices, when: clause }] = parts.actions;
  const evaluator = new Evaluator(signature);
  const counter = new AllowedCombinations(signature, choices!, clause?.formula);
  return { signature, choices: choices!, formula: clause?.formula, evaluator, counter };
}

describe('AllowedCombinations', () => {
  it('gives just the combinations that random conditions allow', () => {
    const random = new Random(5);
    const pick = <T>(items: T[]) => items[random.below(items.length)];
    const flag = () => `b[${1 + random.below(4)}]`;
    const atom = () => pick([flag(), flag(), 'q', 's', '(q > 1)', `(${flag()} || ${flag()})`]);
    const summand = () => pick([atom(), atom(), `2 * (${atom()} - ${atom()})`, `0.1 * ${atom()}`]);
    const comparison = () =>
      `${summand()} + ${summand()} + ${summand()} ${pick(['<', '<=', '<=', '==', '!=', '>='])} ${pick(['1', '2', '0.3', atom()])}`;
    const conjunct = () =>
      pick([comparison(), comparison(), `(!${flag()} || ${comparison()})`, `(${flag()} || s > 0)`]);
    for (let run = 0; run < 100; run++) {
      const when = upTo(1 + random.below(4))
        .map(conjunct)
        .join(' && ');
      const choose = { 'b[i in 1..4]': 'boolean', q: { min: -1, max: 2 } };
      const { signature, choices, formula, evaluator, counter } = counterOf(choose, when);
      for (const state of upTo(3)) {
        evaluator.set(0, state);
        const found = counter.at(evaluator.slots)!;
        const allowed = combinations(choices.map(({ values }) => values)).filter((values) => {
          choices.forEach(({ slot }, at) =>
            evaluator.set(slot, signature.indexOfValue(slot, values[at])),
          );
          return !formula || evaluator.holds(formula);
        });
        expect(
          upTo(found.count)
            .map((rank) => found.at(rank).join())
            .sort(),
          when,
        ).toEqual(allowed.map(String).sort());
      }
    }
  });

  it('counts groups whose choices are declared in turns', () => {
    const { counter, evaluator } = counterOf(
      { 'b[way in 1..4, agent in 1..20]': 'boolean' },
      'all(agent in 1..20, sum(way in 1..4, b[way, agent]) <= 1)',
    );
    expect(counter.at(evaluator.slots)!.count).toBe(5 ** 20);
  });

  it('samples evenly where the count is past the largest number', () => {
    const { counter, evaluator } = counterOf({ 'b[i in 1..1200]': 'boolean' }, 's >= 0');
    const first = counter.at(evaluator.slots)!.sample(new Random(1)).slice(0, 150);
    expect(Math.abs(first.filter(Boolean).length - 75)).toBeLessThan(25);
  });
});
