import { expect, test } from 'vitest';
import { parseModel } from '../../../src/formats/parse-model.js';
import { plan } from '../../../src/planning/plan.js';
import { OptionError } from '../../../src/support/errors.js';
import { LIMITS } from '../../../src/support/limits.js';
import { errorOf } from '../probe.js';

const parameters = {
  n: 2,
  rule: 'fifo',
  twice: '2 * n',
  list: [10, 20, 30, 40],
  short: [0.5, 0.5],
  rent: { north: 1, south: 2 },
};
const variables = { x: { min: 0, max: 3 }, 'w[m in 1..n]': 'boolean' };
const textOf = (parts: object) =>
  JSON.stringify({ parameters, variables, actions: { act: {} }, ...parts });

/** `at` is the text that the error must point to. */
function expectFault(parts: object, at: string, message: string | RegExp) {
  const text = textOf(parts);
  // Planning may be given a horizon, so only there is the lack of one a mistake.
  const error = errorOf(() => plan(parseModel(text)));
  expect(error.reason).toMatch(message);
  expect(text.slice(error.column! - 1, error.column! - 1 + at.length)).toBe(at);
}

test.each([
  ['1 + list[x + 1]', 'list[x', /no entry for the index 4 in the state x=3,.* 0, 1, 2, 3\./],
  ['1 + list[-1]', 'list[-1]', 'list has no entry for the index -1'],
  ['list[x * 0.1 * 10]', 'list[x', /index 3.0000000000000004 in the state x=3.*round\(\)/],
  ['sum(m in 1..n, w[m + 1])', 'w[m + 1]', 'w has no entry for the index 3 where m = 2'],
  ['w[x]', 'w[x]', /w has no entry for the index 0 in the state x=0/],
  ['w[m]', 'w[m]', 'The index "m" of w is neither a name nor a number'],
  ['w[1, 2]', 'w[1, 2]', 'w takes 1 index'],
  ['1 + w', 'w"', 'members run from w[1] to w[2]'],
  ['rent[west]', 'rent[west]', 'It has entries for north, south'],
  ['rent[x]', 'rent[x]', 'The index of rent is a number'],
  ['rent.north', '.north', 'rent[key]'],
  ['lst[1]', 'lst', 'Did you mean "list"?'],
  ['1 + list', 'list"', 'Give it an index'],
  ['n[1]', 'n[1]', 'n is a number, which has no entries'],
  ['1 + twice', 'twice"', 'a formula belongs in "define"'],
  ['rule == lifo', 'lifo', "write 'lifo'"],
  ['sum(i in 1..x, i)', 'x, i', 'only parameters and indices'],
  ['sum(i in 1..2.5, i)', '1..2.5', 'whole numbers'],
  ['max(i in 1..0, i)', 'max(i', 'empty range'],
  ['sum(list)', 'sum', 'write sum(m in 1..n, expression)'],
  ['x in list', 'in list', 'any(i in 1..n, x == i)'],
  ['poisson(3)', 'poisson', 'Declare a draw'],
  ['step', '"step"', 'the model has none'],
])('refuses the reward %s', (reward, at, message) => {
  expectFault({ reward }, at, message);
});

test.each([
  [{ poisson: 'x - 1' }, /the mean of poisson is -1.* x=0/],
  [{ binomial: [3, 'x / 2'] }, /the probability of binomial is 1.5.* x=3/],
  [{ binomial: ['x / 2', 0.5] }, /trials of binomial is 0.5.* x=1/],
  [{ normal: [0, '2 - x'] }, /standard deviation of normal is -1.* x=3/],
  [{ uniform: [7, 9] }, 'no value of its target'],
  [{ chance: [0.2, 0.8] }, 'has 2 probabilities, but needs one for each of the 4 values'],
  [{ chance: 'short' }, 'short has 2 probabilities'],
  [{ chance: ['x / 2', '1 - x / 2', 0, 0] }, /is 1.5 and another -0.5 .* x=3/],
])('refuses the effect %j', (x, message) => {
  expectFault({ dynamics: { x } }, JSON.stringify(x), message);
});

