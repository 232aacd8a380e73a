// How RDDL's joint actions are named, and read back from their names.
import type { Value, Variable } from './variable.js';

/**
 * `noop`, `reboot(c3)`, `move=north`, and several of these joined by `+`.
 * @param setting The fluents that leave their default, by index in rising order, with their values.
 */
export function jointName(
  setting: Iterable<readonly [fluent: number, value: Value]>,
  fluents: readonly Variable[],
): string {
  const items = Array.from(setting, ([at, value]) => itemOf(fluents[at], value));
  if (items.length > 0) return items.join('+');
  return fluents.some(({ name }) => name === 'noop') ? '(noop)' : 'noop';
}

/** The value of each fluent. Undefined unless `jointName` can give this name. */
export function parseJointName(
  name: string,
  fluents: readonly Variable[],
  defaults: readonly Value[],
): Value[] | undefined {
  const items = name === jointName([], fluents) ? [] : name.split('+');
  let next = 0;
  const values = fluents.map((fluent, at) => {
    const item = items[next];
    const given = item?.includes(fluent.name)
      ? fluent.values.find((value) => value !== defaults[at] && itemOf(fluent, value) === item)
      : undefined;
    if (given !== undefined) next++;
    return given ?? defaults[at];
  });
  // Bounds may rule out an integer's default.
  const areValues = values.every((value, at) => fluents[at].values.includes(value));
  return next === items.length && areValues ? values : undefined;
}

function itemOf({ name }: Variable, value: Value): string {
  return typeof value === 'boolean' ? `${value ? '' : '~'}${name}` : `${name}=${value}`;
}
