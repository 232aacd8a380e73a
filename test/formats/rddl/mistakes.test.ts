import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseModel } from '../../../src/formats/parse-model.js';
import { plan } from '../../../src/planning/plan.js';
import { errorOf } from '../probe.js';
import { ACT, COUNT, read, repeated, type Sketch, worth } from './sketch.js';

type Slip = readonly [right: string, wrong: string];

const FILES = ['models/lifts.rddl', 'models/lifts-resort.rddl'];
const TEXTS = FILES.map((file) => readFileSync(file, 'utf8'));

function listed(reading: () => unknown) {
  const first = errorOf(reading);
  return [first, ...first.others].map(({ line, reason }) => `${line}: ${reason}`);
}

function mistakesOf(...slips: Slip[]) {
  const edit = (text: string) => slips.reduce((text, slip) => text.replace(...slip), text);
  return listed(() => parseModel(TEXTS.map(edit), { file: FILES }));
}

const like = (...patterns: RegExp[]) => patterns.map((pattern) => expect.stringMatching(pattern));

test('lists the statements that do not parse, in all files', () => {
  const mistakes = mistakesOf(
    ['{ non-fluent, real', '{ nonfluent, real'],
    ['@storm : 0.2)', '@storm : 0.2'],
    ['^ ~Bernoulli', '^ !Bernoulli'],
    ['order => spares < 2;', 'order => spares < ;'],
    ['FEEDS(valley, ridge)', 'FEEDS(valley ridge)'],
    ['horizon = 30', 'horizon 30'],
  );
  expect(mistakes).toEqual(
    like(/^10: .*"non-fluent"\?/, /^25: /, /^26: .*"~"/, /^35: /, /^8: /, /^16: /),
  );
});

test('lists wrong names and types in declarations, assignments, cpfs and sections', () => {
  const mistakes = mistakesOf(
    ['FARE(lift)', 'FARE(lfit)'],
    ['FEEDS(valley, ridge)', 'FEEDS(valley, rigde)'],
    ['spares = 1', 'spares = 1.5'],
    ['discount = 1', 'discount = 2'],
    ['RISK(weather)', 'RISK(wether)'],
    ['spares + order', 'spares + oder'],
    ['min[spares', 'mni[spares'],
    ['spares >= 0', 'spares >= @storm'],
  );
  expect(mistakes).toEqual(
    like(
      /"lift"\?/,
      /"ridge"\?/,
      /be 1.5/,
      /discount/,
      /"weather"\?/,
      /"order"\?/,
      /"mni"/,
      /"storm"/,
    ),
  );
});

test.each<Slip>([
  ['lift : object', 'lfit : object'],
  ['lift : { valley', 'lfit : { valley'],
  ['{ valley, ridge', '{ vally, ridge'],
  ['order : {', 'oder : {'],
  ['int, default = 0', 'real, default = 0'],
  ["spares' =", "spars' ="],
  ['cpfs {', 'cfps {'],
  ['then true else', 'then true; else'],
  ['mend(?l);\n  };', 'mend(?l);\n'],
  ['sum_{?l : lift} mend', 'sum_{?l : lift mend'],
  ['@clear, @storm', '@clear; @storm'],
  ['RISK(@storm) = 0.3', 'RISK(@storm) = 1.3'],
])('%j as %j brings no other mistakes with it', (...slip) => {
  expect(mistakesOf(slip)).toHaveLength(1);
});

const MANY = 'm(thing) : { state-fluent, int, default = 0 };';

test.each<[Sketch, RegExp[]]>([
  [
    { fluents: COUNT + MANY, cpfs: "n' = 9 * n + 1; m'(?t) = 9 * m(?t) + 1;", horizon: 9 },
    [/n has no bounds/, /m\(t1\) has no/],
  ],
  [{ fluents: COUNT + MANY }, [/n has no entry/, /m has no entry/]],
  [
    { sections: 'state-invariants { false; }; termination { Bernoulli(0.5); };' },
    [/never/, /chance/],
  ],
  [{ x: 'Bernoulli(2)', reward: 'Bernoulli(-1)' }, [/^3: .* is 2/, /^5: .* is -1/]],
])('lists what grounding finds, once for each place (%#)', (sketch, patterns) => {
  expect(listed(() => read(sketch))).toEqual(like(...patterns));
});

test('the names of JavaScript are ordinary', () => {
  const rename = (text: string) =>
    text
      .replaceAll('spares', 'constructor')
      .replaceAll('order', 'toString')
      .replaceAll('sky', 'valueOf')
      .replaceAll('@storm', '@__proto')
      .replaceAll('ridge', 'hasOwnProperty');
  expect(plan(parseModel(TEXTS.map(rename))).initial!.value).toBe(
    plan(parseModel(TEXTS)).initial!.value,
  );
});

test('names may be in any script, and the instance in another normal form', () => {
  const [domain, instance] = TEXTS.map((text) =>
    text
      .replaceAll('running', 'в-работе')
      .replaceAll('spares', 'pièces')
      .replaceAll('ridge', '山脊'),
  );
  const model = parseModel([domain, instance.normalize('NFD')]);
  expect(model.variables.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['в-работе(山脊)', 'pièces']),
  );
  expect(plan(model).initial!.value).toBe(plan(parseModel(TEXTS)).initial!.value);
});

test('an intermediate fluent that doubles at each of 100 levels', () => {
  const fluents = ACT + repeated(101, (at) => `i${at} : { interm-fluent, real };`);
  const cpfs = `i0 = x + act(t1); ${repeated(100, (at) => `i${at + 1} = i${at} + i${at};`)}`;
  expect(worth({ fluents, cpfs, reward: 'i100' })).toBe(2 ** 100);
});

test('long sums and quantifiers over actions are right for each combination', () => {
  const model = read({
    things: 12,
    fluents: `${ACT} OK(thing) : { non-fluent, bool, default = true };`,
    reward: 'pow[sum_{?t : thing} act(?t) * (1 + (?t == t5)), 2] * prod_{?t : thing} (1 + act(?t))',
    sections: `action-preconditions { forall_{?t : thing} act(?t) => OK(?t);
      pow[sum_{?t : thing} act(?t), 2] <= 9; exists_{?t : thing} act(?t); };`,
    instance: 'non-fluents { ~OK(t1); ~OK(t9); };',
  });
  // One, two or three of ten.
  expect(model.actions).toHaveLength(10 + 45 + 120);
  expect(plan(model).initial!.value).toBe(4 ** 2 * 2 ** 3);
});

test('a line of subtypes ends at the limit on nesting', () => {
  const types = `u0 : thing; ${repeated(1300, (at) => `u${at + 1} : u${at};`)}`;
  expect(listed(() => read({ types }))).toEqual(like(/levels of nesting/));
});
