// The worker's entry point. It runs the bundled command from bytecode that the build compiled,
// which spares each start the parsing. On another release of Node it parses as usual.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import { workerData } from 'node:worker_threads';
import type { WorkerData } from './channel.js';

// Loading takes longer with each command in a bundle, so `plan` has one to itself. A first word
// with a dot or a slash is a model, not a command, unless it is a flag.
const [firstWord = ''] = (workerData as WorkerData).args;
const bundle = /^(plan|-)$|^(?!-).*[./\\]/.test(firstWord) ? './plan-worker.cjs' : './worker.cjs';
const filename = fileURLToPath(new URL(bundle, import.meta.url));
const source = readFileSync(filename, 'utf8');
const script = new Script(source, { filename, cachedData: bytecode() });
(script.runInThisContext() as (require: NodeJS.Require, filename: string) => void)(
  createRequire(filename),
  filename,
);

/** V8 checks little more than the source's length, so a stamp ties the two files together. */
function bytecode(): Buffer | undefined {
  const hashLine = source.slice(0, source.indexOf('\n'));
  const stamp = `${hashLine} ${process.version} ${process.platform} ${process.arch}\n`;
  try {
    const bytes = readFileSync(`${filename}.bytecode`);
    const fits = bytes.toString('latin1', 0, stamp.length) === stamp;
    return fits ? bytes.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}
