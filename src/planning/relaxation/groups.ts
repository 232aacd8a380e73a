import type { Formula } from '../../model/formula.js';
import type { Effects } from '../../model/parts.js';
import type { Meter } from '../../support/meter.js';
import type { Structure } from './structure.js';

export interface Group {
  /** The variables that it follows and the choices that it makes. No other group owns them. */
  readonly owned: readonly number[];
  /** Those, and all else that its effects and its terms read. */
  readonly scope: ReadonlySet<number>;
  /** An estimate of the size of its MDP. */
  readonly size: number;
}

export interface GroupSizes {
  /** No group is larger. What would not fit is owned by none. */
  readonly most: number;
  /** Groups are joined until their sizes add up to this. */
  readonly total: number;
}

/**
 * Splits a model into groups. Any split gives a true bound, and the fewer slots a group reads of
 * others, the better that is. It starts with a group for each variable, choice and term, and joins
 * those that read each other, small ones first.
 */
export class Grouping {
  readonly groups: readonly Group[];
  private readonly owners = new Map<number, Group>();
  private readonly bySupport = new Map<string, Group>();
  private readonly joined = new Map<Group, Group>();
  private readonly current = new Set<Group>();
  private total = 0;

  constructor(
    private readonly structure: Structure,
    private readonly sizes: GroupSizes,
    private readonly meter: Meter,
  ) {
    const { dynamics, exogenous, variants, stateReward, finalReward, terminal } = structure;
    const own = (slot: number, scope: Iterable<number>): void => {
      const group = this.add([slot], structure.withExogenous(scope));
      if (group) this.owners.set(slot, group);
    };
    dynamics.forEach(({ slots }, variable) => {
      if (!exogenous.has(variable) && structure.sizes[variable] > 1) own(variable, slots);
    });
    for (const slot of new Set(variants.flatMap(({ choices }) => [...choices.keys()])))
      own(slot, [slot]);
    for (const { formula } of [...stateReward.terms, ...finalReward.terms]) this.include(formula);
    if (terminal) this.include(terminal);
    for (const { effects, reward, limits, others } of variants) {
      for (const { terms } of [reward, ...limits])
        for (const { formula } of terms) this.include(formula, effects);
      for (const conjunct of others) if (conjunct.kind !== 'constant') this.include(conjunct);
    }
    for (let cap = 1; cap < 2 * sizes.most && !this.areApart; cap *= 2) this.joinUpTo(cap);
    this.groups = [...this.current];
  }

  /** Whether no group reads what another owns. */
  get areApart(): boolean {
    return [...this.current].every((group) =>
      [...group.scope].every((slot) => (this.ownerOf(slot) ?? group) === group),
    );
  }

  ownerOf(slot: number): Group | undefined {
    return this.latest(this.owners.get(slot));
  }

  /** The group that a term of the model belongs to. None if it reads too much. */
  groupOf(formula: Formula, effects?: Effects): Group | undefined {
    return this.latest(this.bySupport.get(this.structure.supportOf(formula, effects).join()));
  }

  private include(formula: Formula, effects?: Effects): void {
    const support = this.structure.supportOf(formula, effects);
    const key = support.join();
    const group = this.bySupport.get(key) ?? this.add([], support);
    if (group) this.bySupport.set(key, group);
  }

  private add(owned: readonly number[], scope: Iterable<number>): Group | undefined {
    const group = this.measured(owned, scope);
    if (group.size > this.sizes.most) return undefined;
    this.current.add(group);
    this.total += group.size;
    return group;
  }

  private measured(owned: readonly number[], slots: Iterable<number>): Group {
    const { sizes, dynamics } = this.structure;
    const scope = new Set(slots);
    let size = 1;
    let effects = 1;
    for (const slot of scope) size *= sizes[slot];
    for (const slot of owned) {
      if (!this.structure.isVariable(slot)) continue;
      if (dynamics[slot].isRandom) size *= 2;
      effects += dynamics[slot].effectCount - 1;
    }
    this.meter.spend(10 + 2 * scope.size);
    return { owned, scope, size: size * effects };
  }

  private joinUpTo(cap: number): void {
    const { most, total } = this.sizes;
    for (const first of [...this.current]) {
      for (const slot of first.scope) {
        const [a, b] = [this.latest(first)!, this.ownerOf(slot)];
        if (!b || a === b) continue;
        const { owned, scope, size } = this.measured(
          [...a.owned, ...b.owned],
          [...a.scope, ...b.scope],
        );
        const growth = size - a.size - b.size;
        if (size > most || (growth > 0 && (size > cap || this.total + growth > total))) continue;
        const both = this.add(owned, scope)!;
        for (const part of [a, b]) {
          this.current.delete(part);
          this.joined.set(part, both);
          this.total -= part.size;
        }
      }
    }
  }

  private latest(group: Group | undefined): Group | undefined {
    while (group && this.joined.has(group)) group = this.joined.get(group);
    return group;
  }
}
