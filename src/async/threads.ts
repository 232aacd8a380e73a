import { OptionError } from '../support/errors.js';
import type { Reply, Request } from './messages.js';

export interface Thread {
  post(request: Request): void;
  end(): void;
}

export type ThreadStarter = (
  source: string,
  onReply: (reply: Reply) => void,
  onFailure: (error: Error) => void,
) => Thread;

/** Node puts its own way here. */
export const THREADS: { start: ThreadStarter } = { start: startWebWorker };

function startWebWorker(
  source: string,
  onReply: (reply: Reply) => void,
  onFailure: (error: Error) => void,
): Thread {
  if (typeof Worker === 'undefined')
    throw new OptionError('This runtime has no workers, which planAsync needs. Use plan.');
  const address = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  const worker = new Worker(address);
  worker.onmessage = ({ data }: MessageEvent<Reply>) => onReply(data);
  worker.onerror = ({ message }) =>
    onFailure(
      new Error(
        message ??
          'The worker did not start. A content security policy must allow "worker-src blob:".',
      ),
    );
  return {
    post: (request) => worker.postMessage(request),
    end() {
      worker.terminate();
      URL.revokeObjectURL(address);
    },
  };
}

/** A way to tell a worker to stop, even while it computes. */
export async function newStop(): Promise<{ stop: Request['stop']; raise(): void }> {
  if (typeof SharedArrayBuffer !== 'undefined') {
    const flag = new Int32Array(new SharedArrayBuffer(4));
    return { stop: flag, raise: () => void Atomics.store(flag, 0, 1) };
  }
  const address = URL.createObjectURL(new Blob());
  // If the page may not read blobs, the worker would take that for a stop.
  await fetch(address).catch(() => {
    throw new OptionError(
      'To stop its worker, planAsync needs a content security policy that allows "connect-src blob:".',
    );
  });
  return { stop: address, raise: () => URL.revokeObjectURL(address) };
}
