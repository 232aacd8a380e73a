import { kindOf } from '../model/variable.js';
import { gridOf } from '../analysis/rules/grid.js';
import { freeName, type RuleTable, STEPS_LEFT } from '../analysis/rules/rule-table.js';
import { csvText, nameCell } from './csv-cells.js';

const MISREAD_NUMBERS = /^-|^\d.*,/;

/**
 * A row for each rule, and a column for each variable. CSV has no place for notes, so rules for one
 * number of steps left say so in a column.
 */
export function rulesToCsv(table: RuleTable): string {
  const { variables, stepsLeft } = table;
  const isNumeric = [true, ...variables.map((variable) => kindOf(variable) === 'number')];
  const rows = gridOf(table).map((row, at) =>
    row.map((cell, column) => (at > 0 && isNumeric[column] ? numbersCell(cell) : nameCell(cell))),
  );
  if (typeof stepsLeft === 'number') {
    const name = freeName(STEPS_LEFT, variables);
    rows.forEach((row, at) => row.splice(1, 0, at > 0 ? String(stepsLeft) : name));
  }
  return csvText(rows);
}

/** In ASCII, as spreadsheets guess the encoding, and without dashes, which would make dates. */
function numbersCell(text: string): string {
  const plain = text.replaceAll('≤', '<=').replaceAll('≥', '>=').replaceAll('–', ' to ');
  return Number.isNaN(Number(plain)) && MISREAD_NUMBERS.test(plain) ? `'${plain}` : plain;
}
