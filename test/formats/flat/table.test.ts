import { expect, test } from 'vitest';
import { learnFromLog, modelToJson, parseModel, plan, Simulator } from '../../../src/index.js';
import { GOOD, refusalOf, valueOf, WEAR } from './samples.js';

const [HEADER, ...ROWS] = WEAR.trim().split('\n');
const withHeader = (header: string) => WEAR.replace(HEADER, header);

test('a table has one variable, no start, and a terminal state where there are no actions', () => {
  const model = parseModel(WEAR);
  expect(model.variables).toEqual([{ name: 'state', values: ['good', 'scrap', 'worn'] }]);
  expect(model.warnings).toEqual([]);
  const { policy, initial } = plan(model, { epsilon: 1e-8 });
  expect(initial).toBeUndefined();
  expect(policy.value({ state: 'good' })).toBeCloseTo(GOOD, 6);
  expect(policy.value({ state: 'scrap' })).toBe(0);
  expect(policy.action({ state: 'worn' })).toBe('repair');
});

test.each(
  Object.entries({
    'short names': withHeader("s,a,s',p,r"),
    'from and to': withHeader('From,Action,To,Prob,Reward (EUR)'),
    'the notation of textbooks': withHeader(`s,a,s′,"P(s'|s,a)","R(s,a)"`),
    costs: withHeader('state,action,nextState,probability,cost').replace(
      /,(-?\d+)$/gm,
      (_, reward) => `,${-reward}`,
    ),
    'semicolons and decimal commas': WEAR.replaceAll(',', ';').replaceAll('.', ','),
    'tabs and CRLF': WEAR.replaceAll(',', '\t').replaceAll('\n', '\r\n'),
    'a title and empty rows': `\uFEFF[Plant 2] wear\n\n${WEAR},,,,\n`,
    'quotes and row numbers': WEAR.replace(/[a-z_]+/g, '"$&"').replace(/^(?=.)/gm, (_, at) =>
      at ? `"${at}",` : '"",',
    ),
    'spaces round cells': WEAR.replaceAll(',', ' , '),
    'rows in another order': [HEADER, ...ROWS.toReversed()].join('\n'),
    'fractions and percentages': WEAR.replace('0.8', '4/5').replace('0.2', '20%'),
    'long decimals': WEAR.replace('0.8', '0.80000').replace('0.2', '2.0000e-01'),
    'a transition in two rows': WEAR.replace('0.8,10', '0.3,10\ngood,run,good,0.5,10'),
    'a forbidden action': `${WEAR}good,repair,good,1,-inf`,
    'a transition that cannot happen': `${WEAR}good,run,scrap,0,-inf`,
  }),
)('reads %s', (_, text) => {
  const model = parseModel(text);
  expect(model.warnings).toEqual([]);
  expect(valueOf(model, 'good')).toBeCloseTo(GOOD, 6);
});

test.each([
  [WEAR.replace('run,worn,0.2', 'run,Worn,0.2'), /"worn" and "Worn" .* read as one state/],
  [WEAR.replace('0.8', '0.7992').replace('0.2', '0.1998'), /add up to 0.999\. They were rescaled/],
  [WEAR.replaceAll('\n', ',note\n'), /not read: "note"/],
])('warns of what it mends: %#', (text, warning) => {
  const model = parseModel(text);
  expect(model.warnings).toEqual([expect.stringMatching(warning)]);
  expect(valueOf(model, 'good')).toBeCloseTo(GOOD, 6);
});

test('states that differ in case stay apart if each has the same action', () => {
  const text = `${HEADER}\na,go,A,1,1\nA,go,end,1,2`;
  expect(valueOf(text, 'a')).toBeCloseTo(1 + 0.9 * 2, 6);
});

test('whole numbers are numbers, also as pandas writes them among floats', () => {
  const model = parseModel(`${HEADER}\n10,0,2.0,1,1\n2,0,-1.0,1,1`, { start: '10' });
  expect(model.variables[0].values).toEqual([-1, 2, 10]);
  expect(plan(model).initial?.value).toBeCloseTo(1.9, 4);
});

test('nothing follows a terminated row', () => {
  const text = `${HEADER},done\na,go,b,1,1,False\nb,go,a,1,2,True`;
  expect(valueOf(text, 'a')).toBeCloseTo(1 + 0.9 * 2, 6);
});

