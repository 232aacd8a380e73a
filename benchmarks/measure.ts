import { type PlanOutput, runPlan } from './plan-command.js';
import { failureOf, type Run, runProcess } from './run-process.js';

/** Medians over the runs, but for the engine, which is that of the first. */
export interface Figures {
  readonly engine: string;
  readonly seconds: number;
  readonly wallSeconds: number;
  readonly peakMegabytes: number;
  readonly iterations: number;
  readonly nodes: number;
}

export interface Failure {
  readonly failure: string;
  readonly timedOut: boolean;
}

export interface Protocol {
  readonly runs: number;
  readonly timeoutSeconds: number;
}

export function isFailure(result: object): result is Failure {
  return 'failure' in result;
}

export async function measurePlan(
  file: string,
  flags: readonly string[],
  { runs: count, timeoutSeconds }: Protocol,
): Promise<Figures | Failure> {
  const runs = await repeat(count, () => runPlan(file, flags, timeoutSeconds));
  if ('failure' in runs) return runs;
  const outputs = runs.map(({ stdout }) => JSON.parse(stdout) as PlanOutput);
  return {
    engine: outputs[0].engine,
    seconds: median(outputs.map(({ seconds }) => seconds)),
    wallSeconds: median(runs.map(({ wallSeconds }) => wallSeconds)),
    peakMegabytes: median(runs.map(({ sideChannel }) => Number(sideChannel) / 1024)),
    iterations: median(outputs.map(({ iterations }) => iterations)),
    nodes: median(outputs.map(({ nodes }) => nodes)),
  };
}

/** The seconds that a shell command reports, or else those that it takes. */
export async function measureBaseline(
  file: string,
  template: string,
  { runs: count, timeoutSeconds }: Protocol,
): Promise<{ readonly seconds: number } | Failure> {
  const command = template.includes('{}')
    ? template.split('{}').join(quoted(file))
    : `${template} ${quoted(file)}`;
  const runs = await repeat(count, () => runProcess(command, [], { timeoutSeconds, shell: true }));
  if ('failure' in runs) return runs;
  return { seconds: median(runs.map((run) => reported('seconds', run) ?? run.wallSeconds)) };
}

/** As one word for a shell. */
export function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** The number that a run printed after a word. */
export function reported(word: string, { stdout, stderr }: Run): number | undefined {
  const pattern = new RegExp(String.raw`\b${word}\b["\s:=]*(-?\d*\.?\d+(?:e[+-]?\d+)?)`, 'i');
  const match = pattern.exec(stdout) ?? pattern.exec(stderr);
  return match ? Number(match[1]) : undefined;
}

export async function repeat(count: number, start: () => Promise<Run>): Promise<Run[] | Failure> {
  const runs: Run[] = [];
  while (runs.length < count) {
    const run = await start();
    const failure = failureOf(run);
    if (failure) return { failure, timedOut: run.timedOut };
    runs.push(run);
  }
  return runs;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
