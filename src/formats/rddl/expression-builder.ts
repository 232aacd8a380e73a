import { ModelError } from '../../support/errors.js';
import type { Origin, Source } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import { checkLimit, quote } from '../checks.js';
import type { Chain, Expression, FluentUse, Name, Operator, Parameter, Table } from './syntax.js';

type Link = Chain['rest'][number];

interface Placed {
  readonly offset: number;
}

/** From the loosest. All group from the left, and `~` and `-` before an operand bind tighter. */
const PRECEDENCE: readonly (readonly Operator[])[] = [
  ['<=>'],
  ['=>'],
  ['|'],
  ['^'],
  ['==', '~=', '<', '<=', '>', '>='],
  ['+', '-'],
  ['*', '/'],
];

const TABLES = ['Discrete', 'UnnormDiscrete'];

/** Those that are written like a fluent, as in `Bernoulli(p)`. */
export const DISTRIBUTIONS: readonly string[] = [
  ...['Bernoulli', 'KronDelta', 'DiracDelta', 'Binomial', 'NegativeBinomial', 'Geometric'],
  ...['Poisson', 'Uniform', 'Normal', 'Exponential', 'Weibull', 'Gamma', 'Beta', 'Pareto'],
  ...['Student', 'Gumbel', 'Laplace', 'Cauchy', 'Gompertz', 'ChiSquare', 'Kumaraswamy'],
];

/** Makes expressions from the pieces that the grammar finds. */
export class ExpressionBuilder {
  /** The expressions that enclose the one being read. */
  private depth = 0;

  /** @param fluentNames Not every dialect reserves `Beta` or `Student`, so a fluent may hide them. */
  constructor(
    private readonly source: Source,
    private readonly fluentNames: ReadonlySet<string>,
  ) {}

  enter(offset: number): true {
    checkLimit('nesting', this.depth++, this.at(offset));
    return true;
  }

  leave(): void {
    this.depth--;
  }

  number(offset: number, digits: string): number {
    const value = Number(digits);
    if (Number.isFinite(value)) return value;
    throw new ModelError(`The number ${quote(digits)} is too large.`, this.at(offset));
  }

  literal(offset: number, value: number | boolean): Expression {
    return { kind: 'literal', source: this.source, offset, value };
  }

  variable({ source, offset, name }: Name): Expression {
    return { kind: 'variable', source, offset, name };
  }

  object({ source, offset, name }: Name): Expression {
    return { kind: 'object', source, offset, name };
  }

  fluent(offset: number, name: string, isNext: boolean, args: readonly Expression[]): FluentUse {
    return { kind: 'fluent', source: this.source, offset, name, isNext, args };
  }

  /** A name, with or without arguments in round brackets. */
  use(
    offset: number,
    name: string,
    isNext: boolean,
    args: readonly Expression[] | null,
    hasMember: boolean,
  ): Expression {
    if (hasMember) return this.unsupported(offset, `a member of the vector ${name}`);
    if (args && !isNext && !this.fluentNames.has(name)) {
      if (DISTRIBUTIONS.includes(name)) {
        return { kind: 'distribution', ...this.at(offset), name, args };
      }
      if (name === 'Dirichlet') return this.unsupported(offset, 'the distribution Dirichlet');
    }
    return this.fluent(offset, name, isNext, args ?? []);
  }

  call(name: Name, args: readonly Expression[]): Expression {
    return { kind: 'function', ...name, args };
  }

  aggregate(name: Name, parameters: readonly Parameter[], body: Expression): Expression {
    if (name.name === 'det') return this.unsupported(name.offset, 'the matrix operation det');
    return { kind: 'aggregate', ...name, parameters, body };
  }

  table(name: Name, type: Name, cases: Table['cases']): Expression {
    if (!TABLES.includes(name.name)) {
      throw new ModelError(
        `${quote(name.name)} takes no list of outcomes. ${suggest(name.name, TABLES)}`,
        name,
      );
    }
    const early = cases.slice(0, -1).find(({ probability }) => !probability);
    if (early) throw new ModelError('Only the last outcome may be "otherwise".', early.outcome);
    return { kind: 'table', ...name, type, cases };
  }

  switch(
    offset: number,
    subject: Expression,
    written: readonly (Placed & { match?: Expression; result: Expression })[],
  ): Expression {
    const [, repeated] = written.filter(({ match }) => !match);
    if (repeated)
      throw new ModelError('A switch may have only one default.', this.at(repeated.offset));
    const cases = written.map(({ offset, ...rest }) => rest);
    return { kind: 'switch', ...this.at(offset), subject, cases };
  }

  conditional(
    branches: readonly (Placed & { condition: Expression; whenTrue: Expression })[],
    otherwise: Expression,
  ): Expression {
    return branches.reduceRight<Expression>(
      (whenFalse, branch) => ({ kind: 'if', source: this.source, ...branch, whenFalse }),
      otherwise,
    );
  }

  signed(signs: readonly (Placed & { sign: '+' | '-' | '~' })[], inner: Expression): Expression {
    if (signs.length === 0) return inner;
    checkLimit('nesting', signs.length, this.at(signs[0].offset));
    return signs.reduceRight<Expression>(
      (operand, { offset, sign }) =>
        sign === '+' ? operand : { kind: 'prefix', ...this.at(offset), operator: sign, operand },
      inner,
    );
  }

  link(offset: number, operator: Operator | '&', operand: Expression): Link {
    return { source: this.source, offset, operator: operator === '&' ? '^' : operator, operand };
  }

  /** Cuts a flat run at its loosest operators, and groups each piece by the tighter ones. */
  chain(start: Expression, links: readonly Link[], level = 0): Expression {
    if (links.length === 0) return start;
    const cuts: number[] = [];
    links.forEach(({ operator }, at) => PRECEDENCE[level].includes(operator) && cuts.push(at));
    const first = this.chain(start, links.slice(0, cuts[0]), level + 1);
    if (cuts.length === 0) return first;
    const rest = cuts.map((cut, at) => {
      const { offset, operator, operand } = links[cut];
      const tighter = links.slice(cut + 1, cuts[at + 1]);
      return this.link(offset, operator, this.chain(operand, tighter, level + 1));
    });
    return { kind: 'chain', source: this.source, offset: first.offset, first, rest };
  }

  unsupported(offset: number, what: string): Expression {
    return { kind: 'unsupported', ...this.at(offset), what };
  }

  private at(offset: number): Origin {
    return { source: this.source, offset };
  }
}