test('a simulator pays the reward of the transition that happened', () => {
  const simulator = new Simulator(parseModel(WEAR, { start: 'worn' }), { seed: 1 });
  const outcomes = Array.from({ length: 40 }, () => {
    simulator.reset();
    const { state, reward } = simulator.step('run');
    return `${state.state} ${reward}`;
  });
  expect(new Set(outcomes)).toEqual(new Set(['worn 4', 'scrap -20']));
});

test('a table too large for a reward in each transition pays the mean', () => {
  const spread = Array.from({ length: 600 }, (_, at) => `0,go,${at + 1},1/600,${at}`);
  const rest = Array.from({ length: 600 }, (_, at) => `${at + 1},go,601,1,10`);
  const model = parseModel([HEADER, ...spread, ...rest].join('\n'));
  expect(model.warnings).toEqual([expect.stringMatching(/pays its mean/)]);
  expect(valueOf(model, 0)).toBeCloseTo(299.5 + 9, 6);
});

test.each(['(0, 1)', 'true', '1', 'state', 'outcome', 'x + 1', "it's", '__proto__', '0.5', 'é'])(
  'a state and an action named %s keep their meaning in JSON',
  (name) => {
    const text = WEAR.replaceAll('worn', `"${name}"`).replace('repair', `"${name}"`);
    const converted = parseModel(modelToJson(parseModel(text, { start: name })));
    expect(plan(converted, { epsilon: 1e-8 }).initial?.value).toBeCloseTo(0.9 * GOOD - 5, 6);
  },
);

test.each([
  [WEAR.replace('0.2', '0.1'), /^f:2:15: .*"run" in state "good" add up to 0\.9\. .*missing/],
  [`${WEAR}${ROWS[1]}`, /^f:7:15: .*add up to 1\.2\. .*"worn" is repeated/],
  [WEAR.replace('0.8', '1.2').replace('0.2', '-0.2'), /^f:3:15: .*include -0\.2/],
  [WEAR.replace('0.8', '80').replace('0.2', '20'), /^f:2:15: .*divide percentages/],
  [WEAR.replace('0.2', 'low'), /^f:3:15: .*"probability" must hold a number.*"low"/],
  [WEAR.replace('0.2,10', '0.2,'), /^f:3:19: This row has no "reward"/],
  [WEAR.replace('0.2,10', '0.2,inf'), /^f:3:19: .*not "inf"/],
  [WEAR.replace('0.2,10', '0.2'), /^f:3:1: This row has 4 cells/],
  [WEAR.replace('worn,0.2', '"worn,0.2'), /^f:3:1: A quote/],
  [WEAR + WEAR, /^f:7:\d+: The header is repeated/],
  [`${HEADER.replaceAll(',', ';')}\na;go;a;1;1.500`, /^f:2:10: "1.500" could be 1.5 or 1500/],
  [HEADER, /^f:1:1: .*no rows/],
  [withHeader('state,action,to,probability,next'), /^f:1:1: "to" and "next" could both be/],
  [withHeader('state,action,next_state,probability,gain'), /^f:1:1: Found no reward column/],
  ['state,action,next_state,reward\na,go,b,1', /^f:1:1: Found no probability .*fmdp-plan learn/],
  [`${HEADER}\na,go,a,1,-inf`, /^f: No action is allowed/],
])('refuses with the place: %#', (text, message) => {
  expect(refusalOf(text)).toMatch(message);
});

test('the start must be a state of a flat model', () => {
  expect(refusalOf(WEAR, { start: 'god' })).toMatch(/"god" is not a state.*"good"/);
  const file = '{ "variables": { "x": "boolean" }, "actions": { "a": {} } }';
  expect(refusalOf(file, { start: 'x' })).toMatch(/is for a flat model/);
});

test('a model file whose labels are those of a header is still a model file', () => {
  const file = `{ "variables": { "x": ["-", "s", "a", "to", "p", "r", "z"] }, "actions": { "go": {} } }`;
  expect(parseModel(file).stateCount).toBe(7);
});

test('learning from a table points to planning', () => {
  for (const text of [WEAR, withHeader('from,action,to,p,reward')]) {
    expect(() => learnFromLog(text)).toThrow(/is a model already.*"fmdp-plan plan"/);
  }
  const { warnings } = learnFromLog(WEAR, { ignore: ['probability'] });
  expect(warnings.join()).toMatch(/"fmdp-plan plan"/);
});

test('a log may have a variable named p', () => {
  const log = 'source,target,p,load,action,reward\na,b,1,0,go,1\nb,a,2,1,go,0\na,b,1,0,go,1';
  expect(learnFromLog(log).model.variables).toHaveLength(4);
});
