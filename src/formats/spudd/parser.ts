import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import type { Origin, Source } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import { checkLimit, checkSetting, parseDecimal, quote } from '../checks.js';
import { Scanner } from './scanner.js';
import { type Tree, TreeParser } from './tree-parser.js';
import { Declarations } from './variables.js';

/** A tree, and the place of the word that introduces it. */
export interface PlacedTree {
  readonly tree: Tree;
  readonly origin: Origin;
}

export interface SpuddAction {
  readonly name: string;
  readonly origin: Origin;
  readonly constantCost: number;
  readonly transitions: Map<number, PlacedTree>;
  cost?: PlacedTree;
  /** Whether a part was left out because of a mistake. */
  isIncomplete?: boolean;
}

/** The sections of a file, as they were written. */
export interface SpuddFile {
  readonly declarations: Declarations;
  readonly actions: Map<string, SpuddAction>;
  isUnnormalised?: boolean;
  init?: PlacedTree;
  reward?: PlacedTree;
  discount?: PlacedTree;
  horizon?: number;
  horizonOrigin?: Origin;
  tolerance?: number;
}

export const SECTIONS: readonly string[] = [
  ...['action', 'dd', 'init', 'reward', 'discount', 'horizon', 'tolerance'],
  ...['unnormalised', 'unnormalized'],
];

/** Leaves out each part that has a mistake. Throws where the rest cannot be trusted. */
export function parseSpudd(source: Source, mistakes: Mistakes): SpuddFile {
  const scanner = new Scanner(source);
  scanner.expect('(', '"(variables …)" at the start');
  refuseObservations(scanner);
  if (!scanner.atWord('variables')) throw scanner.unexpected('"variables"');
  scanner.accept('word');
  return new SectionParser(scanner, mistakes).readAll();
}

class SectionParser {
  private readonly file: SpuddFile;
  private readonly trees: TreeParser;
  private readonly positions: ReadonlyMap<string, number>;
  /** Takes back the latest tree, which a stray bracket shows to have been closed too soon. */
  private retract?: () => void;

  constructor(
    private readonly scanner: Scanner,
    private readonly mistakes: Mistakes,
  ) {
    const declarations = new Declarations(scanner);
    this.file = { declarations, actions: new Map() };
    this.trees = new TreeParser(scanner, declarations);
    this.positions = declarations.positions;
  }

  readAll(): SpuddFile {
    const { scanner, file } = this;
    while (!scanner.at('end')) {
      const { origin } = scanner;
      const isBracketed = scanner.accept('(');
      refuseObservations(scanner);
      if (!this.attempt(() => this.readSection(origin, isBracketed))) {
        scanner.skipTo((word) => this.isSection(word) && scanner.offset > origin.offset);
      }
      checkLimit('actions', file.actions.size, origin);
    }
    if (file.actions.size > 0 || !this.mistakes.isEmpty) return file;
    throw scanner.unexpected('at least one "action"');
  }

  /** False after a mistake. */
  private attempt(read: () => void): boolean {
    const isRead = this.mistakes.attempt(() => {
      read();
      return true;
    });
    if (this.scanner.isCut) this.mistakes.throwIfAny();
    return isRead ?? false;
  }

  private isSection(word: string): boolean {
    return SECTIONS.includes(word) && !this.positions.has(word);
  }

  private readSection(origin: Origin, isBracketed: boolean): void {
    const { scanner, file } = this;
    if (isBracketed || !scanner.at('word')) {
      this.retract?.();
      const found = quote(isBracketed ? '(' : scanner.kind);
      const reason = `Expected a section, such as "action" or "reward", but found ${found}.`;
      throw new ModelError(reason, origin);
    }
    this.retract = undefined;
    const { word, doubt } = scanner;
    scanner.accept('word');
    const once = (earlier: unknown): void => {
      if (earlier === undefined) return;
      throw new ModelError(`"${word}" is given twice. Keep one.`, origin);
    };
    if (word === 'dd') this.trees.define();
    else if (word === 'action') this.readAction();
    else if (word === 'unnormalised' || word === 'unnormalized') file.isUnnormalised = true;
    else if (word === 'init' || word === 'reward' || word === 'discount') {
      once(file[word]);
      file[word] = {
        tree: word === 'discount' ? this.discountTree(origin) : this.trees.tree(),
        origin,
      };
      this.retract = () => delete file[word];
    } else if (word === 'horizon' || word === 'tolerance') {
      once(file[word]);
      const value = scanner.takeNumber(`a number after "${word}"`);
      file[word] = checkSetting(word === 'tolerance' ? 'epsilon' : word, value, origin, word);
      if (word === 'horizon') file.horizonOrigin = origin;
    } else {
      const advice = suggest(word, SECTIONS) + doubt;
      const mistake = new ModelError(`Unknown section ${quote(word)}. ${advice}`, origin);
      // Alone, it may be meant as "unnormalised", and before a name as "dd".
      if (scanner.at('end') || scanner.atWord(...SECTIONS)) file.isUnnormalised = true;
      else this.trees.spoil(scanner.word, mistake);
      throw mistake;
    }
  }

