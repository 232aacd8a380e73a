import { FmdpError } from './errors.js';

/** `precision`: the epsilon asked for is beyond floating point for this model. */
export type StopReason =
  'time-limit' | 'memory-limit' | 'max-iterations' | 'interrupted' | 'precision';

/** A limit was reached before there was anything to report. */
export class StoppedError extends FmdpError {
  override name = 'StoppedError';

  constructor(readonly stoppedBy: StopReason) {
    const limit = `The ${stoppedBy.replace('-', ' ')} was reached`;
    super(`${stoppedBy === 'interrupted' ? 'Interrupted' : limit} before there was an answer.`);
  }
}
