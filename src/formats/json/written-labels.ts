import { type Formula, partsOf } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';

/** The labels that a written model has. */
export interface WrittenLabels {
  /** The values of variables, draws and choices. */
  readonly values: ReadonlySet<string>;
  /** Those that only formulas have, such as the characters of a map. `parameters` declares them. */
  readonly others: ReadonlySet<string>;
}

export function writtenLabels(signature: Signature, roots: Iterable<Formula>): WrittenLabels {
  const values = new Set(
    [...signature.targets, ...signature.choices]
      .flatMap((variable) => variable.values)
      .filter((value) => typeof value === 'string'),
  );
  const others = new Set<string>();
  if (values.size === signature.labels.length) return { values, others };
  const note = (code: number): void => {
    if (!values.has(signature.labels[code])) others.add(signature.labels[code]);
  };
  const visited = new Set(roots);
  for (const formula of visited) {
    if (formula.kind === 'constant' && formula.isLabel) note(formula.value);
    if (formula.kind === 'lookup' && formula.index.isLabel) {
      for (const code of formula.entries.keys()) note(code);
    }
    for (const part of partsOf(formula)) visited.add(part);
  }
  return { values, others };
}
