import type fc from 'fast-check';
import { checkSlowProperty } from '../support/check-property.js';
import { parametricModels } from '../support/generator/parametric-models.js';
import { randomModels } from '../support/generator/random-models.js';
import type { ParametricFile } from '../support/model-file.js';

export type Models = (kind?: { horizon?: boolean }) => fc.Arbitrary<ParametricFile>;

/** Checks a property on `runs` plain models, and on a third as many parametric ones. */
export function checkOnModels<T>(
  runs: number,
  casesOf: (models: Models) => fc.Arbitrary<T>,
  check: (given: T) => void,
) {
  checkSlowProperty(runs, casesOf(randomModels), check);
  checkSlowProperty(runs / 3, casesOf(parametricModels), check);
}

export const anyModel = (models: Models) => models();
