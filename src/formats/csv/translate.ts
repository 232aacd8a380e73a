import { MISSING } from '../../problem/experience.js';
import { LIMITS } from '../../support/limits.js';
import { suggest } from '../../support/suggestion.js';
import { quote } from '../checks.js';
import { evenCuts } from './bins.js';
import { withoutLabelMark } from './column-names.js';
import type { Column } from './column.js';
import { LabelSet } from './labels.js';
import type { VariablePlace } from './layout.js';
import { isNumeral, parseTruth } from './numerals.js';
import type { Table } from './table.js';
import {
  describeTranslator,
  numberFinder,
  type NumberTranslator,
  type Translator,
  valuesOf,
} from './translator.js';

/** The most labels or whole numbers that a column may have unless the user asks for them. */
const MOST_GUESSED = 100;
/** More fractions than these are measurements, and go into bins. */
const MOST_EXACT_FRACTIONS = 20;
const DEFAULT_BINS = 5;
/** From this many rows on, a column in which no value comes twice is taken for an ID. */
const FEWEST_IDS = 20;

/** Value indices by row, with `MISSING`. */
export type Indices = Int8Array | Int32Array;

interface Translation {
  readonly translator: Translator;
  /** For each column of the variable. */
  readonly indices: readonly Indices[];
  readonly warnings: readonly string[];
}

interface Habits {
  readonly isSimulated: boolean;
  readonly exactLabels: boolean;
}

/** Chooses the translator that a variable's columns share, and applies it. */
export function translate(table: Table, place: VariablePlace, habits: Habits): Translation {
  const columns = place.positions.map((position) => table.column(position));
  const { override } = place;
  const kind = override ? ('labels' in override ? 'label' : 'number') : guessKind();
  if (kind === 'number') return translateNumbers(table, columns, place, habits);
  if (kind === 'label') return translateLabels(table, columns, place, habits);
  const indices = columns.map((column) => truthsOf(table, column));
  return { translator: { kind: 'boolean' }, indices, warnings: [] };

  /** By most of the cells, so that a stray one is reported and does not make labels of the rest. */
  function guessKind(): 'number' | 'boolean' | 'label' {
    if (columns.some(({ numbers }) => numbers)) return 'number';
    // `simulate --log` writes no separators of thousands, so in its logs `1,234,567` is a label.
    const isNumber = (text: string): boolean =>
      isNumeral(text) && !(habits.isSimulated && Number.isNaN(Number(text.replace(',', '.'))));
    const cells = { number: 0, boolean: 0, label: 0 };
    for (const { texts, counts } of columns) {
      for (const [code, text] of texts.entries()) {
        if (table.isMissing(text)) continue;
        if (text.startsWith("'")) return 'label';
        const isTruth = /^(true|false)$/i.test(text.trim());
        cells[isTruth ? 'boolean' : isNumber(text) ? 'number' : 'label'] += counts[code];
      }
    }
    if (cells.number + cells.boolean + cells.label === 0) throw noValues(table, columns[0]);
    if (cells.label >= cells.number + cells.boolean) return 'label';
    return cells.boolean > 0 ? 'boolean' : 'number';
  }
}

/** Reads a column of `true` and `false`, `yes` and `no`, or 1 and 0. */
export function truthsOf(table: Table, column: Column): Indices {
  return indicesOf(table, column, 2, (text, code) => {
    if (table.isMissing(text)) return MISSING;
    const truth = parseTruth(text);
    if (truth !== undefined) return truth;
    throw table.fault(
      `${quote(text)} in the column ${quote(column.heading)} is neither true nor false. If it ` +
        `marks a missing value, give --missing ${quote(text)}; if the column is a variable ` +
        'with labels, name it with --labels.',
      column,
      column.firstRowOf(code),
    );
  });
}

export function indicesOf(
  table: Table,
  column: Column,
  size: number,
  indexOf: (text: string, code: number) => number,
): Indices {
  const byCode = column.texts.map(indexOf);
  const indices = newIndices(table, size);
  for (let row = 0; row < table.rows; row++) indices[row] = byCode[column.codes[row]];
  return indices;
}

