import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import * as library from '../src/index.js';
import * as files from '../src/node.js';

test('the exported names are a promise', () => {
  expect(Object.keys(library).sort()).toEqual(
    [
      ...['FmdpError', 'Model', 'ModelError', 'OptionError', 'Policy', 'PolicyError', 'QueryError'],
      ...[
        'StructuredPlaner',
        'defineModel',
        'modelFromMatrices',
        'modelToJson',
        'modelToSpudd',
        'parseModel',
      ],
      ...['parsePolicy', 'plan', 'serializePolicy', 'toSvg'],
      ...['defineRule', 'evaluate', 'explain', 'fit', 'forecast', 'StoppedError'],
      ...['policyRules', 'rulesToCsv', 'rulesToMarkdown', 'report'],
      ...['Distribution', 'DistributionError', 'initialDistribution', 'transition'],
      ...['LogWriter', 'Simulator', 'simulate'],
      ...['AGENTS', 'DEFAULT_AGENT', 'SDYNA', 'learn', 'learnFromLog'],
      ...['IMDDI', 'ITI', 'ModelLearner', 'AdaptiveRMaxPlaner', 'GreedyPlaner'],
      ...[
        'StructuredPlanner',
        'AdaptiveRMaxPlanner',
        'planAsync',
        'actionValues',
        'sweep',
        'toPlot',
      ],
      ...['EpsilonGreedyDecider', 'RMaxDecider', 'RandomDecider'],
    ].sort(),
  );
  expect(Object.keys(files).sort()).toEqual(['loadModel', 'loadPolicy', 'saveModel', 'savePolicy']);
});

test('the library bundles for a browser, and runs without Node', async () => {
  const { outputFiles } = await build({
    entryPoints: ['src/index.ts'],
    bundle: true,
    platform: 'browser',
    globalName: 'fmdp',
    write: false,
    logLevel: 'error',
  });
  const page = {
    text: readFileSync('models/pump.json', 'utf8'),
    performance,
    TextEncoder,
    TextDecoder,
    atob,
    btoa,
  };
  const script = `
    const { policy } = fmdp.plan(fmdp.parseModel(text));
    fmdp.parsePolicy(fmdp.serializePolicy(policy)).value({ wear: 0, demand: 'low', spare: false });`;
  expect(runInNewContext(outputFiles[0].text + script, page)).toBeCloseTo(44.773635, 4);
});

test('a plan in the place of its policy or its model is a typed error', async () => {
  const { modelToJson, modelToSpudd, policyRules, serializePolicy, toSvg, OptionError } = library;
  const result = library.plan(await files.loadModel('models/pump.json')) as never;
  for (const use of [modelToJson, modelToSpudd, policyRules, serializePolicy, toSvg]) {
    await expect(async () => use(result)).rejects.toThrow(OptionError);
  }
});
