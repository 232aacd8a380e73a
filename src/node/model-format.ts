import { extname } from 'node:path';
import { modelToJson } from '../formats/json/writer.js';
import { modelToSpudd } from '../formats/spudd/writer.js';
import { OptionError } from '../support/errors.js';
import type { Model } from '../model/model.js';

export const MODEL_WRITERS = { json: modelToJson, spudd: modelToSpudd } satisfies Record<
  string,
  (model: Model) => string
>;
export type ModelFormat = keyof typeof MODEL_WRITERS;

const BY_EXTENSION: Readonly<Record<string, ModelFormat>> = {
  '.json': 'json',
  '.dat': 'spudd',
  '.spudd': 'spudd',
};

/** @param otherWay Ends the message that asks for a known extension. */
export function formatOfPath(path: string, otherWay: string = ''): ModelFormat {
  const format = BY_EXTENSION[extname(path).toLowerCase()];
  if (format) return format;
  throw new OptionError(
    `The name does not tell the format. End it in .json, or in .spudd or .dat for SPUDD${otherWay}.`,
    { file: path },
  );
}
