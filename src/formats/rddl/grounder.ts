import { ModelError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import type { Mistakes } from '../../support/mistakes.js';
import type { Origin } from '../../support/source.js';
import type { Value } from '../../model/variable.js';
import { checkLimit, withinStack } from '../checks.js';
import { Draws, type Target } from './draws.js';
import { compileExpression } from './expressions.js';
import type { Family } from './families.js';
import {
  checkWithin,
  type Compiler,
  type Ground,
  type Meaning,
  numeric,
  type Scope,
} from './meaning.js';
import type { Cpf, Expression, Name } from './syntax.js';
import { type Readable, type Term, Terms } from './terms.js';
import { Variates } from './variates.js';
import { type Fluent, groundName, type Vocabulary } from './vocabulary.js';

/** A state or action fluent with its objects. */
export interface GroundFluent extends Readable {
  readonly fluent: Fluent;
  readonly objects: readonly string[];
}

/** A ground expression of a section, and where it stands. */
export interface Statement {
  readonly term: Term;
  readonly origin: Origin;
}

/** An operation on terms takes as long as this many tuples. */
const OPERATION_STEPS = 2;

/** Fills in the objects, the non-fluents and the intermediate fluents of a domain's expressions. */
export class Grounder implements Compiler {
  readonly terms = new Terms();
  readonly draws = new Draws(this.terms);
  readonly variates: Variates = new Variates(this, this.draws.all);
  private readonly sources: ReadonlyMap<string, GroundFluent>;
  private readonly cpfs = new Map<Fluent, { readonly ground: Ground; readonly origin: Origin }>();
  private readonly intermediates = new Map<string, Term>();
  private readonly open = new Set<string>();
  private steps = 0;

  constructor(
    readonly vocabulary: Vocabulary,
    private readonly nonFluents: ReadonlyMap<string, Value>,
    fluents: readonly GroundFluent[],
  ) {
    this.sources = new Map(fluents.map((fluent) => [fluent.name, fluent]));
  }

  /** Checks the names and types in the cpfs, and makes them ready to be grounded. */
  defineAll(cpfs: readonly Cpf[], mistakes: Mistakes): this {
    for (const cpf of cpfs) mistakes.attempt(() => withinStack(cpf.head, () => this.define(cpf)));
    const { fluents } = this.vocabulary;
    const heads = new Set(cpfs.map(({ head }) => head.name));
    // An entry that seems to be missing may be the one under a wrong name.
    const isRight = (name: string): boolean => fluents.has(name) && hasCpf(fluents.get(name)!);
    if (heads.size < cpfs.length || ![...heads].every(isRight)) return this;
    for (const fluent of fluents.values()) {
      if (!hasCpf(fluent) || heads.has(fluent.name)) continue;
      const reason = `The ${fluent.kind} ${fluent.name} has no entry in cpfs. Add one.`;
      mistakes.add(new ModelError(reason, fluent));
    }
    return this;
  }

  /** Checks the names and types in an expression of a section. */
  check(expression: Expression, owner: string): Ground {
    return withinStack(expression, () => numeric(this, expression, { owner, variables: [] }));
  }

  effectOn(source: GroundFluent): Target {
    const { origin } = this.cpfs.get(source.fluent)!;
    return {
      source,
      term: withinStack(origin, () => this.cpfAt(source.fluent, source.objects)),
      origin,
    };
  }

  /** @param owner The section, as the subject of a message. */
  statement(expression: Expression, owner: string): Statement {
    const term = withinStack(expression, () => this.check(expression, owner)([]));
    return { term, origin: expression };
  }

  compile(expression: Expression, scope: Scope): Meaning {
    return compileExpression(this, expression, scope);
  }

  fluentAt(fluent: Fluent, objects: readonly string[], isNext: boolean, origin: Origin): Term {
    const name = groundName(fluent, objects);
    if (fluent.kind === 'non-fluent') {
      const value = this.nonFluents.get(name) ?? fluent.default;
      if (value !== undefined) return this.terms.constant(value);
      throw new ModelError(
        `${name} has no value. Give it one in the instance, or a default.`,
        origin,
      );
    }
    const source = this.sources.get(name);
    if (source) return this.terms.read(isNext ? { ...source, role: 'next' } : source);
    return this.intermediates.get(name) ?? this.intermediate(fluent, objects, name, origin);
  }

  share(term: Term, { owner }: Scope, origin: Origin): Term {
    return term.isRandom
      ? this.draws.share(term, owner.replace(/^The (cpf of )?/, ''), origin)
      : term;
  }

  variate(family: Family, args: readonly Term[], call: Name, scope: Scope): Term {
    return this.variates.add(family, args, call, scope);
  }

  spend(steps: number, origin: Origin): void {
    checkLimit('groundingSteps', (this.steps += steps) + OPERATION_STEPS * this.terms.work, origin);
    checkLimit('groundTerms', this.terms.count, origin);
  }

  /** The same for work that can be done without: false past the limit. */
  affords(steps: number): boolean {
    const total = (this.steps += steps) + OPERATION_STEPS * this.terms.work;
    return total <= LIMITS.groundingSteps && this.terms.count <= LIMITS.groundTerms;
  }

  private intermediate(
    fluent: Fluent,
    objects: readonly string[],
    name: string,
    origin: Origin,
  ): Term {
    const { open } = this;
    if (open.has(name)) {
      const cycle = [...[...open].slice([...open].indexOf(name)), name];
      throw new ModelError(
        `The intermediate fluents form a cycle: ${cycle.join(' uses ')}.`,
        origin,
      );
    }
    open.add(name);
    const term = this.draws.share(
      this.cpfAt(fluent, objects),
      name,
      this.cpfs.get(fluent)!.origin,
      true,
    );
    open.delete(name);
    this.intermediates.set(name, term);
    return term;
  }

  private cpfAt(fluent: Fluent, objects: readonly string[]): Term {
    const { ground, origin } = this.cpfs.get(fluent)!;
    this.spend(1, origin);
    return ground(objects.map((object) => this.terms.constant(object)));
  }

  private define({ head, body }: Cpf): void {
    const fluent = this.vocabulary.fluent(head, head.args.length);
    const { name, kind, range } = fluent;
    if (!hasCpf(fluent))
      throw new ModelError(`${name} is declared as ${kind}, which has no cpf.`, head);
    if (head.isNext !== (kind === 'state-fluent')) {
      throw new ModelError(
        `${name} is declared as ${kind}, so its cpf is for ${name}${head.isNext ? ', without a prime' : "'"}.`,
        head,
      );
    }
    if (this.cpfs.has(fluent)) throw new ModelError(`${name} has two cpfs. Keep one.`, head);
    const names = new Set<string>();
    const variables = head.args.map((arg, at) => {
      if (arg.kind === 'variable' && !names.has(arg.name)) {
        names.add(arg.name);
        return { name: arg.name, type: fluent.parameters[at] };
      }
      throw new ModelError('Left of "=", each argument is a variable of its own, such as ?x.', arg);
    });
    const scope = { owner: `The cpf of ${name}`, variables };
    const meaning =
      typeof range === 'object'
        ? this.compile(body, scope)
        : { ground: numeric(this, body, scope) };
    if (typeof range === 'object') checkWithin(range, meaning, body);
    this.cpfs.set(fluent, { ground: meaning.ground, origin: head });
  }
}

function hasCpf({ kind }: Fluent): boolean {
  return kind !== 'non-fluent' && kind !== 'action-fluent';
}
