// What passes between the main thread and the worker that runs the command.

/** Places in the shared `Int32Array`. Each holds 0 or 1. */
export const PLANNING = 0;
export const INTERRUPTED = 1;

export interface WorkerData {
  readonly args: readonly string[];
  readonly flags: Int32Array;
}

export type Message =
  | { readonly kind: 'text'; readonly fd: 1 | 2; readonly text: string }
  /** Replaces the terminal's last line; empty to clear it. */
  | { readonly kind: 'status'; readonly text: string }
  /** A file to remove if the command is ended early. */
  | { readonly kind: 'temporary'; readonly path: string };
