// Makes the subproblems. They agree on the action through one more, the coordinator, which has no
// state: it picks an action, and is paid what belongs to no group.
import type { Term } from '../../problem/reward-terms.js';
import type { Meter } from '../../support/meter.js';
import { Fingerprints } from './fingerprints.js';
import type { Group, Grouping } from './groups.js';
import { LocalMoves } from './local-moves.js';
import type { Structure } from './structure.js';
import type { Kind, LocalMove, Relaxation, Subproblem, Usage } from './subproblem.js';

interface Draft {
  readonly group: Group;
  readonly frame: Omit<Subproblem, 'moves'>;
  readonly fingerprints: Fingerprints;
  /** By variant, and then for ending if there are terminal states. */
  readonly moves: LocalMove[];
}

/** Undefined if a term that belongs to no group has no finite bound. */
export function relax(
  structure: Structure,
  grouping: Grouping,
  meter: Meter,
): Relaxation | undefined {
  return new Relaxer(structure, grouping, meter).relaxation();
}

class Relaxer {
  private readonly local: LocalMoves;
  private readonly drafts: readonly Draft[];
  /** The coordinator's moves, in the order of each draft's. */
  private readonly own: { constant: number; terms: Term[]; usages: Usage[]; firstStep: number }[];

  constructor(
    private readonly structure: Structure,
    private readonly grouping: Grouping,
    private readonly meter: Meter,
  ) {
    const { variants, stateReward, terminal, reach } = structure;
    const local = (this.local = new LocalMoves(structure, grouping));
    const unassigned = local.stateTerms.of(undefined);
    this.own = local.shares.map(({ terms, usages }, at) => ({
      constant: stateReward.constant + variants[at].reward.constant,
      terms: [...unassigned, ...terms.of(undefined)],
      usages: [...usages.of(undefined)],
      firstStep: 0,
    }));
    const firstStep = terminal ? reach.firstStepOf(terminal) : Infinity;
    const canEnd = firstStep < Infinity;
    if (canEnd) this.own.push({ ...stateReward, terms: [...unassigned], usages: [], firstStep });
    const numbers = new Map<string, number>();
    this.drafts = grouping.groups.map((group) => {
      meter.spend(30 * variants.length);
      const frame = local.frameOf(group);
      const moves = local.movesOf(group);
      if (canEnd) moves.push(local.endOf(group, terminal!, firstStep));
      const fingerprints = new Fingerprints(structure, frame, numbers, meter);
      return { group, frame, moves, fingerprints };
    });
  }

  relaxation(): Relaxation | undefined {
    this.shareActions();
    const kinds = this.kinds();
    const coordinator = this.coordinator();
    return (
      coordinator && {
        kinds: [...kinds, { subproblem: coordinator, members: [[]] }],
        constraints: this.local.constraints,
      }
    );
  }

