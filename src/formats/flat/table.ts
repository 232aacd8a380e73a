// A table of transitions in CSV.
import type { Model } from '../../model/model.js';
import { locate, ModelError } from '../../support/errors.js';
import type { Source } from '../../support/source.js';
import { listSome } from '../../support/suggestion.js';
import { quote } from '../checks.js';
import { findHeader, type Header, roughHeadings } from '../csv/header.js';
import {
  countRequiredRoles,
  REQUIRED_ROLES,
  type TransitionRole,
  transitionRoleOf,
} from '../csv/transition-columns.js';
import { flatModel } from './flat-model.js';
import { actionsNamed, statesNamed } from './names.js';
import { Spellings, withoutZeroDecimals } from './spellings.js';
import { TableCells } from './table-cells.js';
import type { FlatOptions, Transitions } from './transitions.js';

type NameColumns = Pick<Transitions, 'states' | 'actions' | 'state' | 'action' | 'next'>;

/** One column may be lacking, so that the reader can say which. */
function isHeader(headings: readonly string[]): boolean {
  return countRequiredRoles(headings) >= REQUIRED_ROLES.length - 1;
}

export function hasTransitionHeader(content: string): boolean {
  return roughHeadings(content).some(isHeader);
}

export function readTransitionTable(source: Source, { start }: FlatOptions): Model {
  const header = findHeader(source, {}, isHeader);
  const positions = findColumns(header);
  const cells = new TableCells(header, positions);
  if (cells.rows === 0) throw new ModelError('The table has a header but no rows.', header.origin);
  const probability = cells.numbers('probability');
  const reward = cells.has('reward') ? cells.numbers('reward') : new Float64Array(cells.rows);
  if (cells.has('cost')) cells.numbers('cost').forEach((cost, row) => (reward[row] -= cost));
  const terminated = cells.has('terminated') ? cells.truths('terminated') : undefined;
  const [names, warnings] = readNames(cells, probability);
  const unused = header.headings.filter((heading) => heading && !transitionRoleOf(heading));
  if (unused.length > 0)
    warnings.push(`These columns are not read: ${listSome(unused.map(quote))}.`);
  return flatModel(
    {
      ...names,
      probability,
      reward,
      terminated,
      placeOf: (row) => cells.placeOf(row, 'probability'),
    },
    { file: source.file, start },
    warnings.map((warning) => locate(warning, { file: source.file })),
  );
}

function findColumns({ headings, origin }: Header): Map<TransitionRole, number> {
  const positions = new Map<TransitionRole, number>();
  const titleOf = (role: TransitionRole): string => (role === 'next' ? 'next_state' : role);
  headings.map(transitionRoleOf).forEach((role, at) => {
    if (!role) return;
    const rival = positions.get(role);
    if (rival !== undefined) {
      const both = `${quote(headings[rival])} and ${quote(headings[at])}`;
      throw new ModelError(`${both} could both be the ${titleOf(role)}. Rename one.`, origin);
    }
    positions.set(role, at);
  });
  const paying = positions.has('cost') ? 'cost' : 'reward';
  const lacking = ([...REQUIRED_ROLES, paying] as const).find((role) => !positions.has(role));
  if (!lacking) return positions;
  const advice =
    lacking === 'probability'
      ? ' If its rows are steps that were observed, use "fmdp-plan learn".'
      : '';
  throw new ModelError(
    `Found no ${titleOf(lacking)} column among ${listSome(headings.filter(Boolean))}. A table of ` +
      `transitions has state, action, next_state, probability, and reward or cost.${advice}`,
    origin,
  );
}

/** Names that are spelt almost alike are one, as in a log, unless the table shows them to be two. */
function readNames(cells: TableCells, probability: Float64Array): [NameColumns, string[]] {
  const [present, next] = withoutZeroDecimals([cells.names('state'), cells.names('next')]);
  const [taken] = withoutZeroDecimals([cells.names('action')]);
  const read = (ofStates?: Spellings, ofActions?: Spellings): NameColumns => {
    const [from, to] = [present, next].map((names) =>
      names.map((it) => ofStates?.joined(it) ?? it),
    );
    const by = taken.map((it) => ofActions?.joined(it) ?? it);
    const [states, actions] = [statesNamed(from.concat(to)), actionsNamed(by)];
    return {
      states: states.values,
      actions: actions.values,
      state: cells.byRow(
        'state',
        from.map((name) => states.indexOf(name)!),
      ),
      action: cells.byRow(
        'action',
        by.map((name) => actions.indexOf(name)!),
      ),
      next: cells.byRow(
        'next',
        to.map((name) => states.indexOf(name)!),
      ),
    };
  };
  const unlessTwo = (spellings: Spellings, joined: () => NameColumns): Spellings | undefined =>
    spellings.groups.length > 0 && !hasTwoDistributions(joined(), probability)
      ? spellings
      : undefined;
  const [states, actions] = [new Spellings(present.concat(next)), new Spellings(taken)];
  const ofStates = unlessTwo(states, () => read(states));
  const ofActions = unlessTwo(actions, () => read(ofStates, actions));
  const warnings = [ofStates?.warnings('state') ?? [], ofActions?.warnings('action') ?? []];
  return [read(ofStates, ofActions), warnings.flat()];
}

/** Whether some state and action have the probabilities of two. */
function hasTwoDistributions(names: NameColumns, probability: Float64Array): boolean {
  const totals = new Map<number, number>();
  return probability.some((chance, row) => {
    const pair = names.state[row] * names.actions.length + names.action[row];
    const total = (totals.get(pair) ?? 0) + chance;
    totals.set(pair, total);
    return total > 1.99;
  });
}
