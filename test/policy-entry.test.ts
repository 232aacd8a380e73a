import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { parseModel, plan, serializePolicy } from '../src/index.js';
import * as entry from '../src/policy-entry.js';

const model = parseModel(readFileSync('models/pump.json', 'utf8'));

test('has parsePolicy and Policy, and nothing else', () => {
  expect(Object.keys(entry).sort()).toEqual(['Policy', 'parsePolicy']);
});

test('reads an exact policy at once, and another by a promise', async () => {
  const exact = plan(model);
  const state = exact.initial!.state!;
  expect((entry.parsePolicy(serializePolicy(exact.policy)) as entry.Policy).value(state)).toBe(
    exact.initial!.value,
  );
  const { policy } = plan(model, { method: 'anytime', maxIterations: 1 });
  expect((await entry.parsePolicy(serializePolicy(policy))).value(state)).toBe(policy.value(state));
});

test('is under 25 kB gzipped, with all that it loads at once', async () => {
  const { outputFiles, metafile } = await build({
    entryPoints: ['src/policy-entry.ts'],
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    outdir: 'out',
    metafile: true,
    write: false,
  });
  const loaded = new Set(['out/policy-entry.js']);
  for (const file of loaded) {
    for (const { path, kind } of metafile.outputs[file].imports)
      if (kind === 'import-statement') loaded.add(path);
  }
  const files = outputFiles.filter(({ path }) =>
    [...loaded].some((name) => path.replaceAll('\\', '/').endsWith(name)),
  );
  expect(files).toHaveLength(loaded.size);
  expect(files.reduce((bytes, { contents }) => bytes + gzipSync(contents).length, 0)).toBeLessThan(
    25_000,
  );
});
