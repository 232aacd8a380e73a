// Gymnasium's `env.P`: state → action → a list of [probability, next, reward, terminated].
import type { Model } from '../../model/model.js';
import { ModelError } from '../../support/errors.js';
import type { Source } from '../../support/source.js';
import { flatModel } from './flat-model.js';
import { actionsNamed, statesNamed } from './names.js';
import {
  A_REWARD,
  isList,
  isObject,
  type Locator,
  type Path,
  readPlainJson,
  rewardIn,
  valueError,
} from './plain-json.js';
import type { FlatOptions } from './transitions.js';

const NUMBERED_STATE = /^\{\s*"\d+"\s*:\s*[[{]/;
const FIRST_TRANSITION =
  /\[\s*\[\s*[\d.][^,[\]]*,(?:"[^"]*"|[^,[\]"])+,[^,[\]]+,\s*(?:true|false)\s*\]/;
const A_TRANSITION = '[probability, next state, reward, terminated]';

interface Entry {
  readonly state: string;
  readonly action: string;
  /** Its index in the list of its state and action. */
  readonly at: number;
  readonly next: string;
  readonly probability: number;
  readonly reward: number;
  readonly terminated: number;
}

export function isGymnasiumTable(content: string): boolean {
  const start = content.slice(0, 4096);
  return NUMBERED_STATE.test(start) || FIRST_TRANSITION.test(start);
}

export function readGymnasium(source: Source, { start }: FlatOptions): Model {
  const { value, placeOf } = readPlainJson(source);
  const keys = entriesOf(value, [], placeOf).map(([key]) => key);
  const entries = readEntries(value, new Set(keys), placeOf);
  const states = statesNamed(keys.concat(entries.map(({ next }) => next)));
  const actions = actionsNamed(entries.map(({ action }) => action));
  return flatModel(
    {
      states: states.values,
      actions: actions.values,
      state: entries.map(({ state }) => states.indexOf(state)!),
      action: entries.map(({ action }) => actions.indexOf(action)!),
      next: entries.map(({ next }) => states.indexOf(next)!),
      probability: entries.map(({ probability }) => probability),
      reward: entries.map(({ reward }) => reward),
      terminated: entries.map(({ terminated }) => terminated),
      placeOf: (row) => placeOf([entries[row].state, entries[row].action, entries[row].at]),
    },
    { file: source.file, start },
  );
}

function readEntries(table: unknown, keys: ReadonlySet<string>, placeOf: Locator): Entry[] {
  const entries: Entry[] = [];
  for (const [state, byAction] of entriesOf(table, [], placeOf)) {
    for (const [action, list] of entriesOf(byAction, [state], placeOf)) {
      if (!Array.isArray(list)) {
        throw fault([state, action], `a list of ${A_TRANSITION}`, list, placeOf);
      }
      list.forEach((entry, at) =>
        entries.push(readEntry(entry, [state, action, at], keys, placeOf)),
      );
    }
  }
  return entries;
}

function readEntry(
  entry: unknown,
  path: readonly [state: string, action: string, at: number],
  keys: ReadonlySet<string>,
  placeOf: Locator,
): Entry {
  if (!Array.isArray(entry) || entry.length !== 4) throw fault(path, A_TRANSITION, entry, placeOf);
  const wrong = (place: number, expected: string): ModelError =>
    fault([...path, place], expected, entry[place], placeOf);
  const [probability, next, pay, ends]: unknown[] = entry;
  const reward = rewardIn(pay);
  if (!Number.isFinite(probability)) throw wrong(0, 'a probability');
  if (reward === undefined) throw wrong(2, A_REWARD);
  if (typeof ends !== 'boolean' && ends !== 0 && ends !== 1) throw wrong(3, 'true or false');
  // Nothing follows the end of an episode, so its last state needs no key.
  const isName = (typeof next === 'string' && next !== '') || Number.isFinite(next);
  if (!isName || !(ends || keys.has(String(next)))) {
    throw wrong(1, 'a state that the table has a key for');
  }
  const [state, action, at] = path;
  return {
    state,
    action,
    at,
    next: String(next),
    probability: Number(probability),
    reward,
    terminated: Number(ends),
  };
}

/** Some environments have lists where Gymnasium's own have dictionaries. */
function entriesOf(part: unknown, path: Path, placeOf: Locator): [string, unknown][] {
  if (!isObject(part) && !isList(part)) {
    throw fault(path, 'an object with a list of transitions for each action', part, placeOf);
  }
  if (Object.hasOwn(part, ''))
    throw new ModelError('A name cannot be empty.', placeOf([...path, '']));
  return Object.entries(part);
}

function fault(path: Path, expected: string, found: unknown, placeOf: Locator): ModelError {
  return valueError(['P', ...path], expected, found, () => placeOf(path));
}
