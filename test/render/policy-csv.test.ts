import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { defineModel, plan } from '../../src/index.js';
import { PolicyLookahead } from '../../src/policy/policy-lookahead.js';
import { problemOf } from '../../src/problem/problem.js';
import { policyCsv } from '../../src/render/policy-csv.js';
import { arbitraryPolicy } from '../support/anytime-policy.js';
import { CLIFF, orderValues, shop, SHOP_STATES } from '../support/shop.js';

function tableOf(model, options = {}, stepsLeft?: number) {
  const { policy } = plan(model, options);
  const lookahead = new PolicyLookahead(problemOf(model, options), policy);
  return { policy, text: [...policyCsv(policy, { stepsLeft, lookahead })].join('') };
}

test.each([
  [{ engine: 'diagram' }, undefined],
  [{ engine: 'table' }, undefined],
  [{ allStates: true }, undefined],
  [{ horizon: 5 }, 2],
  [{ objective: 'average' }, undefined],
])(
  'each planned state has a row, in order, with the answers of the policy: %j',
  (options, left) => {
    const { policy, text } = tableOf(shop(), options, left);
    const rows = parse(text, { columns: true, cast: true });
    const expected = SHOP_STATES.filter((state) => policy.covers(state)).map((state) => {
      const gain = policy.objective === 'average' ? policy.gain(state) : undefined;
      const later = (next) => policy.value(next, left && left - 1) - (gain ?? 0);
      const values = orderValues(state, later, policy.discount);
      return {
        stock: state.stock,
        busy: String(state.busy),
        action: policy.action(state, left),
        value: policy.value(state, left),
        gain,
        ...Object.fromEntries(
          policy.actionNames.map((name) => [
            name,
            name in values ? expect.closeTo(values[name], 9) : '',
          ]),
        ),
      };
    });
    expect(rows).toEqual(expected);
  },
);

test('terminal and lost states have no action', () => {
  expect(tableOf(defineModel(CLIFF)).text).toBe(
    'at,action,value,walk,jump\nedge,walk,-3,-3,-Infinity\npit,,-Infinity,,\nhome,,0,,\n',
  );
});

test('names stay text, and no two columns have the same', () => {
  const model = defineModel({
    variables: { value: ['=1+1', 'a,"b"', '007'] },
    actions: { '@SUM(A1)': { reward: 1 }, action: {} },
    discount: 0,
  });
  expect(parse(tableOf(model).text)).toEqual([
    ['value', 'action', 'value*', "'@SUM(A1)", 'action*'],
    ...["'=1+1", 'a,"b"', "'007"].map((label) => [label, "'@SUM(A1)", '1', '1', '0']),
  ]);
});

test('an anytime policy is asked about every state', () => {
  const policy = arbitraryPolicy(shop());
  expect(parse([...policyCsv(policy)].join(''), { cast: true }).slice(1)).toEqual(
    SHOP_STATES.map((it) => [it.stock, String(it.busy), policy.action(it), policy.value(it)]),
  );
});
