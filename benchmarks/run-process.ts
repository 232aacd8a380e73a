import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';

export interface Run {
  /** Null if a signal ended the process. */
  readonly status: number | null;
  readonly timedOut: boolean;
  readonly stdout: string;
  readonly stderr: string;
  /** What the process wrote to file descriptor 3. */
  readonly sideChannel: string;
  readonly wallSeconds: number;
}

export interface RunOptions {
  readonly timeoutSeconds: number;
  readonly shell?: boolean;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Runs a program in a process group of its own, so that a timeout ends a whole pipeline. */
export function runProcess(
  program: string,
  args: readonly string[],
  { timeoutSeconds, shell }: RunOptions,
): Promise<Run> {
  const began = performance.now();
  const detached = process.platform !== 'win32';
  const child = spawn(program, args, {
    shell,
    detached,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const [stdout, stderr, sideChannel] = [1, 2, 3].map((fd) => collect(child.stdio[fd] as Readable));

  const kill = (): void => {
    if (child.pid === undefined) return;
    try {
      process.kill(detached ? -child.pid : child.pid, 'SIGKILL');
    } catch (error) {
      const hadEnded = (error as NodeJS.ErrnoException).code === 'ESRCH';
      if (!hadEnded) throw error;
    }
  };
  // Ctrl-C does not reach another group by itself.
  const passOn = (signal: NodeJS.Signals): void => {
    kill();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.once(signal, passOn);
  let timedOut = false;
  const timer = setTimeout(() => {
    timedOut = true;
    kill();
  }, timeoutSeconds * 1000);

  return new Promise<Run>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status) =>
      resolve({
        status,
        timedOut,
        stdout: stdout(),
        stderr: stderr(),
        sideChannel: sideChannel(),
        wallSeconds: (performance.now() - began) / 1000,
      }),
    );
  }).finally(() => {
    clearTimeout(timer);
    for (const signal of STOP_SIGNALS) process.off(signal, passOn);
  });
}

/** Why a run did not succeed, in one line; undefined if it did. */
export function failureOf({ status, timedOut, stderr, wallSeconds }: Run): string | undefined {
  if (timedOut) return `stopped after ${wallSeconds.toFixed(0)} s`;
  if (status === 0) return undefined;
  const ending = status === null ? 'ended by a signal' : `exit status ${status}`;
  const [message] = stderr.trim().split('\n');
  return message ? `${ending}: ${message}` : ending;
}

function collect(stream: Readable): () => string {
  const chunks: Buffer[] = [];
  stream.on('data', (chunk: Buffer) => chunks.push(chunk));
  return () => Buffer.concat(chunks).toString();
}
