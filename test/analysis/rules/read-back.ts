// Reads rules as a person would, from their words alone.
import { parse } from 'csv-parse/sync';
import type { RuleTable } from '../../../src/analysis/rules/rules.js';
import type { State, Value } from '../../support/model-file.js';

export function firstMatch({ rules }: RuleTable, state: State) {
  return rules.find(({ conditions }) =>
    conditions.every(({ variable, values }) => values.includes(state[variable])),
  );
}

export function markdownRows(text: string) {
  const lines = text.split('\n').filter((line) => line.startsWith('|'));
  return [lines[0], ...lines.slice(2)].map((line) =>
    [...line.matchAll(/\|((?:\\.|[^\\|])+)/g)].map(([, cell]) =>
      cell.trim().replace(/\\(.)/g, '$1'),
    ),
  );
}

export function csvRows(text: string) {
  return (parse(text) as string[][]).map((row) => row.map((cell) => cell.replace(/^'/, '')));
}

/** The action of the first row that matches; undefined for a terminal state. */
export function follow([header, ...rows]: string[][], state: State) {
  const row = rows.find((cells) =>
    cells.slice(1, -1).every((cell, at) => holds(cell, state[unquoted(header[at + 1])])),
  );
  return row!.at(-1) === '(terminal)' ? undefined : unquoted(row!.at(-1)!);
}

const unquoted = (text: string): string => (text.startsWith('"') ? JSON.parse(text) : text);

function holds(cell: string, value: Value): boolean {
  if (cell === '') return true;
  const negated = /^not \((.*)\)$/.exec(cell) ?? /^not (.*)$/.exec(cell);
  if (negated) return !holds(negated[1], value);
  return [...cell.matchAll(/("(?:\\.|[^\\"])*"|[^,]+)(?:, |$)/g)].some(([, item]) => {
    if (typeof value !== 'number') return unquoted(item) === String(value);
    const range = item.replace(/^(≤|<=) /, '-Infinity–').replace(/^(?:≥|>=) (.*)/, '$1–Infinity');
    const [from, to = from] = range.split(/–| to /).map(Number);
    return from <= value && value <= to;
  });
}
