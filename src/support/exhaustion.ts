// What the runtime throws when it runs out of stack or memory, in the terms of the library.
import { LimitReached } from './budget.js';
import { ModelError } from './errors.js';
import type { StopReason } from './stop.js';

const OUT_OF_STACK = /call stack|too much recursion/i;
const OUT_OF_ROOM = /too large|maximum size|allocat|(array|string) length|memory/i;

/** Why an error ends planning with the best policy so far. Throws if it does not. */
export function stopReasonOf(error: unknown, file?: string): StopReason {
  if (error instanceof LimitReached) return error.reason;
  if (says(error, OUT_OF_ROOM)) return 'memory-limit';
  throw typed(error, file);
}

/** For work that has no partial result. */
export function withinMeans<T>(file: string | undefined, task: () => T): T {
  try {
    return task();
  } catch (error) {
    throw typed(error, file);
  }
}

function typed(error: unknown, file?: string): unknown {
  if (says(error, OUT_OF_STACK)) {
    return new ModelError(
      'The model has too many variables, or formulas too deep, for the call stack. Plan it with ' +
        'the fmdp-plan command, or in a worker with a larger stack.',
      { file },
    );
  }
  if (!says(error, OUT_OF_ROOM)) return error;
  return new ModelError('The model is too large for the memory. Give it fewer variables.', {
    file,
  });
}

/** Firefox has an error of its own for the stack. */
function says(error: unknown, words: RegExp): boolean {
  if (!(error instanceof Error)) return false;
  return ['RangeError', 'InternalError'].includes(error.name) && words.test(error.message);
}
