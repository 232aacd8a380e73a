// Flat models list their transitions. There are three forms, which the content tells apart.
import type { Model } from '../../model/model.js';
import type { Source } from '../../support/source.js';
import { skipSpaceAndComments } from '../comments.js';
import { isGymnasiumTable, readGymnasium } from './gymnasium.js';
import { hasMatrices, readMatrices } from './matrices.js';
import { hasTransitionHeader, readTransitionTable } from './table.js';
import type { FlatOptions } from './transitions.js';

/** A table may start with a title in square brackets, which JSON would follow with a value. */
const JSON_OPENING = /^(?:\{|\[\s*[[\]{"])/;
const MODEL_FILE_KEY = /"variables"\s*:|"actions"\s*:\s*\{/;

export function isFlatModel(content: string): boolean {
  if (!JSON_OPENING.test(content)) return hasTransitionHeader(content);
  return !MODEL_FILE_KEY.test(content) && (hasMatrices(content) || isGymnasiumTable(content));
}

/** For a text that `isFlatModel` has recognised. */
export function isTable(content: string): boolean {
  return !JSON_OPENING.test(content);
}

export function readFlatModel(source: Source, options: FlatOptions): Model {
  const content = source.text.slice(skipSpaceAndComments(source.text, 0));
  if (isTable(content)) return readTransitionTable(source, options);
  return hasMatrices(content) ? readMatrices(source, options) : readGymnasium(source, options);
}