function translateLabels(
  table: Table,
  columns: readonly Column[],
  { name, override }: VariablePlace,
  { isSimulated, exactLabels }: Habits,
): Translation {
  const given = override && 'labels' in override ? override.labels : true;
  const listed = given === true ? undefined : given;
  const labelIn = (text: string): string | undefined =>
    table.isMissing(text) && !listed?.includes(table.tidy(text))
      ? undefined
      : withoutLabelMark(table.tidy(text));
  const found = new LabelSet(exactLabels);
  for (const { texts, counts } of columns) {
    texts.map(labelIn).forEach((label, code) => label && found.add(label, counts[code]));
  }
  const labels = listed ?? found.labels();
  if (labels.length === 0) throw noValues(table, columns[0]);
  const isWanted = (override || isSimulated) && labels.length <= LIMITS.domainSize;
  if (!isWanted) checkCount(table, columns, labels.length, false);

  const find = found.finder(labels);
  const indices = columns.map((column) =>
    indicesOf(table, column, labels.length, (text, code) => {
      const label = labelIn(text);
      if (label === undefined) return MISSING;
      if (find(label) >= 0) return find(label);
      const reason = `${quote(label)} is not one of the labels given for ${quote(name)}.`;
      throw table.fault(`${reason} ${suggest(label, labels)}`, column, column.firstRowOf(code));
    }),
  );
  return { translator: { kind: 'labels', labels }, indices, warnings: found.warnings(name) };
}

function translateNumbers(
  table: Table,
  columns: readonly Column[],
  { name, override }: VariablePlace,
  { isSimulated }: Habits,
): Translation {
  const numbers = columns.map((column) => table.numbersOf(column));
  const translator = chooseTranslator();
  const find = numberFinder(translator);
  const size = valuesOf(translator).length;
  const indices = numbers.map((values, which) => {
    const found = newIndices(table, size);
    for (let row = 0; row < table.rows; row++) {
      const isMissing = Number.isNaN(values[row]);
      found[row] = isMissing ? MISSING : find(values[row]);
      if (isMissing || found[row] >= 0) continue;
      const range = `the ${describeTranslator(translator)} given for ${quote(name)}`;
      const advice = 'Widen --range, or use --bins.';
      throw table.fault(`${values[row]} is not one of ${range}. ${advice}`, columns[which], row);
    }
    return found;
  });
  return { translator, indices, warnings: [] };

  function chooseTranslator(): NumberTranslator {
    if (override && 'cuts' in override) return { kind: 'bins', cuts: [...override.cuts] };
    if (override && 'min' in override) return { ...override, kind: 'range' };
    const binned = (bins: number): NumberTranslator => ({
      kind: 'bins',
      cuts: evenCuts(sortedNumbers(numbers), bins),
    });
    if (override && 'bins' in override) return binned(override.bins);

    const most = isSimulated ? LIMITS.domainSize : MOST_GUESSED;
    const distinct = distinctNumbers(numbers, most);
    if (!numbers.every((values) => values.every(isWholeOrMissing))) {
      const isShort = distinct.length <= (isSimulated ? most : MOST_EXACT_FRACTIONS);
      return isShort ? { kind: 'numbers', numbers: distinct } : binned(DEFAULT_BINS);
    }
    if (!isSimulated || distinct.length > most) checkCount(table, columns, distinct.length, true);
    const [min, max] = [distinct[0], distinct.at(-1)!];
    const isDense = max - min < Math.min(2 * distinct.length, LIMITS.domainSize);
    return isDense ? { kind: 'range', min, max } : { kind: 'numbers', numbers: distinct };
  }
}

function checkCount(
  table: Table,
  columns: readonly Column[],
  count: number,
  isNumeric: boolean,
): void {
  const neverRepeats = columns.length === 1 && count === table.rows && count >= FEWEST_IDS;
  if (count <= MOST_GUESSED && !neverRepeats) return;
  const shown = count > MOST_GUESSED && isNumeric ? `over ${MOST_GUESSED}` : `${count}`;
  throw table.tooManyValues(columns[0], shown, isNumeric);
}

function noValues(table: Table, column: Column): Error {
  const name = quote(column.heading);
  const reason = `The column ${name} has only missing values. Leave it out with --ignore ${name}.`;
  return table.fault(reason, column, -1);
}

function newIndices({ rows }: Table, size: number): Indices {
  return size <= 2 ** 7 ? new Int8Array(rows) : new Int32Array(rows);
}

function isWholeOrMissing(value: number): boolean {
  return Number.isInteger(value) || Number.isNaN(value);
}

/** In order. Stops at one more than `most`. */
function distinctNumbers(columns: readonly Float64Array[], most: number): number[] {
  const distinct = new Set<number>();
  for (const values of columns) {
    for (let row = 0; row < values.length && distinct.size <= most; row++) {
      if (!Number.isNaN(values[row])) distinct.add(values[row]);
    }
  }
  return [...distinct].sort((a, b) => a - b);
}

function sortedNumbers(columns: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(columns.length * columns[0].length);
  columns.forEach((values, which) => all.set(values, which * values.length));
  // Sorting puts NaN last.
  return all.sort().subarray(0, all.findLastIndex((value) => !Number.isNaN(value)) + 1);
}
