import type { ParametricFile } from '../model-file.js';
import { upTo } from '../combinations.js';
import { printable } from './random-models.js';
import { Tape, tapes } from './tape.js';

/** Three machines that only their choices tie together, in the ways in which a model can say so. */
export const coupledModels = () =>
  tapes(60, 60).map((entries) => printable(write(new Tape(entries))));

function write(tape: Tape): ParametricFile {
  const machines = upTo(3);
  const areAlike = tape.oneIn(3);
  const each = <T>(make: () => T) => {
    const first = make();
    return machines.map(() => (areAlike ? first : make()));
  };
  const hasHorizon = tape.oneIn(2);
  const ageing = 'min(wear[m] + shock[m], 2)';
  const cost = (fixed: string) => `sum(m in 0..2, price[m] * (${fixed}))`;
  const repair = (when: string, fee = 0) => ({
    choose: { 'fix[m in 0..2]': 'boolean' },
    when,
    effects: { 'wear[m in 0..2]': `fix[m] ? 0 : ${ageing}` },
    cost: `${fee} + ${cost('fix[m]')}`,
  });
  const count = 'sum(m in 0..2, fix[m])';
  const actions = tape.pick<ParametricFile['actions']>([
    { repair: repair(`${count} <= 1`) },
    { repair: repair(`${count} == 1`) },
    { repair: repair(`2 > ${count} && all(m in 0..2, fix[m] <= wear[m])`) },
    { repair: repair(`sum(m in 0..2, 0.1 * (m + 1) * fix[m]) <= 0.35 && fix[0] + fix[1] < 2`) },
    { wait: {}, repair: repair(`${count} == 2`), overtime: repair(`${count} >= 2`, 1) },
    {
      wait: {},
      ...Object.fromEntries(
        machines.map((m) => [
          `repair${m}`,
          { effects: { [`wear[${m}]`]: 0 }, cost: `price[${m}]` },
        ]),
      ),
    },
    {
      repair: {
        choose: { which: { min: 0, max: 2 } },
        effects: { 'wear[m in 0..2]': `which == m ? 0 : ${ageing}` },
        cost: cost('which == m'),
      },
    },
  ]);
  return {
    parameters: {
      risk: each(() => tape.pick([0.1, 0.2, 0.4])),
      price: each(() => tape.pick([1, 0.5, 3])),
      output: each(() => [4 + tape.below(3), 2 + tape.below(3), tape.below(2)]),
    },
    variables: { 'wear[m in 0..2]': { min: 0, max: 2 } },
    draws: { 'shock[m in 0..2]': 'boolean' },
    dynamics: { 'shock[m in 0..2]': { chance: 'risk[m]' }, 'wear[m in 0..2]': ageing },
    actions,
    reward: `sum(m in 0..2, output[m][wear[m]])${tape.pick(['', ' / 3', hasHorizon ? ' * (1 + step)' : ''])}`,
    initial: { 'wear[m in 0..2]': tape.pick([0, 2, { chance: [0.5, 0.3, 0.2] }]) },
    ...(hasHorizon
      ? {
          horizon: 2 + tape.below(6),
          discount: tape.pick([1, 0.9]),
          finalReward: tape.pick([0, 'sum(m in 0..2, 2 - wear[m])']),
        }
      : { discount: tape.pick([0.9, 0.5, 0.99]) }),
  };
}
