import { ModelError } from '../../support/errors.js';
import { Signature } from '../../model/signature.js';
import type { Origin } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import type { Value, Variable } from '../../model/variable.js';
import { checkLimit, parseDecimal, quote, VariableTally } from '../checks.js';
import { UnknownNames } from '../unknown-names.js';
import type { Scanner } from './scanner.js';

/** The `(variables …)` of a file: how it spells and orders each variable's values. */
export class Declarations {
  readonly signature: Signature;
  /** By variable: the value index of each spelling, in the file's order. */
  readonly indices: ReadonlyMap<string, number>[] = [];
  readonly positions = new Map<string, number>();
  readonly unknown = new UnknownNames();

  /** Reads from after the word `variables` to its closing bracket. */
  constructor(scanner: Scanner) {
    const variables: Variable[] = [];
    const tally = new VariableTally();
    do {
      scanner.expect('(', variables.length > 0 ? '"(" or ")"' : 'a variable, as (name value …)');
      const { origin } = scanner;
      const name = scanner.takeWord("a variable's name");
      if (this.positions.has(name)) {
        throw new ModelError(`The variable ${quote(name)} is declared twice.`, origin);
      }
      const spellings = readSpellings(scanner, name);
      const variable = { name, values: valuesOf(spellings) };
      tally.add(variable, origin);
      const isBoolean = typeof variable.values[0] === 'boolean';
      this.indices.push(
        new Map(spellings.map((word, at) => [word, isBoolean ? Number(word === 'true') : at])),
      );
      this.positions.set(name, variables.push(variable) - 1);
    } while (!scanner.accept(')'));
    this.signature = new Signature(variables);
  }

  variable(name: string, origin: Origin): number {
    const variable = this.positions.get(name);
    if (variable !== undefined) return variable;
    throw this.unknown.error(name, () => {
      const advice = suggest(name, [...this.positions.keys()]);
      return new ModelError(`Unknown variable ${quote(name)}. ${advice}`, origin);
    });
  }

  /** The slot of `x` or `x'`. */
  slot(word: string, origin: Origin): number {
    if (!word.endsWith("'") || this.positions.has(word)) return this.variable(word, origin);
    return this.signature.outcomeSlot(this.variable(word.slice(0, -1), origin));
  }

  valueIndex(slot: number, word: string, origin: Origin): number {
    const indices = this.indices[slot % this.indices.length];
    const index = indices.get(word);
    if (index !== undefined) return index;
    const { name, values } = this.signature.variableAt(slot);
    const number = typeof values[0] === 'number' ? parseDecimal(word) : undefined;
    const equalNumber = number === undefined ? undefined : indices.get(String(number));
    if (equalNumber !== undefined) return equalNumber;
    throw this.unknown.error(`${name} ${word}`, () => {
      const advice = suggest(word, [...indices.keys()]);
      return new ModelError(`${quote(word)} is not a value of ${name}. ${advice}`, origin);
    });
  }
}

function readSpellings(scanner: Scanner, name: string): string[] {
  const spellings = new Set<string>();
  do {
    const { origin } = scanner;
    const word = scanner.takeWord(`a value of ${name}${spellings.size > 0 ? ', or ")"' : ''}`);
    if (spellings.has(word)) {
      throw new ModelError(`${quote(name)} lists the value ${quote(word)} twice.`, origin);
    }
    checkLimit('domainSize', spellings.add(word).size, origin);
  } while (!scanner.accept(')'));
  return [...spellings];
}

function valuesOf(spellings: string[]): Value[] {
  if (spellings.length === 2 && spellings.includes('true') && spellings.includes('false')) {
    return [false, true];
  }
  // "01" and "1.0" stay labels, so that a state is spelled as in the file.
  const isNumber = (word: string): boolean => parseDecimal(word)?.toString() === word;
  return spellings.every(isNumber) ? spellings.map(Number) : spellings;
}
