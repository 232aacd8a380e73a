// Numbers and tables for people. `toLocaleString` is avoided: its first call takes 20 ms.
import type { Model } from '../../model/model.js';

export function formatCount(count: number): string {
  if (count === Infinity) return 'over 1e308';
  if (count >= 1e15) return count.toExponential(2).replace('+', '');
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

export function formatValue(value: number): string {
  return String(Number(value.toPrecision(8)));
}

/** Two digits, rounded up so that a bound stays true. */
export function formatBound(bound: number): string {
  if (bound === 0 || !Number.isFinite(bound)) return String(bound);
  const nearest = Number(bound.toPrecision(2));
  const lastDigit = 10 ** (Math.floor(Math.log10(bound)) - 1);
  const above = nearest >= bound ? nearest : Number((nearest + lastDigit).toPrecision(2));
  return above < 0.01 ? above.toExponential() : String(above);
}

export function formatDuration(seconds: number): string {
  if (seconds < 1) return `${Math.max(1, Math.round(1000 * seconds))} ms`;
  if (seconds < 90) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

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
