import type { Forecast, ForecastStep } from '../../analysis/forecast/types.js';
import type { Model } from '../../model/model.js';
import { kindOf, type Value, type Variable } from '../../model/variable.js';
import type { Behaviour } from '../../policy/fixed/behaviour.js';
import type { Distribution } from '../../probability/distribution.js';
import { counted, formatAmount, formatChance, formatFixed } from '../../support/numbers.js';
import { listSome } from '../../support/suggestion.js';
import { mannerOf } from './simulation-summary.js';
import { aligned, modelRows, objectiveOf } from './wording.js';

const WIDTH = 80;
const LONGEST_LABEL = 32;
/** Rows of one variable, and of all, where the user has not named any. */
const MOST_VALUES = 6;
const MOST_ROWS = 40;

interface Row {
  readonly label: string;
  readonly cell: (step: ForecastStep) => string;
}

interface View {
  /** The expression, as it was written. */
  readonly event?: string;
  /** The variables to list in full, instead of a digest of all. */
  readonly shown?: readonly Variable[];
}

/** A table with a column for each step, or for as many as fit a terminal. */
export function forecastSummary(
  model: Model,
  behaviour: Behaviour,
  result: Forecast,
  { event, shown }: View,
): string[] {
  const { steps, exact, samples, seed } = result;
  const method = exact ? 'exact' : `SAMPLED from ${counted(samples!, 'path')}, seed ${seed}`;
  const heading = aligned([
    ...modelRows(model),
    ['Objective', objectiveOf(result)],
    ['Forecast', `${counted(steps.length - 1, 'step')} ${mannerOf(behaviour)}; ${method}`],
    ...(event === undefined ? [] : [['Event', event]]),
  ]);
  const { rows, notes } = shown
    ? { rows: shown.flatMap(({ name, values }) => valueRows(name, values)), notes: [] }
    : digest(model.variables, steps);
  const { lines, isThinned } = table([...outcomeRows(result), ...rows], steps);
  const footer = [
    ...notes,
    ...(exact ? [] : [marginNote(steps)]),
    ...(isThinned || !exact ? [`--json has every step${exact ? '' : ' and interval'}.`] : []),
  ];
  return [...heading, '', ...lines, ...(footer.length > 0 ? ['', ...footer.flatMap(wrap)] : [])];
}

function outcomeRows({ steps, objective }: Forecast): Row[] {
  const total = objective === 'total' ? 'Discounted total' : 'Total';
  const [{ event, intervals }] = steps;
  const figure = (
    label: string,
    key: 'reward' | 'cumulativeReward' | 'event' | 'ended',
    format: (value: number) => string,
  ): Row[] => {
    const bound = (name: string, end: 0 | 1): Row => ({
      label: `  95% ${name}`,
      cell: (step) => format(step.intervals![key]![end]),
    });
    const own: Row = { label, cell: (step) => format(step[key]!) };
    return intervals ? [own, bound('from', 0), bound('to', 1)] : [own];
  };
  return [
    ...figure('Reward', 'reward', formatAmount),
    ...figure(total, 'cumulativeReward', formatAmount),
    ...(event === undefined ? [] : figure('Event by then', 'event', formatChance)),
    ...(steps.at(-1)!.ended > 0 ? figure('Ended', 'ended', formatChance) : []),
  ];
}

/** Rows for the variables that change most, and notes on the others. */
function digest(
  variables: readonly Variable[],
  steps: readonly ForecastStep[],
): { rows: Row[]; notes: string[] } {
  const fixed: string[] = [];
  const moving = variables.flatMap((variable) => {
    const { name } = variable;
    const peaks = new Map<Value, number>();
    let change = 0;
    for (const step of steps) {
      for (const [value, chance] of step.variables[name].entries()) {
        peaks.set(value, Math.max(chance, peaks.get(value) ?? 0));
        change = Math.max(change, chance - steps[0].variables[name].probability(value));
      }
    }
    if (peaks.size > 1) return [{ name, change, rows: briefRows(variable, peaks) }];
    fixed.push(`${name}=${[...peaks.keys()][0]}`);
    return [];
  });
  let room = MOST_ROWS;
  const ranked = [...moving].sort((a, b) => b.change - a.change);
  const hidden = new Set(ranked.filter(({ rows }) => (room -= rows.length) < 0));
  const names = [...hidden].map(({ name }) => name);
  return {
    rows: moving.flatMap((entry) => (hidden.has(entry) ? [] : entry.rows)),
    notes: [
      ...(fixed.length > 0 ? [`Unchanged: ${listSome(fixed)}.`] : []),
      ...(names.length > 0 ? [`Changing less, and listed by --show: ${listSome(names)}.`] : []),
    ],
  };
}

