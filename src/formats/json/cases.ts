import { type Formula, type Lookup, readsSlot, type Switch } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';

/** The `cases` and the `default` of a written `switch`. */
export interface Cases {
  readonly cases: readonly (readonly [key: string, branch: Formula])[];
  readonly fallback?: Formula;
}

export function casesOf(formula: Switch | Lookup, signature: Signature): Cases {
  const { cases, fallback } =
    formula.kind === 'switch' ? ofSwitch(formula, signature) : ofLookup(formula, signature);
  return { cases: cases.filter(([, branch]) => branch !== fallback), fallback };
}

/** The item that occurs most often, and how often. */
export function commonest<T>(items: readonly T[]): readonly [item: T, count: number] {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
}

function ofSwitch({ slot, cases }: Switch, signature: Signature): Cases {
  const { values } = signature.variableAt(slot);
  const [usual, count] = commonest(cases);
  return {
    cases: cases.map((branch, index) => [String(values[index]), branch]),
    fallback: count > 1 ? usual : undefined,
  };
}

function ofLookup({ index, entries, fallback }: Lookup, signature: Signature): Cases {
  const { stepSlot, labels, codes } = signature;
  const readsStep = stepSlot !== undefined && readsSlot(index, stepSlot);
  // A switch on a variable has cases only for its values.
  const possible = index.kind === 'read' && !readsStep ? new Set(codes[index.slot]) : undefined;
  const [first] = entries.values();
  return {
    cases: [...entries]
      .filter(([code]) => possible?.has(code) ?? true)
      .map(([code, entry]) => [index.isLabel ? labels[code] : String(code), entry]),
    // A switch must cover even the states where its value does not matter. But a longer horizon may
    // take the step past the entries, and that has to remain an error.
    fallback: fallback ?? (readsStep ? undefined : first),
  };
}
