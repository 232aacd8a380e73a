import { InvalidArgumentError } from 'commander';
import { MOST_PLANS, type Variations } from '../../analysis/sweep/sweep.js';
import { parseDecimal } from '../../formats/checks.js';
import type { ParameterValue } from '../../model/parts.js';
import { formatCount } from '../../support/numbers.js';
import { parameterValue } from '../input/model-input.js';

/** Digits of a range's largest number that are kept, so that 0.1 + 0.2 is 0.3. */
const DIGITS = 14;
const EXPECTED = 'Expected a parameter and its values, as in fee=5..50:5 or fee=5,8,20.';

/** Reads one `--vary`: values and ranges between commas, or JSON values between commas. */
export function addVariation(text: string, earlier: Variations = {}): Variations {
  const [, name, written] = /^\s*([^=]+?)\s*=\s*(.+?)\s*$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError(EXPECTED);
  if (Object.hasOwn(earlier, name))
    throw new InvalidArgumentError(`${name} is varied twice. List all its values in one flag.`);
  const values = /^[[{"]/.test(written)
    ? (parameterValue(`[${written}]`) as ParameterValue[])
    : written.split(',').flatMap((item) => valuesOf(item.trim()));
  return { ...earlier, [name]: values };
}

function valuesOf(item: string): ParameterValue[] {
  if (item === '') throw new InvalidArgumentError(EXPECTED);
  if (!item.includes('..')) return [parameterValue(item)];
  const [, ...parts] = /^(.*?[^.])\.\.([^.:][^:]*)(?::(.+))?$/.exec(item) ?? [];
  const [from, to, step] = [parts[0], parts[1], parts[2] ?? '1'].map((part = '') =>
    parseDecimal(part.trim()),
  );
  if (from === undefined || to === undefined || step === undefined)
    throw new InvalidArgumentError(EXPECTED);
  if (step === 0 || (step < 0 && to > from))
    throw new InvalidArgumentError('The step must be above 0.');
  const steps = Math.floor(Math.abs((to - from) / step) + 1e-9);
  if (!(steps < MOST_PLANS))
    throw new InvalidArgumentError(`A sweep makes at most ${formatCount(MOST_PLANS)} plans.`);
  if (steps === 0 && from !== to)
    throw new InvalidArgumentError(
      `A step of ${step} passes the end. Give a smaller one after ":".`,
    );
  const magnitude = Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to)) || 1));
  const decimals = Math.min(Math.max(DIGITS - magnitude, 0), 100);
  return Array.from(
    { length: steps + 1 },
    (_, at) => Number((from + at * Math.sign(to - from) * Math.abs(step)).toFixed(decimals)) + 0,
  );
}
