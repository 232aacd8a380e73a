import { Allowance } from '../../support/budget.js';
import { Grouping, type GroupSizes } from './groups.js';
import { Lagrangian, stepsOf } from './lagrangian.js';
import { plainBound } from './plain-bound.js';
import { Reach } from './reach.js';
import { relax } from './relax.js';
import type { BoundSetup } from './setup.js';
import { Structure } from './structure.js';
import { tabulate } from './table.js';

/** No sum may have more terms than `ROUNDING` covers. */
const MOST_GROUP_SIZE = 2 ** 19;
/** About the work of listing a group, for each unit of its size, and of all backups of one step. */
const [LISTING_WORK, SOLVING_WORK] = [20, 20];

/**
 * A proven bound on the expected total reward of any policy from the model's start. Null without a
 * start, or if nothing finite is proven. The meter may end it by throwing.
 * @param mostWork About how much to spend on it, in units of some 60 ns.
 */
export function upperBound(setup: BoundSetup, mostWork: number): number | null {
  if (!setup.parts.initial) return null;
  const steps = Math.min(stepsOf(setup), 1 / (1 - setup.discount));
  const most = Math.min(MOST_GROUP_SIZE, mostWork / LISTING_WORK);
  const total = mostWork / (LISTING_WORK + SOLVING_WORK * steps);
  // Parts that do not read each other are kept whole if they can be. Else smaller groups are tried.
  const attempts = [
    { most, total: Infinity },
    ...[1, 16, 256].map((by) => ({ most: most / by, total: total / by })),
  ];
  const bound = Math.min(plainBound(setup), relaxedBound(setup, attempts, mostWork));
  return bound < Infinity ? bound : null;
}

/**
 * The bound from the first of some splits into groups that the work allows; otherwise infinity. One
 * without a limit on its total is taken only if no group reads another.
 */
export function relaxedBound(
  setup: BoundSetup,
  attempts: readonly GroupSizes[],
  mostWork: number,
): number {
  const { parts } = setup;
  const meter = new Allowance(setup.meter);
  const left = (): number => mostWork - meter.work;
  const structure = meter.attempt(
    mostWork / 2,
    () => new Structure(parts, new Reach(parts, meter, mostWork / 10), meter),
  );
  if (!structure) return Infinity;
  for (const sizes of attempts) {
    const lagrangian = meter.attempt(0.6 * left(), () => {
      const grouping = new Grouping(structure, sizes, meter);
      if (sizes.total === Infinity && !grouping.areApart) return undefined;
      const relaxation = relax(structure, grouping, meter);
      if (!relaxation) return undefined;
      const tables = relaxation.kinds.map((kind) =>
        tabulate(structure, kind, stepsOf(setup), meter),
      );
      return new Lagrangian(setup, tables, relaxation.constraints, meter);
    });
    if (!lagrangian) continue;
    meter.attempt(1.1 * left(), () => lagrangian.tighten(left()));
    if (lagrangian.bound < Infinity) return lagrangian.bound;
  }
  return Infinity;
}