const order = { choose: { q: [0, 1, 2] } };
const initial = { x: 0, 'w[m in 1..n]': false };

test.each([
  [{ actions: { order, wait: { cost: '2 * q' } } }, '"2 * q"', 'Action "wait" reads the choice q'],
  [{ actions: { order, wait: {} }, dynamics: { x: '+q' } }, '"+q"', '"wait" reads the choice q'],
  [{ actions: { order }, terminal: 'q > 1' }, '"q > 1"', 'only on the state'],
  [{ actions: { order }, initial: { ...initial, x: '+q' } }, '"+q"', 'before the start'],
  [{ actions: { order: { ...order, cost: 'short[q]' } } }, 'short[q]', /index 2 .* with q=2/],
  [{ actions: { order: { ...order, effects: { 'w[q]': true } } } }, 'w[q]', /index 0 .* with q=0/],
  [{ reward: 'list[step]', horizon: 5 }, 'list[step]', /index 4 .* with step=4/],
  [{ reward: 'step', horizon: 100_001 }, '100001', 'at most 100000'],
  [{ finalReward: '+x' }, '"+x"', 'no horizon'],
  [{ dynamics: { 'w[m in 1..3]': true } }, '"w[m in 1..3]', 'Unknown variable "w[3]"'],
  [{ dynamics: { 'w[1]': true, 'w[n - 1]': true } }, '"w[n - 1]', '"w[1]" is given twice'],
  [{ define: { 'd[1..3]': 1 }, reward: 'd[1]' }, 'd[1]', 'A family is written d[i in 1..n]'],
  [{ variables: { n: 'boolean' } }, '"n":"b', 'both a parameter and a variable'],
  [{ variables: { x: 'lists' } }, '"lists"', 'Did you mean "list"?'],
  [{ variables: { x: { min: 0, max: 'm' } } }, 'm"}', '"m" is not a parameter'],
  [{ variables: { x: { min: 0, max: 1, step: 0 } } }, '0}', 'above 0'],
  [{ discount: 'n' }, '"n"}', 'from 0 to 1, not 2'],
])('refuses %j', (parts, at, message) => {
  expectFault(parts, at, message);
});

test('an action with a range is pointed to "choose"', () => {
  const { others } = errorOf(() =>
    parseModel(textOf({ actions: { 'a[i in 1..n]': { cost: 'i' } } })),
  );
  expect(others[0].message).toContain('declare the index in its "choose"');
});

// Spelling these out would take from minutes to years.
test.each([
  [{ variables: { 'v[i in 1..1e12]': 'boolean' } }, LIMITS.terms],
  [{ variables: { 'v[i in 1..700, j in 1..700]': 'boolean' } }, LIMITS.variables],
  [{ actions: { act: { choose: { 'c[i in 1..400000]': 'boolean' } } } }, LIMITS.variables],
  [{ define: { 'd[i in 1..400000]': 'x' } }, LIMITS.members],
  [{ define: { 'd[i in 1..2000]': 'sum(j in 1..1e5, x * i * j)' } }, LIMITS.terms],
  [{ reward: 'sum(i in 1..1e3, sum(j in 1..1e3, k in 1..1e3, x))' }, LIMITS.terms],
])('%j is past a limit', (parts, limit) => {
  expect(errorOf(() => parseModel(textOf(parts))).reason).toContain(`the limit is ${limit}.`);
});

test.each([
  [{ lits: [1] }, 'no parameter "lits" to set. Did you mean "list"?'],
  [{ n: 'two' }, '"n" must be a number, as it is in the model, not "two"'],
  [{ rule: 3 }, '"rule" must be a label'],
  [{ list: 3 }, '"list" must be a list'],
  [{ list: [1, NaN] }, 'not NaN'],
])('refuses to set %j', (replacements, message) => {
  const read = () => parseModel(textOf({}), { parameters: replacements });
  expect(read).toThrow(OptionError);
  expect(read).toThrow(message);
});
