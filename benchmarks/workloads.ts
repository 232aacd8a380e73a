import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Command } from 'commander';
import { count, positive } from './flag-values.js';
import { type Column, markdownTable } from './markdown-table.js';
import {
  type Failure,
  geometricMean,
  isFailure,
  median,
  type Protocol,
  quoted,
  repeat,
  reported,
} from './measure.js';
import {
  inProject,
  isBuilt,
  NOT_BUILT,
  type PlanOutput,
  runPlan,
  typedPath,
} from './plan-command.js';
import { compare } from './reference-answers.js';
import { runProcess } from './run-process.js';

/** One entry of `expected.json`. */
interface Workload {
  readonly file: string;
  readonly set?: Readonly<Record<string, unknown>>;
  /** At the start. */
  readonly value: number;
  /** Whether the baseline solves it. */
  readonly timed?: boolean;
}

interface Ours {
  readonly seconds: number;
  readonly peakMegabytes: number;
  readonly states: number;
}

interface Row {
  readonly name: string;
  readonly ours: Ours | Failure;
  readonly baseline?: { readonly seconds: number } | Failure;
}

/** Below this, starting and reading count for more than planning. */
const QUICK_SECONDS = 0.5;

function figure(title: string, show: (ours: Ours) => string): Column<Row> {
  return { title, cell: ({ ours }) => (isFailure(ours) ? 'failed' : show(ours)) };
}

const OUR_COLUMNS: readonly Column<Row>[] = [
  { title: 'workload', isText: true, cell: ({ name }) => name },
  figure('states', ({ states }) => states.toLocaleString('en')),
  figure('peak MB', ({ peakMegabytes }) => peakMegabytes.toFixed(0)),
  figure('seconds', ({ seconds }) => seconds.toFixed(3)),
];

const BASELINE_COLUMNS: readonly Column<Row>[] = [
  {
    title: 'baseline seconds',
    cell: ({ baseline }) => secondsOf(baseline)?.toFixed(3) ?? 'failed',
  },
  { title: 'times faster', cell: (row) => ratioOf(row)?.toFixed(2) ?? '' },
];

function secondsOf(result: Row['baseline']): number | undefined {
  return result && !isFailure(result) ? result.seconds : undefined;
}

function ratioOf({ ours, baseline }: Row): number | undefined {
  const [own, theirs] = [secondsOf(ours), secondsOf(baseline)];
  return own === undefined || theirs === undefined ? undefined : theirs / own;
}

/** The name, and then each `parameter=value`. */
function wordsOf({ file, set = {} }: Workload): string[] {
  const settings = Object.entries(set).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  return [basename(file, '.json'), ...settings];
}

function wrongValue({ value }: Workload, found: number | undefined): Failure | undefined {
  const initial = found === undefined ? undefined : { value: found, actions: [] };
  const [failure] = compare({ initial: value }, { initial }).faults;
  return failure ? { failure, timedOut: false } : undefined;
}

/** The value and the memory come from one more run, since asking for them changes what is timed. */
async function measureOurs(
  folder: string,
  workload: Workload,
  { runs, timeoutSeconds }: Protocol,
): Promise<Ours | Failure> {
  const file = join(folder, workload.file);
  const flags = wordsOf(workload)
    .slice(1)
    .flatMap((setting) => ['--set', setting]);
  const checked = await repeat(1, () => runPlan(file, flags, timeoutSeconds));
  if (isFailure(checked)) return checked;
  const { initial, plannedStates } = JSON.parse(checked[0].stdout) as PlanOutput;
  const fault = wrongValue(workload, initial?.value);
  if (fault) return fault;

  const starts: number[] = [];
  const timed = await repeat(runs, async () => {
    starts.push((await runProcess(process.execPath, ['-e', ''], { timeoutSeconds })).wallSeconds);
    const args = [inProject('bin/fmdp-plan.js'), file, ...flags];
    return runProcess(process.execPath, args, { timeoutSeconds });
  });
  if (isFailure(timed)) return timed;
  return {
    seconds: median(timed.map(({ wallSeconds }) => wallSeconds)) - median(starts),
    peakMegabytes: Number(checked[0].sideChannel) / 1024,
    states: plannedStates,
  };
}

