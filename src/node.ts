// The entry point `fmdp-plan/node`: the library's files.
import { fileURLToPath } from 'node:url';
import './policy/picture.js';
import { fileInput } from './node/input.js';
import { formatOfPath } from './node/model-format.js';
import { readModel } from './node/read-model.js';
import { readPolicy } from './node/read-policy.js';
import { writeFiles } from './node/write-files.js';
import { policyChunks } from './formats/policy/writer.js';
import type { ReadOptions } from './formats/registry.js';
import { OptionError } from './support/errors.js';
import type { Model } from './model/model.js';
import type { Policy } from './policy/policy.js';

/** A path, or a `file:` URL. */
export type FilePath = string | { readonly href: string };

export interface LoadOptions {
  /** Of a file that is not UTF-8, UTF-16 or Windows-1252, such as `'gbk'` or `'windows-1251'`. */
  readonly encoding?: string;
}

export interface LoadModelOptions extends LoadOptions, ReadOptions {}

/** Reads JSON, SPUDD, RDDL or a flat model, whichever the file holds. */
export async function loadModel(path: FilePath, options?: LoadModelOptions): Promise<Model>;
/** Reads an RDDL domain and its instance. */
export async function loadModel(
  domain: FilePath,
  instance: FilePath,
  options?: LoadModelOptions,
): Promise<Model>;
/** Reads RDDL from any number of files. */
export async function loadModel(
  paths: readonly FilePath[],
  options?: LoadModelOptions,
): Promise<Model>;
export async function loadModel(
  first: FilePath | readonly FilePath[],
  second?: FilePath | LoadModelOptions,
  third?: LoadModelOptions,
): Promise<Model> {
  const paths = [first].flat();
  // `paths.map(loadModel)` passes an index and a list.
  const isOptions = typeof second === 'object' && second !== null && !('href' in second);
  const isPath = !isOptions && ['string', 'object'].includes(typeof second) && second !== null;
  if (isPath) paths.push(second as FilePath);
  const { encoding, ...options } = (isOptions ? second : isPath ? third : undefined) ?? {};
  return readModel(
    paths.map((path) => fileInput(pathOf(path), encoding)),
    options,
  );
}

/** Writes JSON for `.json`, and SPUDD for `.spudd` or `.dat`; whole or not at all. */
export async function saveModel(model: Model, path: FilePath): Promise<void> {
  const file = pathOf(path);
  await writeFiles([{ path: file, chunks: [formatOfPath(file).write(model)] }]);
}

export async function loadPolicy(path: FilePath): Promise<Policy>;
// A form of its own, so that `paths.map(loadPolicy)`, which passes an index, compiles.
export async function loadPolicy(path: FilePath, options: LoadOptions | undefined): Promise<Policy>;
export async function loadPolicy(path: FilePath, options?: LoadOptions): Promise<Policy> {
  return readPolicy(fileInput(pathOf(path), options?.encoding));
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
