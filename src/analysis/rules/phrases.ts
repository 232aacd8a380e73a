import { printable } from '../../support/printable.js';
import { kindOf, type Value, type Variable } from '../../model/variable.js';

/** A name that would read as none, as several, or as one of the table's own words. */
const AMBIGUOUS = /^$|^[\s"(≤≥]|\s$|\s\s|,|^not\s/;

/** A name as it is, or quoted as in JSON if it could be misread. */
export function nameText(name: Value): string {
  const text = String(name);
  return AMBIGUOUS.test(text) || printable(text) !== text ? printable(JSON.stringify(text)) : text;
}

/** Words for sets of one variable's values. A set has 1 at the index of each member. */
export class Phrases {
  private readonly isNumber: boolean;
  /** The value indices, with numbers in rising order. */
  private readonly ranked: number[];

  constructor(private readonly variable: Variable) {
    const { values } = variable;
    this.isNumber = kindOf(variable) === 'number';
    this.ranked = [...values.keys()];
    if (this.isNumber) this.ranked.sort((a, b) => Number(values[a]) - Number(values[b]));
  }

  text(set: Uint8Array): string {
    const members = this.items(set, 1);
    // `≤ 1, ≥ 14` reads better than `not 2–13`.
    const othersCount = set.reduce((count, isIn) => count + 1 - isIn, 0);
    if (members.length <= othersCount) return members.join(', ');
    const others = this.items(set, 0);
    return others.length === 1 ? `not ${others[0]}` : `not (${others.join(', ')})`;
  }

  /** The set that takes the fewest words, among those from `needed` up to `safe`. */
  plainest(needed: Uint8Array, safe: Uint8Array): Uint8Array {
    const some = this.isNumber ? this.bridged(needed, safe) : needed;
    const most = this.isNumber ? flipped(this.bridged(flipped(safe), flipped(needed))) : safe;
    return this.items(some, 1).length <= this.items(most, 0).length ? some : most;
  }

  /** One range for each safe run that is needed. Only an end of the domain makes it any wider. */
  private bridged(needed: Uint8Array, safe: Uint8Array): Uint8Array {
    const { ranked } = this;
    const set = new Uint8Array(needed.length);
    for (const [start, end] of this.runs(safe, 1)) {
      const ranks = ranked.slice(start, end + 1).flatMap((at, i) => (needed[at] ? start + i : []));
      if (ranks.length === 0) continue;
      const from = ranks.length > 1 && start === 0 ? start : ranks[0];
      const to = ranks.length > 1 && end === ranked.length - 1 ? end : ranks[ranks.length - 1];
      for (let rank = from; rank <= to; rank++) set[ranked[rank]] = 1;
    }
    return set;
  }

  private items(set: Uint8Array, mark: number): string[] {
    const { values } = this.variable;
    if (!this.isNumber) return values.filter((_, at) => set[at] === mark).map(nameText);
    return this.runs(set, mark).map(([start, end]) => {
      const [from, to] = [start, end].map((rank) => Number(values[this.ranked[rank]]));
      if (start === end) return String(from);
      if (start === 0) return `≤ ${to}`;
      if (end === values.length - 1) return `≥ ${from}`;
      return from < 0 ? `${from} to ${to}` : `${from}–${to}`;
    });
  }

  /** The first and the last rank of each run of values with this mark. */
  private runs(set: Uint8Array, mark: number): [start: number, end: number][] {
    const runs: [number, number][] = [];
    this.ranked.forEach((at, rank) => {
      if (set[at] !== mark) return;
      const last = runs.at(-1);
      if (last?.[1] === rank - 1) last[1] = rank;
      else runs.push([rank, rank]);
    });
    return runs;
  }
}

function flipped(set: Uint8Array): Uint8Array {
  return set.map((mark) => 1 - mark);
}
