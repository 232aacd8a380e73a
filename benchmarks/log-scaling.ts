// Time and memory of `learn LOG.csv` on two logs, one ten times as long as the other.
// Usage: npm run bench:logs -- [ROWS of the longer log] [MODEL]
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { markdownTable } from './markdown-table.js';
import { inProject, typedPath } from './plan-command.js';
import { failureOf, type Run, runProcess } from './run-process.js';

const EPISODE_LENGTH = 50;
const longest = Number(process.argv[2] ?? 1_000_000);
const VARIABLES = 14;

/** Lamps in a row, each of which tends to follow the one before. It plans in a moment and never ends. */
function lamps(): object {
  const names = Array.from({ length: VARIABLES }, (_, at) => `lamp${at}`);
  const follows = (at: number): object => ({ chance: `${names[at]} ? 0.8 : 0.2` });
  return {
    variables: Object.fromEntries(names.map((name) => [name, 'boolean'])),
    dynamics: Object.fromEntries(names.slice(1).map((name, at) => [name, follows(at)])),
    actions: {
      wait: {},
      on: { effects: { lamp0: { chance: 0.9 } }, cost: 0.1 },
      off: { effects: { lamp0: false } },
    },
    reward: 'lamp3',
  };
}

interface Figures {
  readonly rows: number;
  readonly fileMegabytes: number;
  readonly seconds: number;
  readonly peakMegabytes: number;
}

async function command(...args: string[]): Promise<Run> {
  const reporter = pathToFileURL(inProject('benchmarks/report-peak-memory.js')).href;
  const words = ['--import', reporter, inProject('bin/fmdp-plan.js'), ...args];
  const run = await runProcess(process.execPath, words, { timeoutSeconds: 1800 });
  const failure = failureOf(run);
  if (failure) throw new Error(`${args[0]}: ${failure}`);
  return run;
}

async function measure(model: string, rows: number, log: string): Promise<Figures> {
  const length = [
    '--episodes',
    `${Math.ceil(rows / EPISODE_LENGTH)}`,
    '--steps',
    `${EPISODE_LENGTH}`,
  ];
  await command('simulate', model, '--policy', 'random', ...length, '--log', log);
  const { stdout, wallSeconds, sideChannel } = await command('learn', log, '--json');
  return {
    rows: (JSON.parse(stdout) as { rows: number }).rows,
    fileMegabytes: statSync(log).size / 2 ** 20,
    seconds: wallSeconds,
    peakMegabytes: Number(sideChannel) / 2 ** 10,
  };
}

const folder = mkdtempSync(join(tmpdir(), 'fmdp-plan-'));
try {
  const model = process.argv[3] ? typedPath(process.argv[3]) : join(folder, 'lamps.json');
  if (!process.argv[3]) writeFileSync(model, JSON.stringify(lamps()));
  const short = await measure(model, longest / 10, join(folder, 'short.csv'));
  const long = await measure(model, longest, join(folder, 'long.csv'));
  const table = markdownTable<Figures>(
    [
      { title: 'rows', cell: ({ rows }) => rows.toLocaleString('en') },
      { title: 'file, MB', cell: ({ fileMegabytes }) => fileMegabytes.toFixed(0) },
      { title: 'seconds', cell: ({ seconds }) => seconds.toFixed(1) },
      { title: 'peak memory, MB', cell: ({ peakMegabytes }) => peakMegabytes.toFixed(0) },
    ],
    [short, long],
  );
  console.log(
    `${table}\n\nThe longer log took ${(long.seconds / short.seconds).toFixed(1)} times as long.`,
  );
} finally {
  rmSync(folder, { recursive: true });
}
