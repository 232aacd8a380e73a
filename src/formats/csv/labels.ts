import { listSome } from '../../support/suggestion.js';
import { quote } from '../checks.js';
import { narrowed } from './full-width.js';

/** Gathers the labels of a column, and joins those that differ only in how they were typed. */
export class LabelSet {
  private readonly counts = new Map<string, number>();
  /** The first spelling of each composed form: the normal form never tells labels apart. */
  private readonly forms = new Map<string, string>();

  /** @param isExact Keeps such labels apart. */
  constructor(private readonly isExact: boolean) {}

  add(label: string, count: number): void {
    const spelling = this.forms.get(label.normalize()) ?? label;
    this.forms.set(label.normalize(), spelling);
    this.counts.set(spelling, (this.counts.get(spelling) ?? 0) + count);
  }

  /** The commonest spelling of each label, in an order that does not depend on the rows. */
  labels(): string[] {
    const spellings = this.isExact
      ? [...this.counts.keys()]
      : this.groups().map(([commonest]) => commonest.normalize('NFC'));
    return inNaturalOrder(spellings);
  }

  /** Finds any spelling among the labels; -1 if it is not there. */
  finder(labels: readonly string[]): (spelling: string) => number {
    const exact = new Map(labels.map((label, index) => [label.normalize(), index]));
    const loose = new Map(this.isExact ? [] : labels.map((label, at) => [labelKey(label), at]));
    return (spelling) => exact.get(spelling.normalize()) ?? loose.get(labelKey(spelling)) ?? -1;
  }

  warnings(column: string): string[] {
    const alike = this.groups().filter((group) => group.length > 1);
    if (alike.length === 0) return [];
    const shown = listSome(alike.map((group) => group.map(quote).join(' and ')));
    const outcome = this.isExact
      ? 'They are kept apart, as with --exact-labels or the header of "simulate --log". If they are one, spell them alike.'
      : 'They are read as one label; --exact-labels keeps them apart.';
    return [`In the column ${quote(column)}, ${shown} are spelt almost alike. ${outcome}`];
  }

  private groups(): string[][] {
    const groups = new Map<string, string[]>();
    for (const [spelling] of [...this.counts].sort((a, b) => b[1] - a[1])) {
      const key = labelKey(spelling);
      if (groups.has(key)) groups.get(key)!.push(spelling);
      else groups.set(key, [spelling]);
    }
    return [...groups.values()];
  }
}

/** Also drops a full stop after a word. A space counts only between digits. */
export function labelKey(label: string): string {
  if (/^\w*$/.test(label)) return label.toLowerCase();
  // By way of upper case, `Straße` meets `STRASSE`.
  const folded = narrowed(label).toUpperCase().toLowerCase().normalize('NFC');
  const spaced = folded.replace(/[\u00ad\u200b\u2060]/g, '').replace(/\s+/g, ' ');
  return spaced.replace(/(?<!\d) | (?!\d)/g, '').replace(/(?<=\p{L})\.$/u, '');
}

/** "room2" comes before "room10", in every locale. */
export function inNaturalOrder(labels: readonly string[]): string[] {
  const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
  return labels
    .map((label) => ({
      label,
      key: label.normalize().replace(/\d+/g, (run) => run.padStart(16, '0')),
    }))
    .sort((a, b) => compare(a.key, b.key) || compare(a.label, b.label))
    .map(({ label }) => label);
}
