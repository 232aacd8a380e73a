import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { useChromium } from './chromium.js';

const open = useChromium();
const FOLDER = 'docs/examples/tyre-shop';

const files = new Map([['index.html', readFileSync(`${FOLDER}/index.html`, 'utf8')]]);
const server = createServer(({ url = '' }, response) => {
  const name = basename(url);
  response.writeHead(files.has(name) ? 200 : 404, {
    'content-type': name.endsWith('.js') ? 'text/javascript' : 'text/html',
  });
  response.end(files.get(name));
});
const address = () => `http://127.0.0.1:${(server.address() as AddressInfo).port}/index.html`;

beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: { main: `${FOLDER}/main.ts`, library: 'src/index.ts' },
    alias: { 'fmdp-plan': './src/index.ts' },
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: 'out',
    write: false,
    logLevel: 'error',
  });
  for (const { path, text } of outputFiles) files.set(basename(path), text);
  await once(server.listen(0, '127.0.0.1'), 'listening');
});
afterAll(() => void server.close());

test('the example plans anew in a worker when the slider moves, and plays the policy beside its plot', async () => {
  const { page } = await open(address());
  const worth = async () =>
    Number(
      /worth (-?[\d.]+)\./.exec(await page.locator('#status:has-text("worth")').innerText())![1],
    );
  const before = await worth();
  await page.locator('#weeks tbody tr').nth(1).waitFor();
  const plot = await page.locator('#plot').getAttribute('src');
  expect(decodeURIComponent(plot!)).toContain('stock');

  await Promise.all([page.waitForEvent('worker'), page.locator('#fee').fill('50')]);
  await expect.poll(worth).toBeLessThan(before);
  await expect.poll(() => page.locator('#plot').getAttribute('src')).not.toBe(plot);
});

test('a page that shares no memory can stop its worker, and keeps the policy so far', async () => {
  const { page } = await open(address(), {}, /ERR_FILE_NOT_FOUND/);
  const stop = `(async () => {
    const { defineModel, planAsync } = await import('./library.js');
    const model = defineModel({
      variables: { 'lit[i in 1..30]': 'boolean' },
      actions: { wait: { effects: { 'lit[i in 1..30]': { chance: 'lit[i] ? 0.9 : 0.2' } } } },
      reward: 'sum(i in 1..30, lit[i])',
    });
    const controller = new AbortController();
    const options = { method: 'anytime', timeLimit: 1000, signal: controller.signal, onProgress: () => controller.abort() };
    const { stoppedBy, policy } = await planAsync(model, options);
    return [crossOriginIsolated, stoppedBy, policy.kind];
  })()`;
  expect(await page.evaluate(stop)).toEqual([false, 'interrupted', 'anytime']);
});
