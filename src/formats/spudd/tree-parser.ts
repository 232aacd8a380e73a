import { ModelError } from '../../support/errors.js';
import type { Origin } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import { checkLimit, parseDecimal, quote } from '../checks.js';
import type { Scanner } from './scanner.js';
import type { Declarations } from './variables.js';

/** A tree as it was written. Its meaning depends on its use, so one `dd` can serve many. */
export type Tree = { readonly origin: Origin; readonly depth: number } & (
  | { readonly kind: 'leaf'; readonly numbers: readonly number[] }
  /** Branches are by value index, and a missing one is worth 0. */
  | { readonly kind: 'test'; readonly slot: number; readonly branches: ReadonlyMap<number, Tree> }
  | { readonly kind: '+' | '*'; readonly parts: readonly Tree[] }
  | { readonly kind: '#'; readonly slot: number; readonly tree: Tree }
  | { readonly kind: 'keeps'; readonly variable: number }
  | { readonly kind: 'takes'; readonly variable: number; readonly index: number }
);

/** Comparing a slip with the values of larger variables would delay its message. */
const MOST_SUGGESTED_VALUES = 1000;

export class TreeParser {
  /** A `dd` with a mistake stands for that mistake, so that its uses add no others. */
  private readonly named = new Map<string, Tree | ModelError>();
  private readonly nameLengths: ReadonlySet<number>;

  constructor(
    private readonly scanner: Scanner,
    readonly declarations: Declarations,
  ) {
    this.nameLengths = new Set([...declarations.positions.keys()].map(({ length }) => length));
  }

  /** Reads from after `dd` to after `enddd`. */
  define(): void {
    const { scanner } = this;
    const { origin } = scanner;
    const name = scanner.takeWord('a name for the dd');
    if (this.named.has(name)) {
      throw new ModelError(`The dd ${quote(name)} is defined twice.`, origin);
    }
    if (parseDecimal(name) !== undefined) {
      throw new ModelError(`A dd cannot be named ${name}, since (${name}) is a leaf.`, origin);
    }
    try {
      const tree = this.tree();
      if (!scanner.atWord('enddd')) throw scanner.unexpected('"enddd"');
      this.named.set(name, tree);
    } catch (error) {
      if (error instanceof ModelError) this.spoil(name, error);
      throw error;
    }
    scanner.accept('word');
  }

  /** Puts the uses of a name down to a mistake that is already known. */
  spoil(name: string, mistake: ModelError): void {
    if (!this.named.has(name)) this.named.set(name, mistake);
  }

  tree(level = 1): Tree {
    const { scanner } = this;
    const { origin } = scanner;
    checkLimit('nesting', level, origin);
    if (scanner.accept('[')) return this.operation(origin, level);
    scanner.expect('(', 'a tree, which begins with "(" or "["');
    const wordOrigin = scanner.origin;
    const word = scanner.takeWord('a number, a variable or the name of a dd');
    if (scanner.at('(')) return this.test(this.declarations.slot(word, wordOrigin), origin, level);
    const first = parseDecimal(word);
    if (first === undefined) {
      const isVariable = this.declarations.positions.has(word.replace(/'$/, ''));
      if (isVariable && !(scanner.at(')') && this.named.has(word))) {
        throw scanner.unexpected(`a branch of ${word}, as (value tree)`);
      }
      const tree = this.named.get(word) ?? this.predefined(word, wordOrigin);
      if (tree instanceof ModelError) throw tree;
      scanner.expect(')');
      return tree;
    }
    if (!Number.isFinite(first)) {
      throw new ModelError('This number is too large for floating point.', wordOrigin);
    }
    const numbers = [first];
    while (!scanner.accept(')')) numbers.push(scanner.takeNumber('a number or ")"'));
    return { kind: 'leaf', numbers, origin, depth: 1 };
  }

  private test(slot: number, origin: Origin, level: number): Tree {
    const { scanner, declarations } = this;
    const { name } = declarations.signature.variableAt(slot);
    const branches = new Map<number, Tree>();
    while (scanner.accept('(')) {
      const valueOrigin = scanner.origin;
      const word = scanner.takeWord('a value');
      const index = declarations.valueIndex(slot, word, valueOrigin);
      if (branches.has(index)) {
        throw new ModelError(`This test of ${name} has two branches for ${word}.`, valueOrigin);
      }
      branches.set(index, this.tree(level + 1));
      scanner.expect(')', '")" to close the branch');
    }
    if (!scanner.accept(')')) throw scanner.unexpected(`another branch of ${name}, or ")"`);
    return { kind: 'test', slot, branches, origin, depth: depthAbove(branches.values(), origin) };
  }

  private operation(origin: Origin, level: number): Tree {
    const { scanner } = this;
    const kind = scanner.takeSign('+*#', '"+", "*" or "#"');
    if (kind === '+' || kind === '*') {
      const parts: Tree[] = [];
      while (scanner.at('(') || scanner.at('[')) parts.push(this.tree(level + 1));
      scanner.expect(']', 'a tree or "]"');
      return { kind, parts, origin, depth: depthAbove(parts, origin) };
    }
    const wordOrigin = scanner.origin;
    const slot = this.declarations.slot(scanner.takeWord("a variable, as x'"), wordOrigin);
    const tree = this.tree(level + 1);
    scanner.expect(']');
    return { kind: '#', slot, tree, origin, depth: depthAbove([tree], origin) };
  }

  private predefined(word: string, origin: Origin): Tree {
    const { positions, indices } = this.declarations;
    const meanings: Tree[] = [];
    const kept = word.startsWith('SAME') ? positions.get(word.slice('SAME'.length)) : undefined;
    if (kept !== undefined) meanings.push({ kind: 'keeps', variable: kept, origin, depth: 1 });
    for (const length of this.nameLengths) {
      const variable = length <= word.length ? positions.get(word.slice(0, length)) : undefined;
      if (variable === undefined) continue;
      const index = indices[variable].get(word.slice(length));
      if (index !== undefined) meanings.push({ kind: 'takes', variable, index, origin, depth: 1 });
    }
    if (meanings.length === 1) return meanings[0];
    if (meanings.length > 1) {
      const fault = `${quote(word)} is ambiguous: it is predefined for more than one variable.`;
      throw new ModelError(`${fault} Write the tree out.`, origin);
    }
    throw this.declarations.unknown.error(`(${word})`, () => this.unknownName(word, origin));
  }

  private unknownName(word: string, origin: Origin): ModelError {
    const { positions, indices } = this.declarations;
    const known = [...this.named.keys()];
    for (const [name, variable] of positions) {
      known.push(`SAME${name}`);
      if (indices[variable].size > MOST_SUGGESTED_VALUES) continue;
      for (const value of indices[variable].keys()) known.push(name + value);
    }
    return new ModelError(
      `${quote(word)} is neither a number nor a dd that is defined above. ${suggest(word, known)}`,
      origin,
    );
  }
}

function depthAbove(parts: Iterable<Tree>, origin: Origin): number {
  let depth = 1;
  for (const part of parts) depth = Math.max(depth, part.depth + 1);
  checkLimit('nesting', depth, origin);
  return depth;
}
