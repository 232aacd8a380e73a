import { MISSING } from '../../problem/experience.js';
import { LIMITS } from '../../support/limits.js';
import { quote } from '../checks.js';
import { withoutLabelMark } from './column-names.js';
import { LabelSet } from './labels.js';
import type { Layout } from './layout.js';
import type { Table } from './table.js';
import { type Indices, indicesOf } from './translate.js';

/** More actions than these must each be taken twice on average, or they are measurements or IDs. */
const MOST_RARE_ACTIONS = 100;

interface LoggedActions {
  readonly names: readonly string[];
  readonly taken: Indices;
  /** By action; undefined where the log does not say. */
  readonly allowedAt: (row: number) => readonly boolean[] | undefined;
  readonly warnings: readonly string[];
}

/** Reads the action column, and the column of allowed actions if there is one. */
export function readActions(table: Table, { roles }: Layout, exactLabels: boolean): LoggedActions {
  const column = table.column(roles.action);
  const allowed = roles.allowed === undefined ? undefined : table.column(roles.allowed);
  const textIn = (cell: string): string | undefined =>
    table.isMissing(cell) ? undefined : withoutLabelMark(table.tidy(cell));
  const lists = (allowed?.texts ?? []).map(textIn).map((text) => text && splitNames(text));

  const found = new LabelSet(exactLabels);
  column.texts.map(textIn).forEach((name, code) => name && found.add(name, column.counts[code]));
  for (const list of lists)
    for (const name of list || []) found.add(exactLabels ? name : name.trim(), 0);
  const names = found.labels();
  const most = Math.min(LIMITS.actions, Math.max(MOST_RARE_ACTIONS, table.rows / 2));
  if (names.length === 0 || names.length > (exactLabels ? LIMITS.actions : most)) {
    const count = names.length === 0 ? 'only missing values' : `${names.length} distinct values`;
    const reason = `The action column ${quote(column.heading)} has ${count}.`;
    throw table.fault(`${reason} If the action is in another, name it with --action.`, column, -1);
  }

  const find = found.finder(names);
  const taken = indicesOf(table, column, names.length, (cell) => {
    const name = textIn(cell);
    return name === undefined ? MISSING : find(name);
  });
  const sets = lists.map((list) => {
    if (!list) return undefined;
    const members = new Set(list.map(find));
    return names.map((_, action) => members.has(action));
  });
  const allowedAt: LoggedActions['allowedAt'] = (row) => allowed && sets[allowed.codes[row]];
  const forbidden = taken.findIndex((action, row) => allowedAt(row)?.[action] === false);
  if (allowed && forbidden >= 0) {
    throw table.fault(
      `The action ${quote(names[taken[forbidden]])} is not among those allowed in its row. Spell ` +
        `it as they are, join them with "|", or leave the column out with --ignore ${quote(allowed.heading)}.`,
      allowed,
      forbidden,
    );
  }
  return { names, taken, allowedAt, warnings: found.warnings(column.heading) };
}

/** Names are joined by `|`, and `\` escapes `|` and itself. */
function splitNames(text: string): string[] {
  const names = text.match(/(?:\\[|\\]|[^|])+/g) ?? [];
  return names.map((name) => name.replace(/\\([|\\])/g, '$1'));
}
