import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import type { FlatGraph } from '../src/graph/flat-graph.js';
import { FmdpError, ModelError, OptionError, PolicyError } from '../src/index.js';
import { loadModel, loadPolicy, saveModel, savePolicy } from '../src/node.js';
import { densePolicy, graphPolicy, kilnAnswers } from './support/sample-policies.js';
import { scratch } from './support/scratch.js';

const MODEL = '{ "variables": { "thé": ["a", "b"] }, "actions": { "wait": {} } }';

test('models load in any encoding, and save by the extension', async () => {
  const { path, read } = scratch({ 'old.json': Buffer.from(MODEL, 'latin1') });
  const model = await loadModel(pathToFileURL(path('old.json')));
  for (const name of ['new.json', 'new.spudd']) {
    await saveModel(model, path(name));
    expect((await loadModel(path(name))).variables).toEqual([{ name: 'thé', values: ['a', 'b'] }]);
  }
  expect(read('new.spudd')).toContain('(variables');
  await expect(saveModel(model, path('new.txt'))).rejects.toThrow(OptionError);
});

test('policies save and load', async () => {
  const { path } = scratch();
  await savePolicy(densePolicy(), path('p.json'));
  expect(kilnAnswers(await loadPolicy(path('p.json')))).toEqual(kilnAnswers(densePolicy()));
});

test('a save that fails halfway leaves the old file', async () => {
  const { path, read, list } = scratch({ 'p.json': 'old' });
  const { value, choice } = graphPolicy().stage() as { value: FlatGraph; choice: FlatGraph };
  const broken = graphPolicy({
    stages: [{ value: value.withLeaves(value.leaves.map(() => NaN)), choice }],
  });
  await expect(savePolicy(broken, path('p.json'))).rejects.toThrow(PolicyError);
  expect([list(), read('p.json')]).toEqual([['p.json'], 'old']);
});

test('errors are typed and name the file', async () => {
  const { path } = scratch({ empty: '' });
  await expect(loadModel(path('empty'))).rejects.toThrow(ModelError);
  await expect(loadPolicy(path('empty'))).rejects.toThrow(PolicyError);
  await expect(loadModel(path('none'))).rejects.toThrow(FmdpError);
  await expect(loadModel(path('none'))).rejects.toMatchObject({
    file: path('none'),
    code: 'ENOENT',
  });
});