async function measureScript(
  command: string,
  workload: Workload,
  { runs: count, timeoutSeconds }: Protocol,
): Promise<Row['baseline']> {
  const line = [command, ...wordsOf(workload).map(quoted)].join(' ');
  const runs = await repeat(count, () => runProcess(line, [], { timeoutSeconds, shell: true }));
  if (isFailure(runs)) return runs;
  const seconds = runs.flatMap((run) => reported('seconds', run) ?? []);
  if (seconds.length < count) return { failure: 'it printed no seconds', timedOut: false };
  const value = reported('value', runs[0]);
  const fault = value === undefined ? undefined : wrongValue(workload, value);
  return fault ?? { seconds: median(seconds) };
}

function verdicts(rows: readonly Row[]): string[] {
  const long = rows.filter(({ baseline }) => (secondsOf(baseline) ?? 0) > QUICK_SECONDS);
  const ratios = long.flatMap((row) => ratioOf(row) ?? []);
  const slower = rows.filter(
    (row) => (ratioOf(row) ?? 1) < 1 && secondsOf(row.ours)! >= QUICK_SECONDS,
  );
  const mean =
    ratios.length > 0
      ? `${geometricMean(ratios).toFixed(2)} times faster, over ${ratios.length} of ${long.length}`
      : 'none';
  return [
    `Geometric mean where the baseline takes over ${QUICK_SECONDS} s: ${mean}.`,
    `Slower than the baseline, and not under ${QUICK_SECONDS} s: ${slower.map(({ name }) => name).join(', ') || 'none'}.`,
  ];
}

function failureLines({ name, ours, baseline }: Row): string[] {
  return Object.entries({ 'fmdp-plan': ours, baseline }).flatMap(([solver, result]) =>
    result && isFailure(result) ? [`- ${name}, ${solver}: ${result.failure}`] : [],
  );
}

async function main(args: readonly string[]): Promise<void> {
  const command = new Command('npm run bench:workloads --')
    .description('Time the whole command with no flag, less the start of a bare Node.')
    .argument('<dir>', 'has the models, and an expected.json whose "timed" entries are run')
    .argument('[names...]', 'run only the entries whose name contains one of these')
    .option(
      '--baseline <command>',
      'also run this shell command with NAME [parameter=value ...] at its end; its time is ' +
        'the number it prints after "seconds", and a number after "value" is checked',
    )
    .option('--runs <count>', 'the times are medians of this many runs', count, 3)
    .option('--timeout <seconds>', 'give up on a run', positive, 600)
    .parse(args, { from: 'user' });
  const { baseline, runs, timeout } = command.opts<{
    baseline?: string;
    runs: number;
    timeout: number;
  }>();
  const [folder, names] = [typedPath(command.args[0]), command.args.slice(1)];
  const index = join(folder, 'expected.json');
  if (!existsSync(index)) command.error(`There is no file ${index}.`);
  if (!isBuilt()) command.error(NOT_BUILT);
  const nameOf = (workload: Workload): string => wordsOf(workload).join(' ');
  const workloads = (JSON.parse(readFileSync(index, 'utf8')) as Workload[]).filter(
    (workload) =>
      workload.timed &&
      (names.length === 0 || names.some((part) => nameOf(workload).includes(part))),
  );
  if (workloads.length === 0) command.error(`No timed entry of ${index} fits.`);
  // So that paths in the baseline's command mean what they meant where it was typed.
  process.chdir(typedPath('.'));

  const protocol = { runs, timeoutSeconds: timeout };
  const rows: Row[] = [];
  for (const workload of workloads) {
    console.error(`[${rows.length + 1}/${workloads.length}] ${nameOf(workload)}`);
    rows.push({
      name: nameOf(workload),
      ours: await measureOurs(folder, workload, protocol),
      baseline: baseline ? await measureScript(baseline, workload, protocol) : undefined,
    });
  }
  console.log(markdownTable([...OUR_COLUMNS, ...(baseline ? BASELINE_COLUMNS : [])], rows));
  if (baseline) console.log(`\n${verdicts(rows).join('\n')}`);
  const failures = rows.flatMap(failureLines);
  if (failures.length === 0) return;
  console.log(`\n${failures.join('\n')}`);
  process.exitCode = 1;
}

await main(process.argv.slice(2));
