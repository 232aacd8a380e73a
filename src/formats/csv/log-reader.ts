import { type Experience, MISSING } from '../../problem/experience.js';
import { FmdpError, OptionError } from '../../support/errors.js';
import type { Variable } from '../../model/variable.js';
import type { Spaces } from '../../problem/environment.js';
import { quote, VariableTally } from '../checks.js';
import { withoutFences } from '../markdown-fence.js';
import { readActions } from './actions.js';
import type { Role } from './column-names.js';
import { followingRows, NO_ROW } from './episodes.js';
import { findHeader } from './header.js';
import { findLayout } from './layout.js';
import type { LogOptions } from './log-options.js';
import { Table } from './table.js';
import { type Indices, translate, truthsOf } from './translate.js';
import { checkOverride, type Translator, valuesOf } from './translator.js';
import { isPlainlyProbability } from './transition-columns.js';

export interface LogColumn {
  /** Of the variable. */
  readonly name: string;
  /** The heading of its next column. */
  readonly next?: string;
  readonly translator: Translator;
  /** Cells with a missing mark, in both columns. */
  readonly missing: number;
}

/** How a log was understood. */
export interface LogSummary {
  /** Below the header, and not empty. */
  readonly rows: number;
  /** Rows with an action and a next state. */
  readonly transitions: number;
  readonly layout: 'transitions' | 'consecutive';
  readonly columns: readonly LogColumn[];
  /** The heading of each column that is not a variable. */
  readonly roles: Readonly<Partial<Record<Role, string>>>;
  readonly missingActions: number;
  readonly missingRewards: number;
  readonly ignored: readonly string[];
  readonly warnings: readonly string[];
}

interface Log extends Spaces {
  readonly summary: LogSummary;
  /** Visits each row that has an action. The arrays are reused. */
  readonly forEach: (visit: (experience: Experience) => void) => void;
}

/** Reads and checks a whole log in CSV. Throws an `FmdpError`. */
export function readLog(text: string, options: LogOptions = {}): Log {
  if (typeof text !== 'string') throw new OptionError('A log is text. Decode bytes first.');
  for (const entry of Object.entries(options.columns ?? {})) checkOverride(...entry);
  const source = { file: options.file, text: withoutFences(text.replace(/^\uFEFF/, '')) };
  const header = findHeader(source, options);
  const layout = findLayout(header, options);
  const { roles, hasNextColumns, isSimulated } = layout;
  const table = new Table(header, layout, options);
  if (table.rows === 0) throw new FmdpError('The log has a header but no rows.', header.origin);

  const rewards = table.numbersOf(table.column(roles.reward));
  const missingRewards = rewards.reduce((count, reward) => count + Number(Number.isNaN(reward)), 0);
  if (missingRewards === table.rows) {
    const reason = 'Every reward is missing. If they are in another column, name it with --reward.';
    throw table.fault(reason, table.column(roles.reward), -1);
  }
  const exactLabels = options.exactLabels ?? isSimulated;
  const actions = readActions(table, layout, exactLabels);
  const translations = layout.variables.map((place) =>
    translate(table, place, { isSimulated, exactLabels }),
  );
  const columns = layout.variables.map(({ name, positions: [, next] }, at): LogColumn => {
    const { translator, indices } = translations[at];
    return { name, next: header.headings[next], translator, missing: countMissing(indices) };
  });
  const variables = columns.map(({ name, translator }): Variable => ({
    name,
    values: valuesOf(translator),
  }));
  const tally = new VariableTally();
  for (const variable of variables) tally.add(variable, header.origin);

  const truths = (at?: number): Indices | undefined =>
    at === undefined ? undefined : truthsOf(table, table.column(at));
  const terminated = truths(roles.terminated);
  const truncated = hasNextColumns ? undefined : truths(roles.truncated);
  const ends = (row: number): boolean => terminated?.[row] === 1 || truncated?.[row] === 1;
  const following = hasNextColumns ? undefined : followingRows(table, layout, ends);
  const { taken, allowedAt } = actions;
  const isTransition = (row: number): boolean =>
    taken[row] !== MISSING && following?.[row] !== NO_ROW;
  const transitions = rewards.reduce((count, _, row) => count + Number(isTransition(row)), 0);
  if (transitions === 0) {
    throw new FmdpError(
      'The log has no transitions: no column holds a next value, as "next(x)" would for "x", ' +
        'and no episode has two rows.',
      header.origin,
    );
  }

  const warnings = [actions, ...translations].flatMap((part) => part.warnings);
  for (const heading of layout.remarks) {
    warnings.push(
      `The column ${quote(heading)} looks like remarks and has no next column, so it is left out. ` +
        `If it is a variable, add ${quote(`next(${heading})`)}.`,
    );
  }
  if (
    following &&
    roles.episode === undefined &&
    roles.step === undefined &&
    !terminated &&
    !truncated
  ) {
    warnings.push('All rows are read as one episode. If there are several, give --episode COLUMN.');
  }
  if (layout.ignored.some(isPlainlyProbability)) {
    warnings.push(
      'Without the probabilities, each row counts as one step that was observed. If the rows ' +
        'list what can happen instead, the result is wrong: use "fmdp-plan plan".',
    );
  }
  const summary: LogSummary = {
    rows: table.rows,
    transitions,
    layout: hasNextColumns ? 'transitions' : 'consecutive',
    columns,
    roles: Object.fromEntries(
      Object.entries(roles).map(([role, at]) => [role, header.headings[at]]),
    ),
    missingActions: countMissing([taken]),
    missingRewards,
    ignored: layout.ignored,
    warnings,
  };

  const present = translations.map(({ indices }) => indices[0]);
  const later = translations.map(({ indices }) => indices.at(-1)!);
  const forEach: Log['forEach'] = (visit) => {
    const [state, next] = [new Int32Array(variables.length), new Int32Array(variables.length)];
    for (let row = 0; row < taken.length; row++) {
      if (taken[row] === MISSING) continue;
      const nextRow = following ? following[row] : row;
      for (let variable = 0; variable < state.length; variable++) {
        state[variable] = present[variable][row];
        next[variable] = nextRow === NO_ROW ? MISSING : later[variable][nextRow];
      }
      const ended = terminated?.[row] ?? MISSING;
      visit({
        state,
        action: taken[row],
        reward: rewards[row],
        next,
        terminated: ended === MISSING ? undefined : ended === 1,
        allowed: allowedAt(row),
      });
    }
  };
  return { variables, actions: actions.names, summary, forEach };
}

function countMissing(columns: readonly Indices[]): number {
  let count = 0;
  for (const indices of columns) for (const index of indices) if (index === MISSING) count++;
  return count;
}
