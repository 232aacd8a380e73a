// The entry point `fmdp-plan/node`: the library's files.
import { fileURLToPath } from 'node:url';
import { fileInput } from './cli/files/input.js';
import { formatOfPath, MODEL_WRITERS } from './cli/files/model-format.js';
import { readModel } from './cli/files/read-model.js';
import { readPolicy } from './cli/files/read-policy.js';
import { writeFiles } from './cli/files/write-files.js';
import { policyChunks } from './formats/policy/writer.js';
import { OptionError } from './model/errors.js';
import type { Model } from './model/model.js';
import type { Policy } from './planning/policy/policy.js';

/** A path, or a `file:` URL. */
export type FilePath = string | { readonly href: string };

/** Reads JSON or SPUDD, whichever the file holds. */
export async function loadModel(path: FilePath): Promise<Model> {
  return readModel(fileInput(pathOf(path)));
}

/** Writes JSON for `.json`, and SPUDD for `.spudd` or `.dat`; whole or not at all. */
export async function saveModel(model: Model, path: FilePath): Promise<void> {
  const file = pathOf(path);
  await writeFiles([{ path: file, chunks: [MODEL_WRITERS[formatOfPath(file)](model)] }]);
}

export async function loadPolicy(path: FilePath): Promise<Policy> {
  return readPolicy(fileInput(pathOf(path)));
}

/** Writes the file whole or not at all. */
export async function savePolicy(policy: Policy, path: FilePath): Promise<void> {
  await writeFiles([{ path: pathOf(path), chunks: policyChunks(policy) }]);
}

function pathOf(path: FilePath): string {
  if (typeof path === 'string') return path;
  if (path?.href?.startsWith('file:')) return fileURLToPath(path.href);
  throw new OptionError('Expected a path or a file: URL. To save, the path comes second.');
}