  /** The discount is a bare number, or a tree. */
  private discountTree(origin: Origin): Tree {
    const { scanner } = this;
    if (scanner.at('(') || scanner.at('[')) return this.trees.tree();
    const value = checkSetting('discount', scanner.takeNumber('a number after "discount"'), origin);
    return { kind: 'leaf', numbers: [value], origin, depth: 1 };
  }

  private readAction(): void {
    const { scanner, positions } = this;
    const { actions } = this.file;
    const { origin } = scanner;
    const name = scanner.takeWord("the action's name");
    if (name === '') this.mistakes.add(new ModelError("The action's name is empty.", origin));
    if (actions.has(name)) {
      this.mistakes.add(new ModelError(`The action ${quote(name)} is given twice.`, origin));
    }
    const isNumber = scanner.at('word') && parseDecimal(scanner.word) !== undefined;
    const hasCost = isNumber && !positions.has(scanner.word);
    const constantCost = hasCost ? scanner.takeNumber('a finite cost') : 0;
    const action: SpuddAction = { name, origin, constantCost, transitions: new Map() };
    actions.set(name, action);
    while (!scanner.atWord('endaction')) {
      const { offset } = scanner;
      if (this.attempt(() => this.readEntry(action))) continue;
      action.isIncomplete = true;
      scanner.skipTo(
        (word, followsTree) =>
          this.isSection(word) ||
          (scanner.offset > offset &&
            (followsTree || positions.has(word) || word === 'cost' || word === 'endaction')),
      );
      if (scanner.at('end') || this.isSection(scanner.word)) return;
    }
    this.retract = undefined;
    scanner.accept('word');
  }

  private readEntry(action: SpuddAction): void {
    const { scanner, positions } = this;
    const { origin, word } = scanner;
    const variable = positions.get(word);
    if (!scanner.at('word') || (variable === undefined && word !== 'cost')) {
      throw this.strayInAction(action);
    }
    scanner.accept('word');
    this.retract = undefined;
    if (word === 'cost' && variable !== undefined) {
      const reason = '"cost" is ambiguous here: it is also a variable. Rename that.';
      throw this.file.declarations.unknown.error(word, () => new ModelError(reason, origin));
    }
    if (scanner.at('end')) throw scanner.unexpected(`more after ${quote(word)}`);
    if (variable === undefined ? action.cost : action.transitions.has(variable)) {
      throw new ModelError(`The action ${quote(action.name)} gives ${word} twice.`, origin);
    }
    const placed = { tree: this.trees.tree(), origin };
    if (variable === undefined) action.cost = placed;
    else action.transitions.set(variable, placed);
    this.retract = () =>
      variable === undefined ? delete action.cost : action.transitions.delete(variable);
  }

  private strayInAction({ name }: SpuddAction): ModelError {
    const { scanner } = this;
    const { word, origin, doubt } = scanner;
    const expected = `a variable, "cost" or the "endaction" of ${quote(name)}`;
    if (!scanner.at('word')) this.retract?.();
    if (!scanner.at('word') || SECTIONS.includes(word)) return scanner.unexpected(expected);
    return this.file.declarations.unknown.error(word, () => {
      refuseObservations(scanner);
      const advice = suggest(word, [...this.positions.keys(), 'cost', 'endaction']) + doubt;
      return new ModelError(`Expected ${expected}, but found ${quote(word)}. ${advice}`, origin);
    });
  }
}

function refuseObservations(scanner: Scanner): void {
  if (!scanner.atWord('observations', 'observe', 'belief')) return;
  throw new ModelError(
    `"${scanner.word}" makes this a partially observable model (a POMDP). ` +
      'Only fully observable models can be planned.',
    scanner.origin,
  );
}
