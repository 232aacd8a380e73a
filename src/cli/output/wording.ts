// Phrases and tables for people.
import { countActions } from '../../model/listing.js';
import type { Model } from '../../model/model.js';
import type { Discounting } from '../../simulation/discounting.js';
import { counted, formatBound, formatCount } from '../../support/numbers.js';
import { stopPhrase, type StopReason } from '../../support/stop.js';

/** The rows that open a summary. */
export function modelRows(model: Model, sizeNote: string = ''): string[][] {
  return [...(model.name ? [['Model', model.name]] : []), ['Size', sizeOf(model) + sizeNote]];
}

/** As in "Interrupted after 3 of 10 steps." */
export function stoppedAfter(reason: StopReason, done: number, all: number, unit: string): string {
  return `${stopPhrase(reason)} after ${formatCount(done)} of ${counted(all, unit)}.`;
}

export function sizeOf({ variables, parts, stateCount }: Model): string {
  const count = countActions(parts);
  const actions = count === undefined ? 'too many actions to count' : counted(count, 'action');
  return [counted(variables.length, 'variable'), actions, counted(stateCount, 'state')].join(', ');
}

export function objectiveOf({ objective, discount, horizon }: Discounting): string {
  if (objective === 'average') return 'average reward per step';
  if (objective === 'shortest-path') return 'shortest path to a terminal state';
  return `discount ${discount}, ${horizon === undefined ? 'no horizon' : `horizon ${horizon}`}`;
}

export function boundOf(errorBound: number | null, objective: Discounting['objective']): string {
  if (errorBound === null) return 'none could be proven';
  return `${formatBound(errorBound)} on each ${objective === 'average' ? 'gain' : 'value'}`;
}

/** Pads each column but the last. A very long cell sticks out rather than widening them all. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => {
      widths[column] = Math.max(widths[column] ?? 0, Math.min(cell.length, 40));
    });
  }
  return rows.map((row) =>
    row.map((cell, at) => (at < row.length - 1 ? cell.padEnd(widths[at]) : cell)).join('  '),
  );
}
