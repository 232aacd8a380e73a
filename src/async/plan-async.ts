import { modelRecord } from '../formats/policy/model-record.js';
import { parsePolicy } from '../formats/policy/parse-policy.js';
import { serializePolicy } from '../formats/policy/writer.js';
import { checkModel, type Model } from '../model/model.js';
import type { State } from '../model/variable.js';
import { checkOptions, type PlanOptions } from '../planning/options.js';
import type { PlanResult } from '../planning/result.js';
import { Policy } from '../policy/policy.js';
import { ModelError, OptionError, PolicyError, QueryError } from '../support/errors.js';
import type { Reply, Request } from './messages.js';
import { newStop, type Thread, THREADS } from './threads.js';

/** How often a signal is looked at. It need be no more than an object with `aborted`. */
const POLL_MILLISECONDS = 20;
const ERRORS = { ModelError, OptionError, PolicyError, QueryError };

/** `plan`, on a thread of its own. The signal stops it with the best policy so far, as it stops `plan`. */
export async function planAsync<S extends State, A extends string>(
  model: Model<S, A>,
  options: PlanOptions = {},
): Promise<PlanResult<S, A>> {
  checkModel(model);
  checkOptions(options);
  const { signal, onProgress, onNotice, policy: first, ...others } = options;
  if (first && first !== 'random' && !(first instanceof Policy)) {
    throw new OptionError(
      'planAsync can start from a Policy or from "random", but not from a rule. Use plan for that.',
    );
  }
  const { name, file, objective, discount, horizon, epsilon } = model.parts;
  const [{ WORKER_SOURCE }, stopper] = await Promise.all([
    import('./worker.generated.js'),
    signal && newStop(),
  ]);
  const request: Request = {
    variables: model.variables,
    model: modelRecord(model.parts),
    settings: { name, file, objective, discount, horizon, epsilon },
    options: others,
    policy: first instanceof Policy ? serializePolicy(first) : first,
    stop: stopper?.stop ?? new Int32Array(1),
  };
  const poll = (): unknown => signal?.aborted && stopper!.raise();
  const timer = signal && setInterval(poll, POLL_MILLISECONDS);
  let thread: Thread | undefined;
  try {
    const { figures, policy } = await new Promise<Reply & { kind: 'result' }>((resolve, reject) => {
      const hear = (reply: Reply): void => {
        try {
          if (reply.kind === 'progress') onProgress?.(reply.progress);
          else if (reply.kind === 'notice') onNotice?.(reply.notice);
          else if (reply.kind === 'result') resolve(reply);
          else reject(errorOf(reply));
        } catch (error) {
          reject(error as Error);
        }
      };
      poll();
      thread = THREADS.start(WORKER_SOURCE, hear, reject);
      thread.post(request);
    });
    return { ...figures, policy: parsePolicy(policy) } as PlanResult<S, A>;
  } finally {
    clearInterval(timer);
    thread?.end();
    stopper?.raise();
  }
}

function errorOf({ name, reason, file }: Reply & { kind: 'error' }): Error {
  return name in ERRORS
    ? new ERRORS[name as keyof typeof ERRORS](reason, { file })
    : Object.assign(new Error(reason), { name });
}
