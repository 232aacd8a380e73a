// The rows of a sweep, for a spreadsheet.
import type { SweepRow } from '../analysis/sweep/sweep.js';
import type { ParameterValue } from '../model/parts.js';
import type { Value } from '../model/variable.js';
import { csvText, headerCells, valueCell } from './csv-cells.js';

/** A list or an object is shown as JSON. */
export function shownValue(value: ParameterValue): Value {
  return typeof value === 'object' ? JSON.stringify(value) : value;
}

export function hasGains(rows: readonly SweepRow[]): boolean {
  return rows.some(({ initial }) => initial?.gain !== undefined);
}

/** @param names Of the parameters that are varied. */
export function sweepCsv(names: readonly string[], rows: readonly SweepRow[]): string {
  const figures = hasGains(rows) ? (['value', 'gain'] as const) : (['value'] as const);
  const lines = rows.map(({ parameters, initial, changedStates, converged, error }) => [
    ...names.map((name) => shownValue(parameters[name])),
    initial?.actions[0],
    ...figures.map((figure) => initial?.[figure]),
    ...[changedStates, converged, error],
  ]);
  return csvText([
    headerCells([...names, 'action', ...figures, 'changedStates', 'converged', 'error']),
    ...lines.map((line) => line.map((cell) => valueCell(cell ?? ''))),
  ]);
}
