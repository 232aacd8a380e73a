import { expect, test } from 'vitest';
import { readLog } from '../../src/formats/csv/log-reader.js';
import { parseModel } from '../../src/formats/parse-model.js';
import { errorOf } from './probe.js';
import { textOf } from './rddl/sketch.js';

const JSON_MODEL =
  '{ "variables": { "x": "Boolean" }, "actions": { "go": {} }, "discount": "0.95" }';
const fenced = (text: string) => `\`\`\`text\n${text}\n\`\`\`\n`;

test.each([
  JSON_MODEL,
  '(variables (x true false)) action go endaction reward (1)',
  textOf({}),
  'state,action,next_state,probability,reward\na,go,a,1,2',
])('reads a model inside a fence: %s', (text) => {
  const { variables, actions } = parseModel(text);
  for (const copy of [
    fenced(text),
    `Here is the "model":\r\n\r\n~~~~\r\n${text}\r\n~~~~\r\n\r\nIt is (nearly) done.`,
    `\n\`\`\`\n${text}`,
  ]) {
    expect(parseModel(copy)).toMatchObject({ variables, actions });
  }
});

test('takes "Boolean", and a setting in quotes', () => {
  expect(parseModel(JSON_MODEL)).toMatchObject({ stateCount: 2, discount: 0.95 });
});

test('reads every block, and keeps the lines', () => {
  const [domain, instance] = textOf({}).split(/(?=instance one)/);
  expect(parseModel(`${fenced(domain)}and\n${fenced(instance)}`).horizon).toBe(1);
  const twice = `Two:\n${fenced(JSON_MODEL)}${fenced(JSON_MODEL)}`;
  expect(errorOf(() => parseModel(twice)).line).toBe(6);
});

test('leaves a fence in a comment alone', () => {
  expect(parseModel(`/* Run\n${fenced('fmdp-plan')}*/ ${JSON_MODEL}`).discount).toBe(0.95);
});

test('reads a log inside a fence', () => {
  expect(readLog(fenced('x,a,r,next_x\n1,go,0,2\n2,go,1,1')).summary.transitions).toBe(2);
});
