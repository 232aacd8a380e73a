// A state that is typed in two ways must not become two, of which one would be terminal.
import { listSome } from '../../support/suggestion.js';
import { quote } from '../checks.js';
import { labelKey } from '../csv/labels.js';

/** As pandas writes whole numbers in a column of floats. */
const WHOLE_WITH_DECIMALS = /^(-?\d+)\.0+$/;

/** Joins names that differ only in letter case, in spacing, or as `3` and `3.0` do. */
export class Spellings {
  /** Each has two or more spellings, the first seen first. */
  readonly groups: readonly (readonly string[])[];
  private readonly firsts = new Map<string, string>();

  constructor(names: Iterable<string>) {
    const byKey = new Map<string, string[]>();
    for (const name of new Set(names)) {
      const key = labelKey(name).replace(WHOLE_WITH_DECIMALS, '$1');
      const group = byKey.get(key);
      if (!group) byKey.set(key, [name]);
      else {
        group.push(name);
        this.firsts.set(name, group[0]);
      }
    }
    this.groups = [...byKey.values()].filter((group) => group.length > 1);
  }

  joined(name: string): string {
    return this.firsts.get(name) ?? name;
  }

  warnings(what: 'state' | 'action'): string[] {
    if (this.groups.length === 0) return [];
    const shown = listSome(this.groups.map((group) => group.map(quote).join(' and ')));
    return [
      `${shown} are spelt almost alike, and are read as one ${what}. If they are two, rename one.`,
    ];
  }
}

/** Drops the decimals of `3.0`, if all the names are whole numbers. */
export function withoutZeroDecimals(columns: readonly string[][]): readonly string[][] {
  const short = columns.map((names) => names.map((it) => it.replace(WHOLE_WITH_DECIMALS, '$1')));
  return short.every((names) => names.every((name) => /^-?\d+$/.test(name))) ? short : columns;
}
