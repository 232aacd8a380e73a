import { expect, test } from 'vitest';
import { Checksum } from '../../../src/formats/policy/checksum.js';
import { packArray } from '../../../src/formats/policy/packed-array.js';
import { parseModel, parsePolicy, plan, serializePolicy } from '../../../src/index.js';

const SIZE = 6;
const HORIZON = 2000;

/** Wear grows with a chance, so a chance of 1 makes the best policy a cycle. */
function machine(chance: number, discount: number, horizon = HORIZON) {
  const model = parseModel(
    JSON.stringify({
      variables: { wear: { min: 0, max: SIZE - 1 } },
      actions: {
        run: {
          effects: {
            wear: { chance: { [`min(wear + 1, ${SIZE - 1})`]: chance, wear: 1 - chance } },
          },
          reward: '3.1 - 0.9 * wear',
        },
        mend: { effects: { wear: 0 }, reward: -1.3 },
      },
      discount,
      horizon,
    }),
  );
  const values = [new Array<number>(SIZE).fill(0)];
  const actions = [[] as string[]];
  for (let steps = 1; steps <= horizon; steps++) {
    const later = values[steps - 1];
    const mend = -1.3 + discount * later[0];
    const run = later.map(
      (stays, wear) =>
        3.1 -
        0.9 * wear +
        discount * (chance * later[Math.min(wear + 1, SIZE - 1)] + (1 - chance) * stays),
    );
    values.push(run.map((value) => Math.max(value, mend)));
    actions.push(
      run.map((value) => (Math.abs(value - mend) < 1e-6 ? '' : value > mend ? 'run' : 'mend')),
    );
  }
  return { model, values, actions };
}

test.each([
  ['grow evenly', 0.7, 1, 'table'],
  ['grow evenly', 0.7, 1, 'diagram'],
  ['are discounted', 0.7, 0.9995, 'table'],
  ['follow a cycle', 1, 1, 'table'],
] as const)('stages whose values %s stay small (%d, %d, %s)', (_, chance, discount, engine) => {
  const { model, values, actions } = machine(chance, discount);
  const { policy, errorBound } = plan(model, { engine });
  const text = serializePolicy(policy);
  expect(JSON.parse(text).version).toBe(2);
  expect(JSON.parse(text).stages.length).toBeLessThan(HORIZON / 10);
  const loaded = parsePolicy(text);
  expect([loaded.errorBound, serializePolicy(loaded)]).toEqual([errorBound, text]);
  expect(errorBound).toBeLessThan(1e-6);

  let worst = 0;
  const faults = [];
  for (let steps = 1; steps <= HORIZON; steps++) {
    for (let wear = 0; wear < SIZE; wear++) {
      const value = loaded.value({ wear }, steps);
      worst = Math.max(worst, Math.abs(value - values[steps][wear]));
      const isRight =
        value === policy.value({ wear }, steps) &&
        value === loaded.stage(steps).value.at([wear]) &&
        [loaded.action({ wear }, steps), ''].includes(actions[steps][wear]);
      if (!isRight) faults.push({ steps, wear });
    }
  }
  expect(faults).toEqual([]);
  expect(worst).toBeLessThanOrEqual(errorBound!);
});

test('a policy that is small anyway stays in version 1', () => {
  const { version, stages } = JSON.parse(serializePolicy(plan(machine(0.7, 1, 300).model).policy));
  expect([version, stages.length]).toEqual([1, 300]);
});

const sound = serializePolicy(plan(machine(0.7, 1).model, { engine: 'table' }).policy);
const growthOf = (length: number, value: number) => packArray(new Float64Array(length).fill(value));

test.each([
  [{ steady: HORIZON }, /length that is out of range/],
  [{ steady: 0 }, /length that is out of range/],
  [{ growth: [] }, /repeats no earlier stages/],
  [{ growth: new Array(500).fill(growthOf(SIZE, 1)) }, /repeats no earlier stages/],
  [{ growth: [growthOf(SIZE + 1, 1)] }, /wrong length/],
  [{ growth: [growthOf(SIZE, 1e308)] }, /not finite/],
])('a damaged run is refused, whatever its checksum (%#)', (change, message) => {
  const { stages, ...header } = JSON.parse(sound);
  delete header.checksum;
  Object.assign(stages.at(-2), change);
  const checksum = new Checksum();
  for (const part of [header, ...stages]) checksum.add(part);
  const text = JSON.stringify({ ...header, stages, checksum: checksum.toString() });
  expect(() => parsePolicy(text)).toThrow(message);
});
