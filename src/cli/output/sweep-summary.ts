import type { SweepResult, SweepRow } from '../../analysis/sweep/sweep.js';
import { hasGains, shownValue } from '../../render/sweep-table.js';
import { formatCount, formatValue } from '../../support/numbers.js';
import { listSome } from '../../support/suggestion.js';
import { stopWords } from './plan-summary.js';
import { aligned, stoppedAfter } from './wording.js';

const MOST_REMARKS = 10;

/** @param names Of the parameters that are varied. */
export function sweepTable(names: readonly string[], rows: readonly SweepRow[]): string[] {
  const hasStart = rows.some(({ initial }) => initial);
  const header = [...names, ...(hasStart ? [hasGains(rows) ? 'Gain' : 'Value', 'Action'] : [])];
  const lines = rows.map((row) => [
    ...names.map((name) => String(shownValue(row.parameters[name]))),
    ...(hasStart ? startCells(row) : []),
    changeCell(row),
  ]);
  const hasNoStart = !hasStart && rows.some(({ converged }) => converged);
  return [
    ...aligned([[...header, 'States changed'], ...lines]),
    ...(hasNoStart
      ? ['', 'Give the model an "initial" to see the value and the action there.']
      : []),
  ];
}

/** Why rows are missing, not valid or not converged. */
export function sweepRemarks({ rows, stoppedBy }: SweepResult, planCount: number): string[] {
  const remarks = rows.flatMap((row) => {
    if (row.converged || (stoppedBy && row.stoppedBy === stoppedBy)) return [];
    const values = Object.entries(row.parameters).map(([name, it]) => `${name}=${shownValue(it)}`);
    if (row.error) return `Not valid with ${values.join(', ')}: ${row.error}`;
    const [cause, advice] = stopWords(row);
    return `Not converged with ${values.join(', ')}: ${cause}. ${advice}`;
  });
  const hidden = remarks.length - MOST_REMARKS;
  const done = rows.filter((row) => row.stoppedBy !== stoppedBy).length;
  return [
    ...remarks.slice(0, MOST_REMARKS),
    ...(hidden > 0 ? [`… and ${formatCount(hidden)} more, which --json lists.`] : []),
    ...(stoppedBy ? [stoppedAfter(stoppedBy, done, planCount, 'plan')] : []),
  ];
}

function startCells({ initial }: SweepRow): string[] {
  if (!initial) return ['-', '-'];
  const { value, gain, actions, state } = initial;
  const none = state ? 'none: terminal' : 'depends on the state';
  return [formatValue(gain ?? value), actions.length === 0 ? none : listSome(actions)];
}

function changeCell({ converged, error, changedStates, plannedStates }: SweepRow): string {
  if (!converged) return error ? 'NOT VALID' : 'NOT CONVERGED';
  if (changedStates === null) return '-';
  return `${formatCount(changedStates)} of ${formatCount(plannedStates!)}`;
}