/** @param peaks The greatest chance of each value that occurs. */
function briefRows(variable: Variable, peaks: ReadonlyMap<Value, number>): Row[] {
  const { name } = variable;
  const values = variable.values.filter((value) => peaks.has(value));
  if (kindOf(variable) === 'boolean') return valueRows(name, [true]);
  // The other of two values has the rest.
  if (variable.values.length === 2) return valueRows(name, values.slice(0, 1));
  if (values.length <= MOST_VALUES) return valueRows(name, values);
  if (kindOf(variable) === 'number') {
    const row = (title: string, figure: (numbers: Distribution<number>) => number): Row => ({
      label: `${name}: ${title}`,
      cell: (step) => formatAmount(figure(step.variables[name] as Distribution<number>)),
    });
    return [
      row('mean', (numbers) => numbers.mean()),
      row('5% quantile', (numbers) => numbers.quantile(0.05)),
      row('95% quantile', (numbers) => numbers.quantile(0.95)),
    ];
  }
  const rare = new Set(
    [...values].sort((a, b) => peaks.get(b)! - peaks.get(a)!).slice(MOST_VALUES - 1),
  );
  const rest: Row = {
    label: `${name}: ${rare.size} others`,
    cell: (step) => formatChance(step.variables[name].probability((value) => rare.has(value))),
  };
  return [
    ...valueRows(
      name,
      values.filter((value) => !rare.has(value)),
    ),
    rest,
  ];
}

function valueRows(name: string, values: readonly Value[]): Row[] {
  return values.map((value) => ({
    label: `${name}=${value}`,
    cell: (step) => formatChance(step.variables[name].probability(value)),
  }));
}

/** Takes every step, or every 2nd, 5th, 10th and so on, and always the last. */
function table(
  rows: readonly Row[],
  steps: readonly ForecastStep[],
): { lines: string[]; isThinned: boolean } {
  const all: Row[] = [{ label: 'Step', cell: ({ step }) => String(step) }, ...rows];
  const widthOf = (texts: readonly string[]): number =>
    texts.reduce((most, { length }) => Math.max(most, length), 0);
  const labelWidth = Math.min(widthOf(all.map(({ label }) => label)), LONGEST_LABEL);
  for (let rank = 0; ; rank++) {
    const stride = [1, 2, 5][rank % 3] * 10 ** Math.floor(rank / 3);
    const taken = steps.filter(({ step }) => step % stride === 0 || step === steps.length - 1);
    if (taken.length > WIDTH) continue;
    const columns = taken.map((step) => all.map(({ cell }) => cell(step)));
    const widths = columns.map((cells) => widthOf(cells) + 2);
    if (widths.reduce((sum, width) => sum + width, labelWidth) > WIDTH && taken.length > 2)
      continue;
    const lines = all.flatMap(({ label }, row) => {
      const cells = columns.map((column, at) => column[row].padStart(widths[at])).join('');
      if (label.length <= labelWidth) return label.padEnd(labelWidth) + cells;
      return [label, ' '.repeat(labelWidth) + cells];
    });
    return { lines, isThinned: taken.length < steps.length };
  }
}

function marginNote(steps: readonly ForecastStep[]): string {
  let margin = 0;
  for (const { variables, intervals } of steps) {
    for (const [name, distribution] of Object.entries(variables)) {
      for (const [value, chance] of distribution.entries()) {
        const [low, high] = intervals!.variables[name][String(value)];
        margin = Math.max(margin, chance - low, high - chance);
      }
    }
  }
  const points = formatFixed(Math.ceil(1000 * margin) / 10, 1);
  return `With 95% confidence, a value's chance is right within ${points} percentage points.`;
}

function wrap(text: string): string[] {
  return text.match(new RegExp(`\\S.{0,${WIDTH - 1}}(?= |$)|\\S+`, 'g')) ?? [];
}
