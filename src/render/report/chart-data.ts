import type { Forecast, ForecastStep } from '../../analysis/forecast/types.js';
import { kindOf, type Value, type Variable } from '../../model/variable.js';
import type { Distribution } from '../../probability/distribution.js';
import type { ForecastCharts, VariableChart } from './page-data.js';

const MOST_POINTS = 101;
const MOST_CHARTS = 100;
/** More bands than this cannot be told apart. */
const MOST_SHARES = 8;
const RANGE_MASS = 0.8;

/** At most so many items, evenly spread, with the first and the last. */
export function thinned<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  const stride = (items.length - 1) / (most - 1);
  return Array.from({ length: most }, (_, at) => items[Math.round(at * stride)]);
}

/** Undefined if the forecast did not get past its start. */
export function forecastCharts(
  { steps: all, horizon }: Forecast,
  variables: readonly Variable[],
): ForecastCharts | undefined {
  if (all.length < 2) return undefined;
  const steps = thinned(all, MOST_POINTS);
  const moving = variables.filter((variable) => !isSteady(variable, all));
  return {
    steps: steps.map(({ step }) => step),
    // No step is taken at the horizon, and a final reward there would dwarf the others.
    rewards: steps.flatMap(({ step, reward }) => (step === horizon ? [] : { step, reward })),
    variables: moving.slice(0, MOST_CHARTS).map((variable) => chartOf(variable, steps)),
  };
}

/** Whether it has the same value for certain at every step. */
export function isSteady({ name }: Variable, steps: readonly ForecastStep[]): boolean {
  const first = steps[0].variables[name].mode();
  return steps.every(
    ({ variables }) => variables[name].size === 1 && variables[name].mode() === first,
  );
}

function chartOf(variable: Variable, steps: readonly ForecastStep[]): VariableChart {
  const { name } = variable;
  const distributions = steps.map(({ variables }) => variables[name]);
  const totals = new Map<Value, number>();
  for (const [value, chance] of distributions.flatMap((one) => one.entries())) {
    totals.set(value, (totals.get(value) ?? 0) + chance);
  }
  const kind = kindOf(variable);
  const values = variable.values.filter((value) => totals.has(value));
  if (kind === 'number' && values.length > MOST_SHARES) {
    return {
      name,
      kind: 'range',
      isOrdered: true,
      series: rangeOf(distributions as Distribution<number>[]),
    };
  }
  if (kind === 'number') values.sort((a, b) => Number(a) - Number(b));
  const likeliest = [...values].sort((a, b) => totals.get(b)! - totals.get(a)!);
  const named = new Set(values.length > MOST_SHARES ? likeliest.slice(0, MOST_SHARES - 1) : values);
  const seriesOf = (
    label: string,
    holds: (value: Value) => boolean,
  ): VariableChart['series'][0] => ({
    label,
    points: distributions.map((one) => one.probability(holds)),
  });
  const series = values
    .filter((value) => named.has(value))
    .map((value) => seriesOf(String(value), (other) => other === value));
  if (named.size < values.length) {
    series.push(seriesOf(`${values.length - named.size} others`, (value) => !named.has(value)));
  }
  return { name, kind: 'shares', isOrdered: kind !== 'label', series };
}

function rangeOf(distributions: readonly Distribution<number>[]): VariableChart['series'] {
  const intervals = distributions.map((one) => one.credibleInterval(RANGE_MASS));
  const label = `middle ${100 * RANGE_MASS}%`;
  return [
    { label: 'mean', points: distributions.map((one) => one.mean()) },
    { label, points: intervals.map(([low]) => low) },
    { label, points: intervals.map(([, high]) => high) },
  ];
}
