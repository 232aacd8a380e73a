import { PolicyError } from '../../support/errors.js';
import type { Stage } from '../../policy/policy-data.js';
import { checkPolicy, type Policy } from '../../policy/policy.js';
import { type SteadyRun, SteadyStage } from '../../policy/steady-run.js';
import { Checksum } from './checksum.js';
import { allFinite, functionRecord } from './function-record.js';
import { headerRecord } from './header.js';
import { type JsonObject, STAGES_END, STAGES_START } from './layout.js';
import { packArray } from './packed-array.js';

/** The text of a policy file. `savePolicy` also writes policies that are too large for a string. */
export function serializePolicy(policy: Policy): string {
  const chunks = [...policyChunks(policy)];
  try {
    return chunks.join('');
  } catch (error) {
    throw tooLarge(error, 'The policy is too large for one string. Use savePolicy instead.');
  }
}

/** @internal The file in pieces, with each stage on a line of its own. */
export function* policyChunks(policy: Policy): Generator<string> {
  checkPolicy(policy);
  const { data } = policy;
  try {
    const checksum = new Checksum();
    const header = headerRecord(data);
    checksum.add(header);
    yield '{\n';
    for (const [key, value] of Object.entries(header)) {
      if (value !== undefined) yield `"${key}":${JSON.stringify(value)},\n`;
    }
    yield `${STAGES_START}\n`;
    const firstPlaces = new Map<Stage, number>();
    for (const [place, stage] of data.stages.entries()) {
      const run = stage instanceof SteadyStage ? stage.phase.run : undefined;
      const sameAs = firstPlaces.get(stage);
      if (sameAs === undefined) firstPlaces.set(stage, place);
      if (run && sameAs === undefined && stage !== run.stages[0]) continue;
      const record = sameAs !== undefined ? { sameAs } : run ? runRecord(run) : stageRecord(stage);
      const isLast =
        place + (run && sameAs === undefined ? run.stages.length : 1) === data.stages.length;
      checksum.add(record);
      yield `${JSON.stringify(record)}${isLast ? '' : ','}\n`;
    }
    yield `${STAGES_END}\n"checksum":"${checksum.toString()}"\n}\n`;
  } catch (error) {
    throw tooLarge(error, 'The policy is too large to save: one stage takes over 512 MB.');
  }
}

function stageRecord({ value, gain, choice, ties, covered }: Stage): JsonObject {
  // The reader would refuse such a file, and by then the work is lost.
  if (!allFinite(value) || (gain && !allFinite(gain)))
    throw new PolicyError('The policy has a value that is not finite.');
  const record = {
    value: functionRecord(value),
    gain: gain && functionRecord(gain),
    choice: functionRecord(choice),
    covered: covered && functionRecord(covered),
  };
  return ties ? { ...record, ties: ties.map(functionRecord) } : record;
}

function runRecord({ stages, growths }: SteadyRun): JsonObject {
  return { steady: stages.length, growth: growths.map(packArray) };
}

function tooLarge(error: unknown, reason: string): unknown {
  return error instanceof RangeError ? new PolicyError(reason) : error;
}
