import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { count, positive } from './flag-values.js';
import { type Column, markdownTable } from './markdown-table.js';
import { median } from './measure.js';
import {
  inProject,
  isBuilt,
  modelFiles,
  NOT_BUILT,
  type PlanOutput,
  runPlan,
  typedPath,
} from './plan-command.js';
import { runProcess } from './run-process.js';

/** One entry of the results' file. */
interface Published {
  readonly best: number;
  readonly error: number;
  readonly noop: number;
  readonly random: number;
}

interface Earned {
  readonly mean: number;
  /** 0 for a proven optimum. */
  readonly standardError: number;
  readonly isOptimal: boolean;
  readonly peakMegabytes: number;
}

interface Row {
  readonly name: string;
  readonly published: Published;
  readonly ours: Earned;
  /** With `--share`, of an instance that was solved exactly. */
  readonly anytime?: Earned;
}

interface Settings {
  readonly seconds: number;
  readonly episodes: number;
  readonly share?: number;
}

/** By over two standard errors of the difference. A proven optimum is never behind. */
function standingOf({ ours, published }: Row): 'ahead' | 'level' | 'behind' {
  const margin = 2 * Math.hypot(ours.standardError, published.error);
  if (ours.mean > published.best + margin) return 'ahead';
  return ours.mean < published.best - margin && !ours.isOptimal ? 'behind' : 'level';
}

/** From 0 for random play to 1 for the optimum. */
function shareOf({ ours, anytime, published }: Row): number | undefined {
  return anytime && (anytime.mean - published.random) / (ours.mean - published.random);
}

function withError(mean: number, error: number): string {
  return `${mean.toFixed(1)} ± ${error.toFixed(1)}`;
}

const COLUMNS: readonly Column<Row>[] = [
  { title: 'instance', isText: true, cell: ({ name }) => name },
  { title: 'best entrant', cell: ({ published }) => withError(published.best, published.error) },
  {
    title: 'fmdp-plan',
    cell: ({ ours }) =>
      ours.isOptimal ? `${ours.mean.toFixed(1)} optimal` : withError(ours.mean, ours.standardError),
  },
  { title: 'standing', isText: true, cell: standingOf },
  { title: 'peak MB', cell: ({ ours }) => ours.peakMegabytes.toFixed(0) },
];

/** Plans with the built command, and simulates the saved policy unless it is proven optimal. */
async function earn(
  file: string,
  flags: readonly string[],
  seconds: number,
  episodes: number,
): Promise<Earned> {
  const folder = mkdtempSync(join(tmpdir(), 'fmdp-competition-'));
  const saved = join(folder, 'policy.json');
  try {
    const run = await runPlan(
      file,
      ['--time-limit', String(seconds), '-o', saved, ...flags],
      10 * seconds + 60,
    );
    if (!run.stdout) throw new Error(`${file} could not be planned: ${run.stderr}`);
    const { converged, initial } = JSON.parse(run.stdout) as PlanOutput & { converged: boolean };
    const peakMegabytes = Number(run.sideChannel) / 1024;
    if (converged)
      return { mean: initial!.value, standardError: 0, isOptimal: true, peakMegabytes };
    const args = [
      'simulate',
      ...modelFiles(file),
      '--policy',
      saved,
      '--episodes',
      String(episodes),
      '--seed',
      '2014',
      '--json',
    ];
    const simulation = await runProcess(
      process.execPath,
      [inProject('bin/fmdp-plan.js'), ...args],
      { timeoutSeconds: 600 },
    );
    if (!simulation.stdout) throw new Error(`${file} could not be simulated: ${simulation.stderr}`);
    const { mean, standardError } = JSON.parse(simulation.stdout) as Earned;
    return { mean, standardError, isOptimal: false, peakMegabytes };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function verdicts(rows: readonly Row[]): string[] {
  const named = (test: (row: Row) => boolean): string =>
    rows
      .filter(test)
      .map(({ name }) => name)
      .join(', ') || 'none';
  const counted = (standing: string): number =>
    rows.filter((row) => standingOf(row) === standing).length;
  const shares = rows.flatMap((row) => shareOf(row) ?? []);
  return [
    `Of ${rows.length}: ${rows.filter(({ ours }) => ours.isOptimal).length} proven optimal; ${counted('ahead')} ahead, ${counted('level')} level, ${counted('behind')} behind.`,
    `Behind: ${named((row) => standingOf(row) === 'behind')}.`,
    `Worse than doing nothing or acting at random: ${named(({ ours, published }) => ours.mean + 2 * ours.standardError < Math.max(published.noop, published.random) && !ours.isOptimal)}.`,
    ...(shares.length > 0
      ? [
          `Share of the optimum with --method anytime, on ${shares.length}: median ${median(shares).toFixed(3)}, least ${Math.min(...shares).toFixed(3)}.`,
        ]
      : []),
  ];
}

async function main(args: readonly string[]): Promise<void> {
  const command = new Command('npm run bench:competition --')
    .description('Hold "plan --time-limit" against the best entrants of a planning competition.')
    .argument(
      '<results>',
      'a JSON file with "best", "error", "noop" and "random" for each DOMAIN-N',
    )
    .argument('<dir>', 'has DOMAIN/instanceN.rddl, or DOMAIN/MDP/instanceN.rddl')
    .argument('[pattern]', 'run only the instances whose name matches this regular expression', '')
    .option('--seconds <number>', 'the time limit', positive, 30)
    .option('--episodes <count>', 'simulated for each policy', count, 100)
    .option(
      '--share <seconds>',
      'also run --method anytime for so long where the optimum is known',
      positive,
    )
    .parse(args, { from: 'user' });
  const { seconds, episodes, share } = command.opts<Settings>();
  const [results, folder, pattern] = command.processedArgs as string[];
  if (!isBuilt()) command.error(NOT_BUILT);
  const entries = Object.entries(
    JSON.parse(readFileSync(typedPath(results), 'utf8')) as Record<string, Published>,
  );
  const rows: Row[] = [];
  for (const [name, published] of entries.filter(([own]) => new RegExp(pattern).test(own))) {
    const [domain, number] = name.split('-');
    const file = ['', 'MDP']
      .map((inner) => join(typedPath(folder), domain, inner, `instance${number}.rddl`))
      .find(existsSync);
    if (!file) command.error(`There is no instance ${name} in ${folder}.`);
    const ours = await earn(file!, [], seconds, episodes);
    const anytime =
      share && ours.isOptimal
        ? await earn(file!, ['--method', 'anytime'], share, episodes)
        : undefined;
    const row = { name, published, ours, anytime };
    rows.push(row);
    console.error(
      [...COLUMNS.map(({ cell }) => cell(row)), shareOf(row)?.toFixed(3) ?? ''].join(' | '),
    );
  }
  console.log(`${markdownTable(COLUMNS, rows)}\n\n${verdicts(rows).join('\n')}`);
}

await main(process.argv.slice(2));
