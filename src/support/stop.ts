import { FmdpError } from './errors.js';

/** `precision`: the epsilon asked for is beyond floating point for this model. `settled`: the method `anytime` found nothing more to improve. */
export type StopReason =
  'time-limit' | 'memory-limit' | 'max-iterations' | 'interrupted' | 'precision' | 'settled';

/** A limit was reached before there was anything to report. */
export class StoppedError extends FmdpError {
  override name = 'StoppedError';

  constructor(readonly stoppedBy: StopReason) {
    super(`${stopPhrase(stoppedBy)} before there was an answer.`);
  }
}

/** Opens a sentence on how far the work got. */
export function stopPhrase(reason: StopReason): string {
  return reason === 'interrupted' ? 'Interrupted' : `The ${reason.replace('-', ' ')} was reached`;
}