  /**
   * A variant touches the groups to which it looks unlike most others. They share its constant
   * reward, and one constraint says that all that is done must fit into one action.
   */
  private shareActions(): void {
    const { drafts, own, structure } = this;
    const variants = [...structure.variants.keys()];
    const touched = variants.map((): number[] => []);
    const looks = drafts.map(({ moves, fingerprints }, index) => {
      const keys = variants.map((at) => (variants.length > 1 ? fingerprints.ofMove(moves[at]) : 0));
      const usual = commonest(keys);
      for (const at of variants) if (keys[at] !== usual) touched[at].push(index);
      return keys;
    });
    const pay = ({ moves }: Draft, at: number, amount: number): void => {
      if (amount === 0) return;
      moves[at] = { ...moves[at], terms: [...moves[at].terms, this.constant(amount)] };
      own[at].constant -= amount;
    };

    const [idle] = [...variants].sort(
      (a, b) => touched[a].length - touched[b].length || own[b].constant - own[a].constant,
    );
    const base = own[idle].constant;
    for (const at of variants) {
      const share = (own[at].constant - base) / touched[at].length;
      for (const index of touched[at]) pay(drafts[index], at, share);
    }
    // What each step pays goes to the group that knows when the steps end.
    const ender = structure.terminal && this.grouping.groupOf(structure.terminal);
    const host = drafts.find(({ group }) => group === ender);
    if (host)
      host.moves.forEach((_, at) => pay(host, at, at in variants ? base : own[at].constant));

    if (touched.every(({ length }) => length === 0)) return;
    const constraint = this.local.addConstraint({ isEquation: true, isMain: true });
    const widest = drafts.map(() => new Map<number, number>());
    for (const at of variants)
      for (const index of touched[at]) {
        const [known, look] = [widest[index], looks[index][at]];
        known.set(look, Math.max(known.get(look) ?? 0, touched[at].length));
      }
    for (const at of variants)
      for (const index of touched[at]) {
        const { moves } = drafts[index];
        const weight = 1 / widest[index].get(looks[index][at])!;
        moves[at] = this.using(moves[at], constraint, weight);
        own[at].usages.push({ constraint, ...this.constant(-weight) });
      }
  }

  /** Of each kind, as many members make a move as the coordinator's action says. */
  private kinds(): Kind[] {
    const alike = new Map<string, { draft: Draft; keys: number[] }[]>();
    for (const draft of this.drafts) {
      const keys = draft.moves.map((move) => draft.fingerprints.ofMove(move));
      const key = draft.fingerprints.ofSubproblem([...new Set(keys)].sort((a, b) => a - b));
      if (!alike.has(key)) alike.set(key, []);
      alike.get(key)!.push({ draft, keys });
    }
    return [...alike.values()].map((members) => {
      const [{ draft, keys }] = members;
      const moves = new Map(keys.map((key, at) => [key, draft.moves[at]]));
      const usual = commonest(keys);
      const constraints = new Map<number, number>();
      for (const [key, move] of moves) {
        if (key === usual) continue;
        constraints.set(key, this.local.addConstraint({ isEquation: true, isMain: false }));
        moves.set(key, this.using(move, constraints.get(key)!, 1));
      }
      for (const member of members)
        member.keys.forEach((key, at) => {
          if (key !== usual)
            this.own[at].usages.push({ constraint: constraints.get(key)!, ...this.constant(-1) });
        });
      return {
        subproblem: { ...draft.frame, moves: [...moves.values()] },
        members: members.map((member) => member.draft.frame.variables),
      };
    });
  }

  /** A term that reads too much for any group counts with the most that it can be at each step. */
  private coordinator(): Subproblem | undefined {
    const { reach, builder, variants, finalReward } = this.structure;
    const final = finalReward.constant + reach.mostOf(this.local.finalTerms.of(undefined)).at(-1)!;
    const moves: LocalMove[] = [];
    let isFinite = Number.isFinite(final);
    this.own.forEach(({ constant, terms, usages, firstStep }, at) => {
      this.meter.spend(10 + usages.length);
      reach.mostOf(terms).forEach((most, step, all) => {
        isFinite &&= Number.isFinite(constant + most);
        if (most === all[step - 1]) return;
        moves.push({
          effects: variants[at]?.effects,
          choices: new Map(),
          firstStep: Math.max(firstStep, step),
          condition: builder.number(1),
          terms: [this.constant(constant), this.constant(most)],
          usages,
        });
      });
    });
    const finalTerms = [this.constant(final)];
    return isFinite
      ? { variables: [], readsStep: false, outside: new Map(), moves, finalTerms }
      : undefined;
  }

  private using(move: LocalMove, constraint: number, amount: number): LocalMove {
    return { ...move, usages: [...move.usages, { constraint, ...this.constant(amount) }] };
  }

  private constant(weight: number): Term {
    return { weight, formula: this.structure.builder.number(1) };
  }
}

/** The first of those that occur most often. */
function commonest(keys: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}
