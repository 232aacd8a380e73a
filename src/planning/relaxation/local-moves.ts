// Hands the model's rewards and conditions to the groups, with the constraints that tie those.
import type { FormulaBuilder } from '../../model/formula-builder.js';
import { type Formula, slotsOf } from '../../model/formula.js';
import { magnitudeOf } from '../../model/interval.js';
import type { Effects } from '../../model/parts.js';
import type { Term } from '../../problem/reward-terms.js';
import type { Group, Grouping } from './groups.js';
import { ROUNDING } from './setup.js';
import type { Structure, Variant } from './structure.js';
import type { Constraint, LocalMove, Subproblem, Usage } from './subproblem.js';
import type { Limit } from './sums.js';

/** A slot with more values is tied to its owner by its mean, and not by the chance of each. */
const FEW_VALUES = 4;

/** By group. What belongs to none is under `undefined`. */
export class Shares<T> {
  private readonly lists = new Map<Group | undefined, T[]>();

  get groups(): (Group | undefined)[] {
    return [...this.lists.keys()];
  }

  add(group: Group | undefined, item: T): void {
    if (!this.lists.has(group)) this.lists.set(group, []);
    this.lists.get(group)!.push(item);
  }

  of(group: Group | undefined): readonly T[] {
    return this.lists.get(group) ?? [];
  }
}

export class LocalMoves {
  readonly constraints: Constraint[] = [];
  readonly stateTerms: Shares<Term>;
  readonly finalTerms: Shares<Term>;
  /** By variant. */
  readonly shares: readonly {
    terms: Shares<Term>;
    usages: Shares<Usage>;
    conditions: Shares<Formula>;
  }[];
  /** The usages that tie a slot, where a group reads it, to the group that owns it. */
  private readonly ties = new Shares<Usage & { slot: number }>();
  private readonly limitNumbers = new Map<string, number>();

  constructor(
    private readonly structure: Structure,
    private readonly grouping: Grouping,
  ) {
    this.stateTerms = this.shared(structure.stateReward.terms);
    this.finalTerms = this.shared(structure.finalReward.terms);
    this.shares = structure.variants.map(({ reward, effects, limits }) => {
      const [usages, conditions] = [new Shares<Usage>(), new Shares<Formula>()];
      for (const limit of limits) this.shareLimit(limit, usages, conditions);
      return { terms: this.shared(reward.terms, effects), usages, conditions };
    });
    for (const group of grouping.groups) for (const slot of group.scope) this.tie(group, slot);
  }

  addConstraint(constraint: Constraint): number {
    return this.constraints.push(constraint) - 1;
  }

  frameOf(group: Group): Omit<Subproblem, 'moves'> {
    const { structure } = this;
    const read = [...group.scope].filter((slot) => structure.isVariable(slot));
    read.sort((a, b) => a - b);
    const isFollowed = (slot: number): boolean =>
      structure.exogenous.has(slot) || group.owned.includes(slot);
    return {
      variables: read.filter(isFollowed),
      readsStep: group.scope.has(structure.signature.stepSlot ?? -1),
      outside: new Map(
        read.filter((at) => !isFollowed(at)).map((at) => [at, structure.reach.valuesOf(at)]),
      ),
      finalTerms: this.finalTerms.of(group),
    };
  }

  /** One for each variant, without the constant part of its reward. */
  movesOf(group: Group): LocalMove[] {
    const { builder, terminal, variants } = this.structure;
    const weaken = weakening(builder, group.scope);
    const goesOn = terminal ? [weaken(builder.unary('!', terminal))] : [];
    const scope = [...group.scope].sort((a, b) => a - b);
    return variants.map(({ effects, choices, when }: Variant, at) => {
      const { terms, usages, conditions } = this.shares[at];
      const isRead = ({ slot }: { slot: number }): boolean =>
        this.structure.isVariable(slot) || choices.has(slot);
      return {
        effects,
        choices: new Map(
          scope.filter((slot) => choices.has(slot)).map((slot) => [slot, choices.get(slot)!]),
        ),
        firstStep: 0,
        condition: builder.binary('&&', [...goesOn, weaken(when), ...conditions.of(group)]),
        terms: [...this.stateTerms.of(group), ...terms.of(group)],
        usages: [...usages.of(group), ...this.ties.of(group).filter(isRead)],
      };
    });
  }

