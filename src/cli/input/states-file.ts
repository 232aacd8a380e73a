import {
  entriesOf,
  type JsonNode,
  originOf,
  parseJson,
  typeError,
} from '../../formats/json/document.js';
import { QueryError, type Whereabouts } from '../../support/errors.js';
import type { Source } from '../../support/source.js';
import type { StateSpace } from '../../model/state-space.js';
import type { State, Value } from '../../model/variable.js';

export interface Question {
  /** Spelled as it was given, so that a script can match the answer to it. */
  readonly state: State;
  readonly where: Whereabouts;
}

export function parseStatesFile(source: Source, space: StateSpace): Question[] {
  const root = parseJson(source);
  if (!Array.isArray(root.value)) {
    throw typeError(root, 'The states', 'a list, as in [{ "variable": "value" }]');
  }
  return root.value.map((node) => ({ state: readState(node, space), where: originOf(node) }));
}

export function readState(node: JsonNode, space: StateSpace): State {
  const entries = entriesOf(node, 'A state');
  const state = Object.fromEntries(entries.map(({ key, node }) => [key, valueOf(node, key)]));
  try {
    space.encode(state);
    return state;
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    for (const key in state) {
      const entry = entries.find((candidate) => candidate.key === key)!;
      if (space.positionOf(key) < 0) throw new QueryError(error.reason, entry);
      if (space.indexOf(space.positionOf(key), state[key]) < 0) {
        throw new QueryError(error.reason, entry.node);
      }
    }
    throw new QueryError(error.reason, node);
  }
}

function valueOf(node: JsonNode, name: string): Value {
  if (typeof node.value !== 'object') return node.value;
  throw typeError(node, `The value of ${name}`, 'a label, a number, true or false');
}
