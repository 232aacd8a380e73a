import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join, parse } from 'node:path';
import { Command } from 'commander';
import { isBuilt, NOT_BUILT, type PlanOutput, runPlan, typedPath } from './plan-command.js';
import { compare, type Findings, type Reference } from './reference-answers.js';
import { failureOf, type Run } from './run-process.js';

interface Options {
  readonly quick?: boolean;
  readonly engine?: string;
}

interface Check {
  /** Relative to the corpus. */
  readonly file: string;
  readonly engine?: string;
  /** Absent for a partially observable model, which must be refused. */
  readonly reference?: Reference;
}

const TIME_LIMIT_SECONDS = 60;
const EXACT_FOLDER = 'qvbs';
const SPUDD_EXTENSIONS = ['.dat', '.spudd'];
const HARD = [
  'SysAdmin-3',
  'Wildfire-1',
  'GameOfLife-4',
  'CooperativeRecon-1',
  'Tamarisk-1',
  'Elevators-5',
  'SkillTeaching-5',
  'TriangleTireworld-3',
];
const FIT_FOR_TREES = /^(coffee.*|elev1|tiny-factory|taxi)$/;

function listChecks(corpus: string, { quick, engine }: Options): Check[] {
  const known = readJson(join(corpus, 'expected.json')) as Record<string, Reference>;
  const references = [...Object.entries(known), ...exactReferences(corpus)];
  const answered = references.flatMap(([file, reference]): Check[] => {
    const engines = quick && !engine ? quickEngines(file) : [engine];
    return engines.map((engine) => ({ file, engine, reference }));
  });
  const refused = readdirSync(corpus, { recursive: true, encoding: 'utf8' })
    .filter((file) => SPUDD_EXTENSIONS.includes(extname(file)))
    .filter((file) => /^\s*\(\s*observations\b/m.test(readFileSync(join(corpus, file), 'utf8')));
  return [...answered, ...refused.sort().map((file) => ({ file }))];
}

/** The Quantitative Verification Benchmark Set has exact values, in a list of its own. */
function exactReferences(corpus: string): [string, Reference][] {
  const path = join(corpus, EXACT_FOLDER, 'expected.json');
  if (!existsSync(path)) return [];
  const entries = readJson(path) as { file: string; flags: string[]; value: number }[];
  return entries.map(({ file, flags, value }) => [
    `${EXACT_FOLDER}/${file}`,
    { initial: value, isExact: true, flags },
  ]);
}

function readJson(path: string): unknown {
  return JSON.parse(readFileSync(path, 'utf8'));
}

/** The default engine, and each fixed one that must also solve the file. */
function quickEngines(file: string): (string | undefined)[] {
  const { dir, name } = parse(file);
  if (dir !== 'classic') return [undefined];
  return FIT_FOR_TREES.test(name) ? [undefined, 'diagram', 'tree'] : [undefined, 'diagram'];
}

/** `rddl/SysAdmin/instance3.rddl` is SysAdmin-3. */
function isHard({ file }: Check): boolean {
  return HARD.includes(parse(file.replace('/instance', '-')).name);
}

async function runCheck(corpus: string, { file, engine, reference }: Check): Promise<Run> {
  const flags = [...(reference?.flags ?? []), ...(engine ? ['--engine', engine] : [])];
  const scratch = mkdtempSync(join(tmpdir(), 'fmdp-conformance-'));
  try {
    if (reference?.states) {
      const statesFile = join(scratch, 'states.json');
      writeFileSync(statesFile, JSON.stringify(reference.states.map(({ state }) => state)));
      flags.push('--states', statesFile);
    }
    return await runPlan(join(corpus, file), flags, TIME_LIMIT_SECONDS);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

function judge({ reference }: Check, run: Run): Findings {
  const failure = failureOf(run);
  if (!reference) {
    const isRefused = run.status === 1 && !run.stdout && /partially observable/i.test(run.stderr);
    const fault = `not refused as partially observable (${failure ?? 'it was planned'})`;
    return { faults: isRefused ? [] : [fault], notes: [] };
  }
  if (failure) return { faults: [failure], notes: [] };
  return compare(reference, JSON.parse(run.stdout) as PlanOutput);
}

function titleOf({ file, engine, reference }: Check): string {
  if (!reference) return `${file} is refused`;
  return engine ? `${file} --engine ${engine}` : file;
}

async function main(
  folder: string,
  filters: string[],
  options: Options,
  command: Command,
): Promise<void> {
  const corpus = typedPath(folder);
  if (!existsSync(join(corpus, 'expected.json'))) command.error(`${corpus} has no expected.json.`);
  if (!isBuilt()) command.error(NOT_BUILT);
  const checks = listChecks(corpus, options).filter(
    ({ file }) => filters.length === 0 || filters.some((filter) => file.includes(filter)),
  );
  if (checks.length === 0) command.error('No file of the corpus matches.');

  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const check of checks) {
    if (options.quick && isHard(check)) {
      counts.skipped++;
      console.log(`skip ${' '.repeat(8)}  ${titleOf(check)} (too hard for --quick)`);
      continue;
    }
    const run = await runCheck(corpus, check);
    const { faults, notes } = judge(check, run);
    counts[faults.length > 0 ? 'failed' : 'passed']++;
    const seconds = run.wallSeconds.toFixed(2).padStart(6);
    console.log(`${faults.length > 0 ? 'FAIL' : 'ok  '} ${seconds} s  ${titleOf(check)}`);
    for (const fault of faults) console.log(`     ${fault}`);
    for (const note of notes) console.log(`     note: ${note}`);
  }
  console.log(`${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);
  if (counts.failed > 0) process.exitCode = 1;
}

await new Command('npm run conformance --')
  .description('Check the built command against the reference answers of a corpus.')
  .argument('<folder>', 'the corpus, with its expected.json')
  .argument('[filters...]', 'check only the files whose path contains one of these')
  .option('--quick', 'leave out the hard files, and also run the classic ones on fixed engines')
  .option('--engine <name>', 'plan with this engine only')
  .action(main)
  .parseAsync();
