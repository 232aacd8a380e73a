import { sum } from '../combinations.js';
import { type Data, type Domain, type Formula, valuesOf } from '../model-file.js';
import { Expressions, type Readable, type Scope } from './expressions.js';
import { Formulas, plain } from './formulas.js';
import type { Tape } from './tape.js';

/** What an index runs over: as a key writes it, and its values. */
export interface IndexSet {
  written: string;
  domain: Domain;
}

/** A variable, draw, choice or definition. Without indices it is its own only member. */
export interface Family extends Readable {
  indices: IndexSet[];
  /** Whether it is read through `next`. */
  isNext?: boolean;
}

/** What all the formulas of a model share. Lookups add their tables to the parameters. */
export interface Constants {
  parameters: Record<string, Data>;
  indexSets: IndexSet[];
  /** The domains that a table's entries may have. */
  domains: Domain[];
}

const LETTERS = ['A', 'B'];

/** Writes formulas that also read families, tables and aggregates, and end in distributions. */
export class ParametricFormulas extends Formulas {
  private readonly reader: Reader;

  constructor(tape: Tape, constants: Constants, families: Family[], scope: Scope) {
    const reader = new Reader(tape, constants, families, scope);
    super(tape, reader.scope(2));
    this.reader = reader;
  }

  override chance(domain: Domain): Formula {
    const { tape } = this;
    const values = valuesOf(domain);
    const options = [
      () => super.chance(domain),
      () => ({ chance: this.shares(values.length) }),
      () => ({ chance: this.reader.lookup(() => this.shares(values.length)) }),
      () => {
        const [p] = this.expressions.probability();
        const share = (at: number) => (at === 0 ? p : `(1 - (${p})) / ${values.length - 1}`);
        return { chance: values.length > 1 ? values.map((_, at) => share(at)) : [1] };
      },
    ];
    const isNumeric = typeof values[0] === 'number';
    return isNumeric && !tape.oneIn(3) ? this.named(values as number[]) : tape.run(...options);
  }

  private shares(count: number) {
    const weights = Array.from({ length: count }, () => this.tape.pick([1, 0, 2, 5]));
    if (sum(weights) === 0) weights[0] = 1;
    return weights.map((weight) => weight / sum(weights));
  }

  private named(values: number[]): Formula {
    const { tape, expressions } = this;
    const count = () =>
      tape.run<Formula>(
        () => tape.pick([2, 0, 1, 5]),
        () => `min(abs(${expressions.integer(1)[0]}), 4)`,
      );
    const halves = () => `${count() as string} / 2`;
    const positive = () => `1 + ${halves()}`;
    const spread = () => tape.pick([1, 0, 2, 0.75]);
    const success = () => `max(${expressions.probability()[0]}, 0.2)`;
    const end = tape.pick(values);
    return tape.run<Formula>(
      () => ({ poisson: halves() }),
      () => ({ binomial: [count(), plain(expressions.probability())] }),
      () => ({ geometric: success() }),
      () => ({ negativeBinomial: [positive(), success()] }),
      () => ({ normal: [`${halves()} - 1`, spread()] }),
      () => ({ gamma: [positive(), { if: expressions.condition(0)[0], then: spread(), else: 1 }] }),
      () => ({ uniform: [`${end} - ${halves()}`, `${end} + ${count() as string}`] }),
    );
  }
}

/** Makes up ways to read members, tables and aggregates, which expressions then use as names. */
class Reader {
  constructor(
    private readonly tape: Tape,
    private readonly constants: Constants,
    private readonly families: Family[],
    private readonly base: Scope,
  ) {}

  scope(depth: number): Scope {
    const { tape, base } = this;
    const scope = {
      readables: [...base.readables, ...this.families.map((family) => this.member(family))],
      conditions: [...base.conditions],
      integers: [...base.integers],
    };
    if (tape.oneIn(3)) scope.readables.push(this.entry());
    if (depth > 0 && tape.oneIn(3)) this.addAggregate(scope, depth);
    return scope;
  }

  /** Reads a new table, of one or two dimensions. */
  lookup(entry: () => Data, isText = false) {
    const { tape, constants } = this;
    const readables = [...this.base.readables, ...this.families.map((one) => this.member(one))];
    const keys = Array.from({ length: tape.pick([1, 1, 2]) }, () => tape.pick(readables));
    const tableOver = ([key, ...others]: Readable[]): Data => {
      const inner = () => (others.length > 0 ? tableOver(others) : entry());
      const values = valuesOf(key.domain);
      if (Array.isArray(key.domain)) {
        return Object.fromEntries(values.map((value) => [String(value), inner()]));
      }
      const list = values.map(inner);
      return isText && others.length === 0 ? (list as string[]).join('') : list;
    };
    const name = `table${Object.keys(constants.parameters).length}`;
    constants.parameters[name] = tableOver(keys);
    const index = ({ name, domain }: Readable) =>
      typeof domain === 'object' && 'min' in domain && domain.min !== 0
        ? `[${name} - ${domain.min}]`
        : `[${name}]`;
    return name + keys.map(index).join('');
  }

  private entry(): Readable {
    const { tape } = this;
    const isText = tape.oneIn(4);
    const domain = isText ? LETTERS : tape.pick(this.constants.domains);
    const values = valuesOf(domain);
    let position = tape.below(values.length);
    return { name: this.lookup(() => values[position++ % values.length], isText), domain };
  }

  /** Its indices may be constants, other indices, or depend on the state. */
  private member({ name, domain, indices, isNext }: Family): Readable {
    const { tape, base } = this;
    const singles = this.families.filter((family) => family.indices.length === 0 && !family.isNext);
    const known = [...base.readables, ...singles];
    const readables: Readable[] = known.length > 0 ? known : [{ name: 'flag', domain: 'boolean' }];
    const expressions = new Expressions(tape, { ...base, readables });
    const index = (set: IndexSet) => {
      const alike = readables.findLast((readable) => readable.domain === set.domain);
      return alike && !tape.oneIn(3) ? alike.name : expressions.value(set.domain)[0];
    };
    const member = indices.length > 0 ? `${name}[${indices.map(index).join(', ')}]` : name;
    return { name: isNext ? `next(${member})` : member, domain };
  }

  private addAggregate(scope: Scope, depth: number) {
    const { tape, constants, base } = this;
    const sets = Array.from({ length: tape.pick([1, 1, 2]) }, () => tape.pick(constants.indexSets));
    const bound = sets.map(({ domain }, at) => ({ name: `${'jk'[at]}${depth}`, domain }));
    const inner = { ...base, readables: [...bound, ...base.readables, ...bound] };
    const reader = new Reader(tape, constants, this.families, inner);
    const expressions = new Expressions(tape, reader.scope(depth - 1));
    const name = tape.pick(['sum', 'any', 'max', 'all', 'min', 'prod', 'sum']);
    const isCondition = name === 'any' || name === 'all';
    const [term] = isCondition ? expressions.condition(1) : expressions.integer(1);
    const ranges = sets.map(({ written }, at) => `${bound[at].name} in ${written}`);
    // A product of small factors stays a whole number that doubles hold exactly.
    const text = `${name}(${ranges.join(', ')}, ${name === 'prod' ? `1 + (${term}) % 2` : term})`;
    if (isCondition) scope.readables.push({ name: text, domain: 'boolean' });
    else scope.integers.push(text, text);
  }
}
