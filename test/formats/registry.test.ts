import { Command } from 'commander';
import { beforeAll, expect, test } from 'vitest';
import { define as defineConvert } from '../../src/cli/commands/convert.js';
import { isModel } from '../../src/formats/parse-model.js';
import { FORMATS, type ModelFormat } from '../../src/formats/registry.js';
import { defineModel, parseModel, plan } from '../../src/index.js';
import { loadModel, saveModel } from '../../src/node.js';
import { scratch } from '../support/scratch.js';

/** "lamp 0.5" is a lamp that pays 1 for each step that it is lit, at this discount. */
const LAMP: ModelFormat = {
  name: 'lamp',
  title: 'Lamp',
  hint: 'which begins with "lamp"',
  extensions: ['.lamp'],
  recognises: (content) => content.startsWith('lamp '),
  read: ([{ text }]) =>
    defineModel({
      variables: { lit: 'boolean' },
      actions: { wait: {}, press: { effects: { lit: true } } },
      reward: 'lit',
      discount: Number(text.split(' ')[1]),
    }),
  write: (model) => `lamp ${model.discount}`,
};

beforeAll(() => FORMATS.add(LAMP));

test('an added format is read, written and planned', async () => {
  const { path, read } = scratch();
  await saveModel(parseModel('lamp 0.75'), path('copy.lamp'));
  expect(read('copy.lamp')).toBe('lamp 0.75');
  const { policy } = plan(await loadModel(path('copy.lamp')), { epsilon: 1e-9 });
  expect(policy.action({ lit: false })).toBe('press');
  expect(policy.value({ lit: false })).toBeCloseTo(0.75 / (1 - 0.75), 8);
});

test('it is told from a log, and refuses what it does not declare', () => {
  expect(['lamp 0.5', 'lamp,action', '[title]', '[{'].map(isModel)).toEqual([
    true,
    false,
    false,
    true,
  ]);
  expect(() => parseModel('lamp 0.5', { instance: 'a' })).toThrow('An instance is for RDDL');
  expect(() => parseModel(['lamp 0.5', 'lamp 0.5'])).toThrow('too many arguments');
});

test('messages and the help list it', async () => {
  expect(() => parseModel('torch')).toThrow('Lamp, which begins with "lamp"');
  await expect(saveModel(parseModel('lamp 0.5'), scratch().path('a.txt'))).rejects.toThrow(
    'or in .lamp',
  );
  const convert = new Command();
  defineConvert(convert);
  const help = convert.helpInformation().replace(/\s+/g, ' ');
  expect(help).toContain('write a model as JSON, SPUDD or Lamp');
  expect(help).toContain('a .json, .spudd, .dat or .lamp file');
  expect(help).toContain('"json", "spudd", "lamp"');
});
