import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Command } from 'commander';
import { markdownTable } from './markdown-table.js';
import {
  inProject,
  isBuilt,
  modelFiles,
  NOT_BUILT,
  type PlanOutput,
  runPlan,
  typedPath,
} from './plan-command.js';
import { type Run, runProcess } from './run-process.js';

interface Options {
  readonly seconds: number;
  readonly all?: boolean;
}

interface Row {
  readonly name: string;
  readonly states: string;
  readonly check: Run;
  readonly simulate: Run;
  readonly plan?: Run;
  /** Of the same instance in SPUDD. */
  readonly translated?: Run;
}

/** For a planner to stop and report. */
const GRACE_SECONDS = 30;

const byNumber = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });
const timeOf = (run?: Run): string => (run?.status === 0 ? run.wallSeconds.toFixed(1) : '');

function outcomeOf({ plan }: Row): string {
  if (!plan) return 'not tried';
  if (plan.status === 0) return `solved: ${(JSON.parse(plan.stdout) as PlanOutput).engine}`;
  return plan.status === 2
    ? (JSON.parse(plan.stdout) as { stoppedBy: string }).stoppedBy
    : 'failed';
}

async function measure(
  corpus: string,
  file: string,
  seconds: number,
  isTried: boolean,
): Promise<Row> {
  const name = `${basename(dirname(file))}-${basename(file, '.rddl').replace('instance', '')}`;
  const command = (word: string, ...flags: string[]): Promise<Run> =>
    runProcess(
      process.execPath,
      [inProject('bin/fmdp-plan.js'), word, ...modelFiles(file), ...flags],
      { timeoutSeconds: seconds },
    );
  const planned = (model: string): Promise<Run> =>
    runPlan(
      model,
      ['--method', 'value-iteration', '--time-limit', `${seconds}`],
      seconds + GRACE_SECONDS,
    );
  const check = await command('check', '--json');
  const simulate = await command('simulate', '--policy', 'random');
  const plan = isTried ? await planned(file) : undefined;
  const spudd = join(corpus, 'ippc', `${name}.spudd`);
  const translated = plan?.status === 0 && existsSync(spudd) ? await planned(spudd) : undefined;
  const states =
    check.status === 0
      ? (JSON.parse(check.stdout) as { stateCount: number }).stateCount
          .toExponential(0)
          .replace('+', '')
      : 'refused';
  return { name, states, check, simulate, plan, translated };
}

async function main(
  folder: string,
  filters: string[],
  options: Options,
  command: Command,
): Promise<void> {
  if (!isBuilt()) command.error(NOT_BUILT);
  const corpus = typedPath(folder);
  const files = readdirSync(corpus, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.rddl') && basename(file) !== 'domain.rddl')
    .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)))
    .sort(byNumber);
  if (files.length === 0) command.error(`${corpus} has no such RDDL instance.`);

  const rows: Row[] = [];
  const tooHard = new Set<string>();
  for (const file of files) {
    const row = await measure(
      corpus,
      join(corpus, file),
      options.seconds,
      options.all || !tooHard.has(dirname(file)),
    );
    if (row.plan?.status !== 0) tooHard.add(dirname(file));
    console.error(`${row.name}: ${outcomeOf(row)}`);
    rows.push(row);
  }
  const columns = {
    instance: ({ name }: Row) => name,
    states: ({ states }: Row) => states,
    '`check`, s': ({ check }: Row) => timeOf(check),
    '`simulate`, s': ({ simulate }: Row) => timeOf(simulate),
    '`plan`': outcomeOf,
    '`plan`, s': ({ plan }: Row) => plan?.wallSeconds.toFixed(1) ?? '',
    'as SPUDD, s': ({ translated }: Row) => timeOf(translated),
  };
  console.log(
    markdownTable(
      Object.entries(columns).map(([title, cell]) => ({ title, cell })),
      rows,
    ),
  );
  const solved = rows.filter(({ plan }) => plan?.status === 0).length;
  console.log(`\n${solved} of ${rows.length} instances were solved within ${options.seconds} s.`);
}

await new Command('npm run bench:rddl --')
  .description('Check, simulate and plan each RDDL instance of a corpus.')
  .argument('<folder>', 'the corpus; each instance has its domain.rddl beside it')
  .argument('[filters...]', 'run only the files whose path contains one of these')
  .option('--seconds <number>', 'the time limit of a plan', Number, 60)
  .option('--all', 'also plan the instances of a domain after its first unsolved one')
  .action(main)
  .parseAsync();
