import type { Policy } from '../../policy/policy.js';
import { PolicyAssembler } from './assembler.js';
import { Damage, damaged, ensure, isObject, reportingDamage } from './damage.js';
import { checkVersion } from './header.js';
import { FORMAT, type JsonObject, STAGES_END, STAGES_START } from './layout.js';
import { assemblerOfAnyVersion } from './parse-policy.js';
import { checkStatedVersion } from './reader.js';

/** Whether a file that starts so has the lines that the writer gave it. */
export function hasWrittenLayout(start: string): boolean {
  return new RegExp(`^\\{\r?\n"format":"${FORMAT}",\r?\n`).test(start);
}

/** Reads a file that `hasWrittenLayout`, without ever holding more than a stage as text. */
export async function readPolicyLines(
  lines: AsyncIterable<string>,
  file?: string,
): Promise<Policy> {
  let assembler: PolicyAssembler | undefined;
  let head = '';
  let tail: string | undefined;

  function take(line: string): void {
    if (tail !== undefined) {
      tail += line;
    } else if (assembler) {
      if (line === STAGES_END) tail = '{';
      else if (line !== '') assembler.addStage(parseObject(line.replace(/,$/, '')));
    } else if (line === STAGES_START) {
      const header = parseObject(`${head.replace(/,$/, '')}}`);
      checkVersion(header.version, file);
      assembler = new PolicyAssembler(header, assemblerOfAnyVersion);
    } else {
      if (line.startsWith('"version"')) checkStatedVersion(line, file);
      head += line;
    }
  }

  try {
    for await (const line of lines) reportingDamage(file, () => take(line.trim()));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw damaged('a part of it is too long to read', { file });
  }
  return reportingDamage(file, () => {
    ensure(assembler && tail !== undefined, 'it is cut short');
    return assembler.finish(parseObject(tail).checksum);
  });
}

function parseObject(text: string): JsonObject {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new Damage('it is cut short, or is not valid JSON');
  }
  ensure(isObject(value), 'a stage is not an object');
  return value;
}