  /** Ending in a terminal state. It uses nothing, so all constraints hold there too. */
  endOf(group: Group, terminal: Formula, firstStep: number): LocalMove {
    const condition = weakening(this.structure.builder, group.scope)(terminal);
    const terms = this.stateTerms.of(group);
    return { choices: new Map(), firstStep, condition, terms, usages: [] };
  }

  private shared(terms: readonly Term[], effects?: Effects): Shares<Term> {
    const shares = new Shares<Term>();
    for (const term of terms) shares.add(this.grouping.groupOf(term.formula, effects), term);
    return shares;
  }

  /** Within one group a limit is part of the condition. One with a term of no group is dropped. */
  private shareLimit(limit: Limit, usages: Shares<Usage>, conditions: Shares<Formula>): void {
    const { builder, intervals } = this.structure;
    const { terms, constant, isEquation } = limit;
    const shares = this.shared(terms);
    if (shares.groups.length < 2 || shares.groups.includes(undefined)) return;
    // Variants that limit the same sum share a multiplier.
    const key = [
      isEquation,
      ...terms.map(({ weight, formula }) => `${weight} ${formula.id}`),
    ].join();
    if (!this.limitNumbers.has(key))
      this.limitNumbers.set(key, this.addConstraint({ isEquation, isMain: true }));
    const constraint = this.limitNumbers.get(key)!;
    usages.add(undefined, { constraint, weight: constant, formula: builder.number(1) });

    const sumOf = (own: readonly Term[]): Formula =>
      builder.binary(
        '+',
        own.map(({ weight, formula }) => builder.binary('*', [builder.number(weight), formula])),
      );
    const sums = shares.groups.map((group) => sumOf(shares.of(group)));
    const least = sums.reduce((total, sum) => total + intervals.of(sum).min, constant);
    const size = terms.reduce(
      (total, { weight, formula }) => total + Math.abs(weight) * magnitudeOf(intervals.of(formula)),
      Math.abs(constant),
    );
    shares.groups.forEach((group, at) => {
      for (const term of shares.of(group)) usages.add(group, { ...term, constraint });
      // No group can use more than is left when all others use the least.
      const { min, max } = intervals.of(sums[at]);
      const most = min - least + ROUNDING * size;
      if (most < max) conditions.add(group, builder.binary('<=', [sums[at], builder.number(most)]));
    });
  }

  private tie(reader: Group, slot: number): void {
    const { builder, reach, signature } = this.structure;
    const owner = this.grouping.ownerOf(slot);
    if (!owner || owner === reader) return;
    const read = builder.read(slot);
    const indices = this.structure.isVariable(slot)
      ? reach.valuesOf(slot)
      : [...signature.codes[slot].keys()];
    const isAt = (index: number): Formula =>
      builder.binary('==', [read, builder.valueAt(slot, index)]);
    for (const formula of indices.length > FEW_VALUES ? [read] : indices.slice(1).map(isAt)) {
      const constraint = this.addConstraint({ isEquation: true, isMain: false });
      this.ties.add(reader, { constraint, formula, slot, weight: 1 });
      this.ties.add(owner, { constraint, formula, slot, weight: -1 });
    }
  }
}

/** Gives, for a condition, one that follows from it and reads only these slots. */
function weakening(
  builder: FormulaBuilder,
  scope: ReadonlySet<number>,
): (condition: Formula) => Formula {
  const known = [new Map<Formula, Formula>(), new Map<Formula, Formula>()];
  /** @param unknown What stands for a part that reads other slots: 1, or 0 under a negation. */
  const visit = (part: Formula, unknown: number): Formula => {
    if (!known[unknown].has(part)) known[unknown].set(part, rebuild(part, unknown));
    return known[unknown].get(part)!;
  };
  const rebuild = (part: Formula, unknown: number): Formula => {
    if (slotsOf(part).every((slot) => scope.has(slot))) return part;
    if (part.kind === 'unary' && part.operator === '!')
      return builder.unary('!', visit(part.operand, 1 - unknown));
    if (part.kind !== 'binary' || (part.operator !== '&&' && part.operator !== '||'))
      return builder.number(unknown);
    const operands = part.operands.map((operand) => visit(operand, unknown));
    return builder.binary(part.operator, operands);
  };
  return (condition) => visit(condition, 1);
}
