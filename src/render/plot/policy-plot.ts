import { StateSpace } from '../../model/state-space.js';
import type { State, Value, Variable } from '../../model/variable.js';
import { checkPolicy, type Policy } from '../../policy/policy.js';
import { OptionError } from '../../support/errors.js';
import { type Meter, UNMETERED } from '../../support/meter.js';
import { oneOf, type OptionRule, validateOptions } from '../../support/option-rules.js';
import { suggest } from '../../support/suggestion.js';
import { chartToSvg } from '../chart/chart-svg.js';
import type { Chart } from '../chart/chart.js';
import { axesAmong, decidingDimensions } from './choose-axes.js';
import type { PlotSource } from './plot-source.js';
import { pointOf, sourceOf } from './policy-source.js';
import { sliceChart, type Subject } from './slice-chart.js';
import { sliceOf, type View } from './slice.js';

export interface PlotOptions {
  /** The default is `policy`. */
  readonly of?: 'policy' | 'value';
  /**
   * The horizontal variable, and perhaps the vertical one. With a horizon, `step` may be one. The
   * default is those along which the action changes most.
   */
  readonly axes?: readonly string[];
  /** Values for variables that are not to be axes, and with a horizon for `step`. */
  readonly at?: Readonly<Record<string, Value>>;
  /** Gives the remaining variables their values. The default is the first state that was planned. */
  readonly state?: State;
}

/** @internal By position among the dimensions. */
export interface Request {
  readonly axes?: readonly number[];
  readonly fixed: ReadonlyMap<number, number>;
}

const OBJECT: OptionRule = [
  'an object with values of variables',
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
];
const RULES = {
  of: oneOf(['policy', 'value']),
  axes: [
    'the names of one or two variables',
    (value) =>
      Array.isArray(value) &&
      [1, 2].includes(value.length) &&
      value.every((name) => typeof name === 'string'),
  ],
  at: OBJECT,
  state: OBJECT,
} satisfies Record<keyof PlotOptions, OptionRule>;

/** The policy or its values as SVG: a heat map over two variables, or a line over one. */
export async function toPlot(policy: Policy, options: PlotOptions = {}): Promise<string> {
  checkPolicy(policy);
  return chartToSvg(policyChart(policy, options));
}

/** @internal */
export function policyChart(policy: Policy, options: PlotOptions, meter: Meter = UNMETERED): Chart {
  const { of = 'policy', state } = options;
  const source = sourceOf(policy, meter);
  const { axes: given, fixed } = requestOf(source.dimensions, options);
  const point = pointOf(policy, state && policy.space.encode(state));
  for (const [dimension, index] of fixed) point[dimension] = index;
  const free = [...source.dimensions.keys()].filter((dimension) => !fixed.has(dimension));
  // The values depend on more than the actions do.
  const axes =
    given ??
    axesAmong(source, decidingDimensions(source, point, free), free, of === 'value' ? 2 : 1);
  return chartOfView(policy, source, { axes, point }, of);
}

/** @internal */
export function chartOfView(
  policy: Policy,
  source: PlotSource,
  view: View,
  of: Subject['of'],
): Chart {
  const subject = { of, name: policy.data.name, notes: doubtsOf(policy, of) };
  return sliceChart(source, sliceOf(source, view), subject);
}

/** @internal Checks the options, which a command does before it plans. */
export function requestOf(dimensions: readonly Variable[], options: PlotOptions): Request {
  validateOptions(options, RULES);
  const space = new StateSpace(dimensions);
  const positionOf = (name: string): number => {
    const position = space.positionOf(name);
    if (position >= 0) return position;
    if (name === 'step') throw new OptionError('Only a problem with a horizon has a "step".');
    const names = dimensions.map((dimension) => dimension.name);
    throw new OptionError(`Unknown variable "${name}". ${suggest(name, names)}`);
  };
  const axes = options.axes?.map(positionOf);
  if (axes?.length === 2 && axes[0] === axes[1])
    throw new OptionError(`Both axes are ${dimensions[axes[0]].name}.`);
  const fixed = new Map<number, number>();
  for (const [name, value] of Object.entries(options.at ?? {})) {
    const position = positionOf(name);
    if (axes?.includes(position))
      throw new OptionError(`${name} is an axis, so it cannot also be fixed at one value.`);
    fixed.set(position, new StateSpace([dimensions[position]]).encode({ [name]: value })[0]);
  }
  if (fixed.size === dimensions.length)
    throw new OptionError('A plot needs a variable that is not fixed.');
  return { axes, fixed };
}

function doubtsOf({ kind, converged }: Policy, of: PlotOptions['of']): string[] {
  if (kind !== 'exact')
    return [
      of === 'value' ? 'The values are only estimates.' : 'The policy is not proven optimal.',
    ];
  return converged ? [] : ['Not converged: this is the best policy so far.'];
}
