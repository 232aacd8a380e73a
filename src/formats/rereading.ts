// A model's parameters are filled in as it is read, so other values need its text again.
import type { Model } from '../model/model.js';
import type { Parameters } from './json/parameters.js';

type Reader = (parameters: Parameters) => Model;

const readers = new WeakMap<Model, Reader>();

/** Reads a model, and notes how to read it again if it has parameters. */
export function rereadable(read: (parameters?: Parameters) => Model, given?: Parameters): Model {
  const model = read(given);
  const own = model.parts.parameters ?? {};
  if (Object.keys(own).length > 0) readers.set(model, (changed) => read({ ...own, ...changed }));
  return model;
}

/** What gives the same model with some parameters replaced. Undefined if it has none. */
export function readerOf(model: Model): Reader | undefined {
  return readers.get(model);
}
