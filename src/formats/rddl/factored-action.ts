import type { Value, Variable } from '../../model/variable.js';
import type { Grounder, GroundFluent } from './grounder.js';
import { conjunctsOf } from './linear.js';
import type { Term } from './terms.js';

/** All joint actions as one action, whose choices are the action fluents that can leave their default. */
export class FactoredAction {
  readonly name: string = 'joint';
  readonly choices: readonly Variable[];
  readonly defaults: readonly Value[];
  /** By action fluent. */
  readonly choiceOf: ReadonlyMap<number, number>;
  /** The preconditions and `max-nondef-actions`, as one conjunction. */
  readonly condition: Term;
  /** Puts its default in the place of each fluent that is no choice. */
  readonly simplified: (term: Term) => Term;

  constructor(
    { terms, vocabulary }: Grounder,
    fluents: readonly GroundFluent[],
    preconditions: readonly Term[],
    mostAtOnce: number,
  ) {
    while (vocabulary.fluents.has(this.name)) this.name += '_';
    // Non-fluents often rule out most boolean fluents, which leaves the precondition `~fluent`.
    const stated = new Set(preconditions);
    const isForbidden = (ground: GroundFluent): boolean =>
      ground.fluent.default === false && stated.has(terms.unary('!', terms.read(ground)));
    const forbidden = new Set(fluents.filter(isForbidden));
    const open = fluents.filter((ground) => !forbidden.has(ground));
    this.simplified = terms.substitution(
      new Map(Array.from(forbidden, (ground) => [terms.read(ground), terms.zero])),
    );
    this.choices = open.map(({ name, values }) => ({ name, values }));
    this.defaults = open.map(({ fluent }) => fluent.default!);
    this.choiceOf = new Map(open.map(({ index }, at) => [index, at]));

    const changes = open.map((ground, at) =>
      this.defaults[at] === false
        ? terms.read(ground)
        : terms.binary('!=', [terms.read(ground), terms.constant(this.defaults[at])]),
    );
    const fewEnough = terms.binary('<=', [
      terms.binary('+', changes),
      terms.number(Math.min(mostAtOnce, open.length)),
    ]);
    const conjuncts = preconditions.map(this.simplified).flatMap(conjunctsOf);
    this.condition = terms.binary('&&', [...conjuncts, fewEnough]);
  }
}
