import { inNaturalOrder } from '../csv/labels.js';

/** No more digits than a double holds, and no zero in front: `007` and `01` are labels. */
const WHOLE_NUMBER = /^(?:0|-?[1-9]\d{0,14})$/;

/** Distinct names in an order that does not depend on the rows. */
export interface Names<Name> {
  readonly values: readonly Name[];
  indexOf(text: string): number | undefined;
}

/** The states are numbers if all are whole numbers, and otherwise labels. */
export function statesNamed(texts: readonly string[]): Names<string | number> {
  if (!texts.every((text) => WHOLE_NUMBER.test(text))) return actionsNamed(texts);
  return indexed([...new Set(texts.map(Number))].sort((a, b) => a - b));
}

export function actionsNamed(texts: readonly string[]): Names<string> {
  return indexed(inNaturalOrder([...new Set(texts)]));
}

function indexed<Name>(values: readonly Name[]): Names<Name> {
  const indices = new Map(values.map((value, index) => [String(value), index]));
  return { values, indexOf: (text) => indices.get(text) };
}
