import { InvalidArgumentError, Option } from 'commander';
import { parseDecimal } from '../../formats/checks.js';
import type { ColumnOverride } from '../../formats/csv/log-options.js';

export type NamedOverride = readonly [column: string, override: ColumnOverride];

const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['comma', ','],
  ['semicolon', ';'],
]);

/** The flags that say how to read a log. */
export function logOptions(): Option[] {
  return [
    new Option('--action <column>', 'the column of the action'),
    new Option('--reward <column>', 'the column of the reward'),
    new Option('--episode <column>', 'the column that names the episode'),
    new Option('--terminated <column>', 'the column that says the process ended'),
    repeatable('--ignore <columns>', 'leave these out; separate them by commas', listOf),
    repeatable('--labels <column[=a,b,…]>', 'read as labels: those found, or these', labels),
    repeatable('--range <column=min..max>', 'read as whole numbers', range),
    repeatable('--bins <column=count>', 'cut into bins of about equal counts', bins),
    repeatable('--cuts <column=a,b,…>', 'cut into bins at these numbers', cuts),
    repeatable('--missing <mark>', 'a mark of a missing value, besides empty, ? and NA', marks),
    new Option('--delimiter <character>', 'what separates the cells, or "tab"').argParser(
      (text) => DELIMITER_NAMES.get(text) ?? text,
    ),
    new Option('--decimal <mark>', 'the decimal mark').choices(['point', 'comma']),
    new Option('--exact-labels', 'keep apart labels that differ only in case or spacing'),
  ];
}

function repeatable<T>(flags: string, description: string, parse: (text: string) => T[]): Option {
  return new Option(flags, description).argParser((text, earlier: T[] = []) => [
    ...earlier,
    ...parse(text),
  ]);
}

/** A comma in brackets is part of a name, as in `at(x1,y2)`. */
function listOf(text: string): string[] {
  return text.split(/,(?![^()]*\))/).map((item) => item.trim());
}

/** `-9,9` is one number with a decimal comma, not two marks. */
function marks(text: string): string[] {
  return /^[-+]?\d+,\d+$/.test(text) ? [text] : listOf(text);
}

function labels(text: string): NamedOverride[] {
  if (!text.includes('=')) return listOf(text).map((column) => [column, { labels: true }]);
  const [column, list] = assignment(text, /^(.+?)=(.+)$/s, 'COLUMN or COLUMN=low,high');
  return [[column, { labels: listOf(list) }]];
}

function range(text: string): NamedOverride[] {
  const pattern = /^(.+)=([-+]?\d+)(?:\.\.|:)([-+]?\d+)$/s;
  const [column, min, max] = assignment(text, pattern, 'COLUMN=MIN..MAX, such as stock=0..20');
  return [[column, { min: Number(min), max: Number(max) }]];
}

function bins(text: string): NamedOverride[] {
  const form = 'COLUMN=COUNT, such as speed=4; --cuts takes cut points';
  const [column, count] = assignment(text, /^(.+)=(\d+)$/s, form);
  return [[column, { bins: Number(count) }]];
}

function cuts(text: string): NamedOverride[] {
  const [column, list] = assignment(text, /^(.+)=(.+)$/s, 'COLUMN=A,B, such as speed=2.5,10');
  return [[column, { cuts: listOf(list).map((cut) => parseDecimal(cut) ?? NaN) }]];
}

function assignment(text: string, pattern: RegExp, form: string): string[] {
  const parts = pattern.exec(text)?.slice(1);
  if (!parts) throw new InvalidArgumentError(`Expected ${form}.`);
  return parts;
}
