// Phrases and tables for people.
import type { Model } from '../../model/model.js';
import { counted } from '../../support/numbers.js';

export function sizeOf({ variables, actions, stateCount }: Model): string {
  const parts = [counted(variables.length, 'variable'), counted(actions.length, 'action')];
  return [...parts, counted(stateCount, 'state')].join(', ');
}

export function objectiveOf({ discount, horizon }: { discount: number; horizon?: number }): string {
  return `discount ${discount}, ${horizon === undefined ? 'no horizon' : `horizon ${horizon}`}`;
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
