import { instance } from '@viz-js/viz';
import { describe, expect, it } from 'vitest';
import { plan } from '../../src/index.js';
import { ENGINES } from '../../src/engines/registry.js';
import { NO_TIME_LIMIT } from '../support/check-property.js';
import { anyModel, checkOnModels } from './cases.js';
import type { State, Value } from '../support/model-file.js';
import { modelOf, oracleOf } from './guarantees.js';

/** A graph as Graphviz understood it. Edges name nodes by their position. */
interface Parsed {
  objects: { label: string }[];
  edges?: { tail: number; head: number; label: string }[];
}

const graphviz = await instance();

const itemsOf = (label: string) => label.split(/, |,\\n/);

function names(item: string, value: Value) {
  const [from, to] = item.split('..').map(Number);
  return item === String(value) || (from <= Number(value) && Number(value) <= to);
}

/** Follows the picture as a person would, and gives the items of the leaf at the end. */
function follow({ objects, edges = [] }: Parsed, state: State) {
  let open = [...objects.keys()].filter((node) => edges.every(({ head }) => head !== node));
  for (;;) {
    expect(open, `the ways on for ${JSON.stringify(state)}`).toHaveLength(1);
    const { label } = objects[open[0]];
    const leaving = edges.filter(({ tail }) => tail === open[0]);
    if (leaving.length === 0) return itemsOf(label);
    open = leaving
      .filter((edge) => itemsOf(edge.label).some((item) => names(item, state[label])))
      .map(({ head }) => head);
  }
}

describe.each(ENGINES.names)('the DOT text of the %s engine', NO_TIME_LIMIT, (engine) => {
  it('is read by Graphviz, and leads each planned state to its actions', () => {
    checkOnModels(40, anyModel, (file) => {
      const { policy } = plan(modelOf(file), { engine });
      const { states, reachable, stages } = oracleOf(file);
      for (const stepsLeft of new Set([undefined, stages[0]])) {
        const picture = graphviz.renderJSON(policy.toDot({ stepsLeft })) as Parsed;
        for (const position of reachable) {
          const actions = policy.actions(states[position], stepsLeft);
          const expected = actions.length > 0 ? actions : ['(terminal)'];
          expect(follow(picture, states[position])).toEqual(expected);
        }
      }
    });
  });
});
