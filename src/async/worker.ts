// The thread of `planAsync`. scripts/build-worker.js bundles it into a string, so that it needs no
// file of its own, whichever bundler a page is built with.
import { readModel } from '../formats/policy/model-record.js';
import { parsePolicy } from '../formats/policy/parse-policy.js';
import { serializePolicy } from '../formats/policy/writer.js';
import { Model } from '../model/model.js';
import { plan } from '../planning/plan.js';
import type { Progress } from '../planning/result.js';
import { FmdpError } from '../support/errors.js';
import type { Reply, Request } from './messages.js';

/** Backups may take microseconds, and each message costs the caller's thread some. */
const MILLISECONDS_PER_REPORT = 30;
const MILLISECONDS_PER_LOOK = 100;

/** A page's worker has these, and Node's is given them. */
const port = globalThis as unknown as {
  postMessage(reply: Reply): void;
  onmessage(event: { data: Request }): void;
};

port.onmessage = ({ data }) => {
  try {
    port.postMessage(answer(data));
  } catch (error) {
    const { name, message } = error as Error;
    port.postMessage({
      kind: 'error',
      name,
      ...(error instanceof FmdpError
        ? { reason: error.reason, file: error.file }
        : { reason: message }),
    });
  }
};

function answer({ variables, model, settings, options, policy: first, stop }: Request): Reply {
  let reportAt = 0;
  const report = (progress: Progress): void => {
    if (performance.now() < reportAt && progress.fractionDone < 1) return;
    reportAt = performance.now() + MILLISECONDS_PER_REPORT;
    port.postMessage({ kind: 'progress', progress });
  };
  const { policy, ...figures } = plan(
    new Model({ ...readModel(model, variables), ...settings }, []),
    {
      ...options,
      policy: first === undefined || first === 'random' ? first : parsePolicy(first),
      signal: signalOf(stop),
      onProgress: report,
      onTick: report,
      onNotice: (notice) => port.postMessage({ kind: 'notice', notice }),
    },
  );
  return { kind: 'result', figures, policy: serializePolicy(policy) };
}

function signalOf(stop: Request['stop']): { readonly aborted: boolean } {
  let lookAt = performance.now() + MILLISECONDS_PER_LOOK;
  let isRevoked = false;
  return {
    get aborted() {
      if (typeof stop !== 'string') return Atomics.load(stop, 0) === 1;
      if (isRevoked || performance.now() < lookAt) return isRevoked;
      lookAt = performance.now() + MILLISECONDS_PER_LOOK;
      return (isRevoked = !canRead(stop));
    },
  };
}

function canRead(address: string): boolean {
  try {
    const request = new XMLHttpRequest();
    request.open('GET', address, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}
