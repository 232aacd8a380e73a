import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Command } from 'commander';
import { count, positive } from './flag-values.js';
import { type Column, markdownTable } from './markdown-table.js';
import {
  type Failure,
  type Figures,
  geometricMean,
  isFailure,
  measureBaseline,
  measurePlan,
} from './measure.js';
import { inProject, isBuilt, NOT_BUILT, typedPath } from './plan-command.js';

interface Options {
  readonly runs: number;
  readonly timeout: number;
  readonly baseline?: readonly string[];
  readonly baselineTimeout: number;
}

interface Row {
  readonly name: string;
  readonly ours: Figures | Failure;
  /** A baseline plans all states, so this run does the same work. Measured only beside one. */
  readonly oursOnAllStates?: Figures | Failure;
  readonly baselines: readonly ({ readonly seconds: number } | Failure)[];
}

const PLAN_FLAGS = [
  '--engine <name>',
  '--all-states',
  '--discount <number>',
  '--horizon <steps>',
  '--epsilon <number>',
  '--approximate <fraction>',
  '--max-iterations <count>',
  '--time-limit <seconds>',
  '--memory-limit <megabytes>',
];

function figure(title: string, show: (figures: Figures) => string): Column<Row> {
  return { title, cell: ({ ours }) => ('failure' in ours ? '' : show(ours)) };
}

const OUR_COLUMNS: readonly Column<Row>[] = [
  { title: 'model', isText: true, cell: ({ name }) => name },
  {
    title: 'engine',
    isText: true,
    cell: ({ ours }) => ('failure' in ours ? fate([ours]) : ours.engine),
  },
  figure('seconds', ({ seconds }) => seconds.toFixed(3)),
  figure('wall seconds', ({ wallSeconds }) => wallSeconds.toFixed(2)),
  figure('peak MB', ({ peakMegabytes }) => peakMegabytes.toFixed(0)),
  figure('iterations', ({ iterations }) => iterations.toLocaleString('en')),
  figure('nodes', ({ nodes }) => nodes.toLocaleString('en')),
];

const BASELINE_COLUMNS: readonly Column<Row>[] = [
  {
    title: 'baseline seconds',
    cell: (row) => fastestBaseline(row)?.toFixed(3) ?? fate(row.baselines.filter(isFailure)),
  },
  { title: 'times faster', cell: (row) => ratioOf(row, row.ours)?.toFixed(2) ?? '' },
  {
    title: 'with `--all-states`',
    cell: (row) => ratioOf(row, row.oursOnAllStates)?.toFixed(2) ?? '',
  },
];

function fate(failures: readonly Failure[]): string {
  return failures.some(({ timedOut }) => timedOut) ? 'timed out' : 'failed';
}

function fastestBaseline({ baselines }: Row): number | undefined {
  const times = baselines.flatMap((baseline) => (isFailure(baseline) ? [] : [baseline.seconds]));
  return times.length > 0 ? Math.min(...times) : undefined;
}

function ratioOf(row: Row, ours?: Figures | Failure): number | undefined {
  const theirs = fastestBaseline(row);
  return theirs === undefined || !ours || isFailure(ours) ? undefined : theirs / ours.seconds;
}

function meanRatio(rows: readonly Row[], run: 'ours' | 'oursOnAllStates'): string {
  const ratios = rows.flatMap((row) => ratioOf(row, row[run]) ?? []);
  if (ratios.length === 0) return 'none, since no file was solved by both.';
  return `${geometricMean(ratios).toFixed(2)} times faster, over ${ratios.length} of ${rows.length} files.`;
}

function failureLines({ name, ours, oursOnAllStates, baselines }: Row): string[] {
  const results = [
    { solver: 'fmdp-plan', result: ours },
    { solver: 'fmdp-plan --all-states', result: oursOnAllStates },
    ...baselines.map((result, index) => ({ solver: `baseline ${index + 1}`, result })),
  ];
  return results.flatMap(({ solver, result }) => {
    return result && isFailure(result) ? [`- ${name}, ${solver}: ${result.failure}`] : [];
  });
}

async function measureFile(file: string, flags: readonly string[], options: Options): Promise<Row> {
  const { runs, timeout, baseline = [], baselineTimeout } = options;
  const protocol = { runs, timeoutSeconds: timeout };
  const ours = await measurePlan(file, flags, protocol);
  if (baseline.length === 0) return { name: basename(file), ours, baselines: [] };
  const oursOnAllStates = flags.includes('--all-states')
    ? ours
    : await measurePlan(file, [...flags, '--all-states'], protocol);
  const baselines: Row['baselines'][number][] = [];
  for (const command of baseline) {
    baselines.push(await measureBaseline(file, command, { runs, timeoutSeconds: baselineTimeout }));
  }
  return { name: basename(file), ours, oursOnAllStates, baselines };
}

function ownModels(): string[] {
  const folder = inProject('models');
  const names = readdirSync(folder).filter((name) => /\.(json|dat|spudd)$/.test(name));
  return names.sort().map((name) => join(folder, name));
}

async function main(args: readonly string[]): Promise<void> {
  const ownEnd = args.includes('--') ? args.indexOf('--') : args.length;
  const flags = args.slice(ownEnd + 1);
  const command = new Command('npm run bench --')
    .description('Time the built command, in a new process for each run.')
    .usage('[options] [files...] [-- other flags for plan]')
    .argument('[files...]', 'the models; by default those in models/')
    .option('--runs <count>', 'the figures are medians of this many runs', count, 3)
    .option('--timeout <seconds>', 'give up on a run of fmdp-plan', positive, 600)
    .option(
      '--baseline <command>',
      'also time this shell command, with the file in place of {} or at the end; its time is ' +
        'the number it prints after "seconds", or its wall time; of several, the fastest counts',
      (next: string, earlier: string[] = []) => [...earlier, next],
    )
    .option('--baseline-timeout <seconds>', 'give up on a run of a baseline', positive, 120);
  for (const usage of PLAN_FLAGS) {
    const [flag] = usage.split(' ');
    command.option(usage, 'passed on to plan');
    command.on(`option:${flag.slice(2)}`, (...value: string[]) => flags.push(flag, ...value));
  }
  const options = command.parse(args.slice(0, ownEnd), { from: 'user' }).opts<Options>();
  const files = command.args.length > 0 ? command.args.map(typedPath) : ownModels();
  for (const file of files) if (!existsSync(file)) command.error(`There is no file ${file}.`);
  if (!isBuilt()) command.error(NOT_BUILT);

  const rows: Row[] = [];
  for (const file of files) {
    console.error(`[${rows.length + 1}/${files.length}] ${basename(file)}`);
    rows.push(await measureFile(file, flags, options));
  }
  console.log(markdownTable([...OUR_COLUMNS, ...(options.baseline ? BASELINE_COLUMNS : [])], rows));
  if (options.baseline) {
    console.log(
      `\nGeometric mean on equal work (all states): ${meanRatio(rows, 'oursOnAllStates')}`,
    );
    console.log(`Geometric mean with the flags given: ${meanRatio(rows, 'ours')}`);
  }
  const failures = rows.flatMap(failureLines);
  if (failures.length > 0) console.log(`\n${failures.join('\n')}`);
  if (rows.some(({ ours }) => isFailure(ours))) process.exitCode = 1;
}

await main(process.argv.slice(2));
