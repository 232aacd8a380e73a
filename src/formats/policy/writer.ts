import { PolicyError } from '../../support/errors.js';
import { ApproximatePolicy } from '../../policy/fitted/approximate-policy.js';
import type { PolicyData, Stage } from '../../policy/policy-data.js';
import { checkPolicy, type Policy } from '../../policy/policy.js';
import { type SteadyRun, SteadyStage } from '../../policy/steady-run.js';
import { anytimeRecords } from './anytime-record.js';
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
  try {
    const checksum = new Checksum();
    const records =
      policy instanceof ApproximatePolicy ? anytimeRecords(policy) : exactRecords(policy.data);
    let lead: string | undefined;
    for (const record of records) {
      checksum.add(record);
      if (lead === undefined) yield* headerChunks(record);
      else yield lead + JSON.stringify(record);
      lead = lead === undefined ? '\n' : ',\n';
    }
    yield `\n${STAGES_END}\n"checksum":"${checksum.toString()}"\n}\n`;
  } catch (error) {
    throw tooLarge(error, 'The policy is too large to save: one stage takes over 512 MB.');
  }
}

function* headerChunks(header: JsonObject): Generator<string> {
  yield '{\n';
  for (const [key, value] of Object.entries(header)) {
    if (value !== undefined) yield `"${key}":${JSON.stringify(value)},\n`;
  }
  yield STAGES_START;
}

/** The header, and then each stage. */
function* exactRecords(data: PolicyData): Generator<JsonObject> {
  yield headerRecord(data);
  const firstPlaces = new Map<Stage, number>();
  for (const [place, stage] of data.stages.entries()) {
    const sameAs = firstPlaces.get(stage);
    if (sameAs === undefined) firstPlaces.set(stage, place);
    if (sameAs !== undefined) yield { sameAs };
    else if (!(stage instanceof SteadyStage)) yield stageRecord(stage);
    else if (stage === stage.phase.run.stages[0]) yield runRecord(stage.phase.run);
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
