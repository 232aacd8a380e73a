import { ModelError } from '../../model/errors.js';
import type { Origin, Source } from '../../model/source.js';
import { suggest } from '../../model/suggestion.js';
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
}

/** The sections of a file, as they were written. */
export interface SpuddFile {
  readonly declarations: Declarations;
  readonly actions: Map<string, SpuddAction>;
  isUnnormalised?: boolean;
  init?: PlacedTree;
  reward?: PlacedTree;
  discount?: number;
  discountOrigin?: Origin;
  horizon?: number;
  tolerance?: number;
}

export const SECTIONS: readonly string[] = [
  ...['action', 'dd', 'init', 'reward', 'discount', 'horizon', 'tolerance'],
  ...['unnormalised', 'unnormalized'],
];
const OBSERVATION_WORDS = new Set(['observations', 'observe', 'belief']);

export function parseSpudd(source: Source): SpuddFile {
  const scanner = new Scanner(source);
  scanner.expect('(', '"(variables …)" at the start');
  refuseObservations(scanner);
  if (!scanner.at('word') || scanner.word !== 'variables') throw scanner.unexpected('"variables"');
  scanner.accept('word');
  const file: SpuddFile = { declarations: new Declarations(scanner), actions: new Map() };
  const trees = new TreeParser(scanner, file.declarations);
  while (!scanner.at('end')) readSection(scanner, trees, file);
  if (file.actions.size === 0) throw scanner.unexpected('at least one "action"');
  return file;
}

function readSection(scanner: Scanner, trees: TreeParser, file: SpuddFile): void {
  const { origin } = scanner;
  const isBracketed = scanner.accept('(');
  refuseObservations(scanner);
  const expected = 'a section, such as "action" or "reward"';
  if (isBracketed) throw new ModelError(`Expected ${expected}, but found "(".`, origin);
  const word = scanner.takeWord(expected);
  const once = (earlier: unknown): void => {
    if (earlier !== undefined) throw new ModelError(`"${word}" is given twice. Keep one.`, origin);
  };
  if (word === 'dd') trees.define();
  else if (word === 'action') readAction(scanner, trees, file.actions);
  else if (word === 'unnormalised' || word === 'unnormalized') file.isUnnormalised = true;
  else if (word === 'init' || word === 'reward') {
    once(file[word]);
    file[word] = { tree: trees.tree(), origin };
  } else if (word === 'discount' || word === 'horizon' || word === 'tolerance') {
    once(file[word]);
    const value = scanner.takeNumber(`a number after "${word}"`);
    file[word] = checkSetting(word === 'tolerance' ? 'epsilon' : word, value, origin, word);
    if (word === 'discount') file.discountOrigin = origin;
  } else throw new ModelError(`Unknown section ${quote(word)}. ${suggest(word, SECTIONS)}`, origin);
}

function readAction(scanner: Scanner, trees: TreeParser, actions: SpuddFile['actions']): void {
  const { origin } = scanner;
  const name = scanner.takeWord("the action's name");
  if (name === '') throw new ModelError("The action's name is empty.", origin);
  if (actions.has(name)) throw new ModelError(`The action ${quote(name)} is given twice.`, origin);
  const { positions } = trees.declarations;
  const hasCost =
    scanner.at('word') && parseDecimal(scanner.word) !== undefined && !positions.has(scanner.word);
  const constantCost = hasCost ? scanner.takeNumber('a finite cost') : 0;
  const action: SpuddAction = { name, origin, constantCost, transitions: new Map() };
  checkLimit('actions', actions.set(name, action).size, origin);
  while (readActionEntry(scanner, trees, action));
}

/** False at `endaction`. */
function readActionEntry(scanner: Scanner, trees: TreeParser, action: SpuddAction): boolean {
  const { positions } = trees.declarations;
  const { origin } = scanner;
  if (!positions.has(scanner.word)) refuseObservations(scanner);
  const expected = `a variable, "cost" or the "endaction" of ${quote(action.name)}`;
  const word = scanner.takeWord(expected);
  if (word === 'endaction') return false;
  if (scanner.at('end')) throw scanner.unexpected(expected);
  const variable = positions.get(word);
  if (word === 'cost' && variable !== undefined) {
    throw new ModelError('"cost" is ambiguous here: it is also a variable. Rename that.', origin);
  }
  if (word !== 'cost' && variable === undefined) {
    const advice = SECTIONS.includes(word)
      ? ''
      : ` ${suggest(word, [...positions.keys(), 'cost', 'endaction'])}`;
    throw new ModelError(`Expected ${expected}, but found ${quote(word)}.${advice}`, origin);
  }
  if (variable === undefined ? action.cost : action.transitions.has(variable)) {
    throw new ModelError(`The action ${quote(action.name)} gives ${word} twice.`, origin);
  }
  const placed = { tree: trees.tree(), origin };
  if (variable === undefined) action.cost = placed;
  else action.transitions.set(variable, placed);
  return true;
}

function refuseObservations(scanner: Scanner): void {
  if (!scanner.at('word') || !OBSERVATION_WORDS.has(scanner.word)) return;
  throw new ModelError(
    `"${scanner.word}" makes this a partially observable model (a POMDP). ` +
      'Only fully observable models can be planned.',
    scanner.origin,
  );
}
