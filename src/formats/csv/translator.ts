import { OptionError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { listSome } from '../../support/suggestion.js';
import type { Value } from '../../model/variable.js';
import { quote } from '../checks.js';
import { binLabels, binOf } from './bins.js';
import type { ColumnOverride } from './log-options.js';

/** How the cells of a column stand for the values of its variable. */
export type Translator =
  | { readonly kind: 'boolean' }
  | { readonly kind: 'labels'; readonly labels: readonly string[] }
  | { readonly kind: 'range'; readonly min: number; readonly max: number }
  | { readonly kind: 'numbers'; readonly numbers: readonly number[] }
  | { readonly kind: 'bins'; readonly cuts: readonly number[] };

export type NumberTranslator = Exclude<Translator, { kind: 'boolean' | 'labels' }>;

export function valuesOf(translator: Translator): readonly Value[] {
  switch (translator.kind) {
    case 'boolean':
      return [false, true];
    case 'labels':
      return translator.labels;
    case 'range':
      return Array.from(
        { length: translator.max - translator.min + 1 },
        (_, index) => translator.min + index,
      );
    case 'numbers':
      return translator.numbers;
    case 'bins':
      return binLabels(translator.cuts);
  }
}

/** Finds the index of a number's value; -1 if it has none. */
export function numberFinder(translator: NumberTranslator): (value: number) => number {
  if (translator.kind === 'bins') return (value) => binOf(translator.cuts, value);
  const indices = new Map(valuesOf(translator).map((value, index) => [value, index]));
  return (value) => indices.get(value) ?? -1;
}

export function describeTranslator(translator: Translator): string {
  if (translator.kind === 'boolean') return 'boolean';
  if (translator.kind === 'range') return `integers ${translator.min}..${translator.max}`;
  return `${translator.kind} ${listSome(valuesOf(translator))}`;
}

export function checkOverride(name: string, override: ColumnOverride): void {
  const expected = overrideFault(override);
  if (expected) throw new OptionError(`The column ${quote(name)} needs ${expected}.`);
}

function overrideFault(override: ColumnOverride): string | undefined {
  const most = LIMITS.domainSize;
  const isCount = (count: number): boolean =>
    Number.isInteger(count) && count >= 1 && count <= most;
  if (typeof override !== 'object' || override === null) return 'an object as its translator';
  if ('labels' in override) {
    const { labels } = override;
    if (labels === true) return undefined;
    const isList = Array.isArray(labels) && isCount(labels.length) && labels.every(Boolean);
    if (isList && new Set(labels).size === labels.length) return undefined;
    return 'labels that are distinct and not empty';
  }
  if ('bins' in override) {
    return isCount(override.bins) ? undefined : `a whole number of bins from 1 to ${most}`;
  }
  if ('cuts' in override) {
    const { cuts } = override;
    const rises = (cut: number, at: number): boolean =>
      Number.isFinite(cut) && (at === 0 || cut > cuts[at - 1]);
    const isList = Array.isArray(cuts) && isCount(cuts.length + 1) && cuts.every(rises);
    return isList ? undefined : 'cut points that are numbers in rising order';
  }
  if (!('min' in override)) return 'labels, min and max, bins or cuts';
  if (Number.isSafeInteger(override.min) && isCount(override.max - override.min + 1)) return;
  return `a range of 1 to ${most} whole numbers, the least first`;
}
