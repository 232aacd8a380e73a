import { parse, type ParseError } from 'jsonc-parser';
import { PolicyError } from '../../support/errors.js';
import type { Policy } from '../../policy/policy.js';
import { type AssemblerFor, PolicyAssembler } from './assembler.js';
import { damaged, isObject, listOf, reportingDamage } from './damage.js';
import { checkVersion } from './header.js';
import { endsWithinMark, FORMAT, hasPolicyMark } from './layout.js';

export interface ParsePolicyOptions {
  /** Named in errors. */
  readonly file?: string;
}

/** @internal `parsePolicy`, for the versions that it is given an assembler for. */
export function readPolicyText(
  text: string,
  assemblerFor: AssemblerFor,
  { file }: ParsePolicyOptions,
): Policy {
  if (typeof text !== 'string') throw new PolicyError('Expected the text of a policy.', { file });
  if (endsWithinMark(text)) {
    throw damaged('it is cut short', { source: { file, text }, offset: text.trimEnd().length });
  }
  if (!hasPolicyMark(text)) throw new PolicyError(describeOther(text), { file });
  const document = parseDocument(text.replace(/^\ufeff/, ''), file);
  if (!isObject(document) || document.format !== FORMAT) {
    throw new PolicyError(describeOther(text), { file });
  }
  const { stages, checksum, ...header } = document;
  checkVersion(header.version, file);
  return reportingDamage(file, () => {
    const assembler = new PolicyAssembler(header, assemblerFor);
    for (const stage of listOf(stages, '"stages"')) assembler.addStage(stage);
    return assembler.finish(checksum);
  });
}

/** @internal Refuses a newer version, even one that does not parse. */
export function checkStatedVersion(text: string, file: string | undefined): void {
  const stated = /"version"\s*:\s*(\d+)/.exec(text);
  if (stated) checkVersion(Number(stated[1]), file);
}

function parseDocument(text: string, file: string | undefined): unknown {
  try {
    return JSON.parse(text);
  } catch {
    checkStatedVersion(text, file);
    return parseLeniently(text, file);
  }
}

/** Slower, but it takes comments and trailing commas, and knows where a mistake is. */
function parseLeniently(text: string, file: string | undefined): unknown {
  const errors: ParseError[] = [];
  let document: unknown;
  try {
    document = parse(text, errors, { allowTrailingComma: true });
  } catch (error) {
    throw error instanceof RangeError ? damaged('it is nested too deeply', { file }) : error;
  }
  if (errors.length === 0) return document;
  const source = { file, text };
  const { offset, length } = errors[0];
  const end = text.trimEnd().length;
  if (offset + length >= end) throw damaged('it is cut short', { source, offset: end });
  throw damaged('it is not valid JSON', { source, offset });
}

function describeOther(text: string): string {
  const advice = '"fmdp-plan plan MODEL -o POLICY" writes one.';
  if (text.trim() === '') return `The file is empty. Expected a saved policy: ${advice}`;
  if (/\(\s*variables\b|"variables"\s*:\s*\{/.test(text)) {
    return `This is a model, not a saved policy. Plan it first: ${advice}`;
  }
  return `This is not a saved policy, or it is damaged: it lacks "format": "${FORMAT}". ${advice}`;
}
