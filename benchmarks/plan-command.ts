import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Run, runProcess } from './run-process.js';

export interface Answer {
  readonly value: number;
  readonly actions: readonly string[];
}

/** The parts of `plan --json` that the benchmarks read. */
export interface PlanOutput {
  readonly engine: string;
  readonly iterations: number;
  readonly errorBound: number | null;
  readonly plannedStates: number;
  readonly nodes: number;
  readonly seconds: number;
  readonly initial?: Answer;
  readonly queries?: readonly Answer[];
}

const PEAK_MEMORY_REPORTER = new URL('report-peak-memory.js', import.meta.url).href;

export function inProject(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

/** npm runs scripts in the package's folder, wherever the user typed the path. */
export function typedPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

export function isBuilt(): boolean {
  return existsSync(inProject('dist/command/main.cjs'));
}

export const NOT_BUILT = 'The command is not built. Run "npm run build" first.';

/** An RDDL instance goes with the `domain.rddl` beside it, if there is one. */
export function modelFiles(file: string): string[] {
  const domain = join(dirname(file), 'domain.rddl');
  return file.endsWith('.rddl') && file !== domain && existsSync(domain) ? [domain, file] : [file];
}

/** Plans a file with the built command in a new process. Its side channel is the peak memory. */
export function runPlan(
  file: string,
  flags: readonly string[],
  timeoutSeconds: number,
): Promise<Run> {
  const node = ['--import', PEAK_MEMORY_REPORTER, inProject('bin/fmdp-plan.js')];
  const args = ['plan', ...modelFiles(file), '--json', '--epsilon', '1e-5', ...flags];
  return runProcess(process.execPath, [...node, ...args], { timeoutSeconds });
}
