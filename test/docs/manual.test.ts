import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { BIN } from '../cli/command.js';
import { scratch } from '../support/scratch.js';
import { commandsOf, outputPattern, snippetsOf, withAssertions } from './pages.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** Does what the page says, from top to bottom, as a user with the built package would. */
function follow(page: string, { runsCode }: { runsCode: boolean }) {
  const place = scratch();
  cpSync('models', place.path('models'), { recursive: true });
  mkdirSync(place.path('node_modules'));
  symlinkSync(resolve('.'), place.path('node_modules/fmdp-plan'));
  let steps = 0;
  const run = (line: string) => {
    const { status, stdout, stderr } = spawnSync(`"${process.execPath}" ${line}`, {
      shell: true,
      cwd: place.folder,
      encoding: 'utf8',
    });
    expect(status, `${line}\n${stderr}`).toBe(0);
    steps++;
    return stdout;
  };
  for (const snippet of snippetsOf(page)) {
    if (snippet.file) writeFileSync(place.path(snippet.file), snippet.code);
    for (const { args, shown } of commandsOf(snippet)) {
      const stdout = run(`"${BIN}" ${args}`);
      if (shown.length > 0) expect(stdout).toMatch(outputPattern(shown));
    }
    if (snippet.language !== 'ts' || !runsCode) continue;
    writeFileSync(
      place.path('snippet.mjs'),
      transformSync(withAssertions(snippet.code), { loader: 'ts' }).code,
    );
    run('snippet.mjs');
  }
  return { ...place, steps };
}

test('the commands and the code of the README work, and draw its picture', () => {
  const { steps, read } = follow('README.md', { runsCode: true });
  expect(steps).toBe(4);
  expect(read('battery.svg')).toBe(readFileSync('docs/battery.svg', 'utf8'));
  const shown = snippetsOf('README.md').find(({ language }) => language === 'json')!;
  const { $schema, description, ...model } = JSON.parse(read('models/battery.json'));
  expect(JSON.parse(shown.code)).toEqual(model);
});

test('the commands and the code of the tutorial work, and print what it shows', () => {
  expect(follow('docs/tutorial.md', { runsCode: true }).steps).toBe(6);
});

test('the commands and the code of the page on flat models work', () => {
  expect(follow('docs/flat-models.md', { runsCode: true }).steps).toBe(4);
});

test('the commands and the code of the page on plots work', () => {
  expect(follow('docs/plots.md', { runsCode: true }).steps).toBe(3);
});

test('the commands of the page on objectives print what it shows', () => {
  expect(follow('docs/objectives.md', { runsCode: false }).steps).toBe(2);
});

test.each(['docs/analysis.md', 'docs/commands.md'])('the commands of %s work', (page) => {
  expect(follow(page, { runsCode: false }).steps).toBeGreaterThan(3);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (file: string) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const prose = readFileSync(page, 'utf8').replace(/^```[^]*?^```|`[^`\n]*`/gm, 'code');
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(
    ([, path, anchor]) => {
      const file = path ? join(dirname(page), path) : page;
      return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the README lists every page', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(PAGES.slice(1).filter((page) => !readme.includes(`(${page})`))).toEqual([]);
});
