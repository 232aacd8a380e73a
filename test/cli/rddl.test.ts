import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workshop } from './command.js';

/** A light that is switched on is lit with probability 0.5, stays so, and pays 1 a step. */
const DOMAIN = `domain lights {
  types { room : object; };
  pvariables {
    is-lit(room) : { state-fluent, bool, default = false };
    press(room) : { action-fluent, bool, default = false };
  };
  cpfs { is-lit'(?r) = is-lit(?r) | press(?r) ^ Bernoulli(0.5); };
  reward = sum_{?r : room} is-lit(?r);
}`;
const INSTANCE = `instance flat {
  domain = lights; objects { room : { hall, den }; }; max-nondef-actions = 1; horizon = 3;
}`;
const COUNTER = `domain counter {
  pvariables { n : { state-fluent, int, default = 0 }; };
  cpfs { n' = min[n + 1, 2]; };
  reward = n;
} instance four { domain = counter; horizon = 4; }`;

const lights = () => workshop({ 'd.rddl': DOMAIN, 'i.rddl': INSTANCE });

test('plans a domain and an instance, and answers for a state by its names', () => {
  const { json } = lights();
  expect(json('d.rddl i.rddl -o policy.json').initial).toMatchObject({
    value: 1.5,
    actions: ['press(hall)', 'press(den)'],
  });
  const { queries } = json('query policy.json --state is-lit(hall)=true,is-lit(den)=false');
  expect(queries).toMatchObject([{ value: 3 + 0.5 + 0.75, actions: ['press(den)'] }]);
});

test('evaluates a rule that names fluents and actions', () => {
  const { json } = lights();
  const rule = "var('is-lit(hall)')?noop:press(hall)";
  expect(json(`evaluate d.rddl i.rddl --policy ${rule}`).initial.value).toBeCloseTo(1.25, 9);
});

test('learns a model with the same names from its log', () => {
  const { json } = lights();
  json('simulate d.rddl i.rddl --policy random --episodes 2000 --log log.csv');
  json('learn log.csv --save-model learned.json');
  const state = 'is-lit(hall)=false,is-lit(den)=false';
  json('learned.json --horizon 3 --discount 1 -o policy.json');
  expect(json(`query policy.json --state ${state}`).queries[0].value).toBeCloseTo(1.5, 0);
});

test('finds bounds, and takes them from the flag', () => {
  const { json, refusal } = workshop({ 'c.rddl': COUNTER });
  expect(json('c.rddl').initial.value).toBe(0 + 1 + 2 + 2);
  expect(refusal('c.rddl --bounds n=0..1')).toContain('n would become 2');
  expect(json('c.rddl --bounds n=0..2').initial.value).toBe(0 + 1 + 2 + 2);
});

test('the example converts to JSON of the same value', () => {
  const { json, run } = workshop({
    'd.rddl': readFileSync('models/lifts.rddl'),
    'i.rddl': readFileSync('models/lifts-resort.rddl'),
  });
  expect(run('convert d.rddl i.rddl -o lifts.json').status).toBe(0);
  expect(json('lifts.json').initial.value).toBeCloseTo(json('d.rddl i.rddl').initial.value, 9);
});
