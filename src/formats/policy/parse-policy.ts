import type { Policy } from '../../policy/policy.js';
import { AnytimeAssembler } from './anytime-record.js';
import { type Assembler, ExactAssembler } from './assembler.js';
import { ANYTIME_VERSION, type JsonObject } from './layout.js';
import { type ParsePolicyOptions, readPolicyText } from './reader.js';

/** Reads what `serializePolicy` wrote. Throws a `PolicyError` for anything else. */
export function parsePolicy(text: string, { file }: ParsePolicyOptions = {}): Policy {
  return readPolicyText(text, assemblerOfAnyVersion, { file });
}

/** @internal */
export function assemblerOfAnyVersion(header: JsonObject): Assembler {
  return header.version === ANYTIME_VERSION
    ? new AnytimeAssembler(header)
    : new ExactAssembler(header);
}
