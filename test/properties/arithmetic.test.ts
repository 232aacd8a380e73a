import { describe, expect, it } from 'vitest';
import { ENGINES } from '../../src/engines/registry.js';
import { modelToJson, modelToSpudd, parseModel, plan } from '../../src/index.js';
import { textOf } from '../formats/rddl/sketch.js';
import { checkSlowProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { Tape, tapes } from '../support/generator/tape.js';

const STATES = [0, 1, 2, 3].flatMap((n) =>
  [-1, 0].flatMap((m) => [false, true].map((x) => ({ n, m, x, y: 0 }))),
);
const NUMBERS = ['0.7', '3', '0.1', '1.1', '0.3', '2', '10', '1', '0', '0.5'];

/** In the syntax that JavaScript, the model file and RDDL share. `coin` stands at most once. */
function randomArithmetic(tape: Tape) {
  let coins = 1;
  const leaf = () =>
    tape.run(
      () => tape.pick(NUMBERS),
      () => tape.pick(['n', 'm', 'x', 'go']),
      () => (coins-- > 0 ? 'coin' : 'n'),
    );
  const chain = (link: () => string, first: string) =>
    first + Array.from({ length: 1 + tape.below(4) }, link).join('');
  const of = (depth: number): string => {
    if (depth === 0) return leaf();
    const inner = () => (tape.oneIn(3) ? `(${of(depth - 1)})` : leaf());
    return tape.run(
      () => chain(() => ` * ${inner()}`, inner()),
      () => chain(() => ` ${tape.pick(['+', '-'])} ${inner()}`, inner()),
      () => chain(() => tape.pick([` * ${leaf()}`, ` + ${leaf()}`, ' / 3', ' / 0.7']), inner()),
    );
  };
  return of(3);
}

/** A remainder that changes with the last bit of a number. */
const SCALE = '1152921504606846976';

const jsonOf = (written: string) => {
  const bits = `floor(abs(${written}) * ${SCALE}) % 7`;
  return JSON.stringify({
    variables: { n: [0, 1, 2, 3], m: [-1, 0], x: 'boolean', y: { min: 0, max: 6 } },
    draws: { coin: 'boolean' },
    dynamics: { coin: { chance: 0.5 } },
    actions: { act: { choose: { go: 'boolean' }, effects: { y: bits }, reward: bits } },
    ...{ reward: 'y', horizon: 2, discount: 1 },
  });
};

const rddlOf = (written: string) => {
  const bits = `mod[floor[abs[${written.replace('coin', 'Bernoulli(0.5)')}] * ${SCALE}.0], 7]`;
  const integers = ['n', 'm', 'y'].map((name) => `${name} : { state-fluent, int, default = 0 };`);
  return textOf({
    fluents: `${integers.join(' ')} go : { action-fluent, bool, default = false };`,
    cpfs: `n' = n; m' = m; y' = ${bits};`,
    reward: `y + ${bits}`,
    sections: 'state-invariants { n >= 0; n <= 3; m >= -1; m <= 0; y >= 0; y <= 6; };',
    instance: 'discount = 1.0;',
    horizon: 2,
  });
};

/** The first step pays the remainder twice, once through y, and the second step once. */
function directValues(written: string) {
  // eslint-disable-next-line no-new-func -- JavaScript's own reading of the text is the reference.
  const direct = new Function('n', 'm', 'x', 'go', 'coin', `return ${written}`);
  return STATES.map(({ n, m, x }) => {
    const bits = (go: number, coin: number) =>
      Math.floor(Math.abs(direct(n, m, Number(x), go, coin)) * Number(SCALE)) % 7;
    return 3 * Math.max(...[0, 1].map((go) => (bits(go, 0) + bits(go, 1)) / 2));
  });
}

describe('arithmetic has the bits of a direct evaluation', NO_TIME_LIMIT, () => {
  const expressions = tapes(150).map((entries) => randomArithmetic(new Tape(entries)));
  const engines = ENGINES.names.filter((name) => name !== 'auto');

  it.each([
    ['JSON', jsonOf],
    ['RDDL', rddlOf],
  ])('in %s, in what is written from it, and in every engine', (_, write) => {
    let turn = 0;
    checkSlowProperty(24, expressions, (written) => {
      const expected = directValues(written).map((value) => expect.closeTo(value, 9));
      const model = parseModel(write(written));
      for (const it of [model, parseModel(modelToJson(model)), parseModel(modelToSpudd(model))]) {
        const engine = engines[turn++ % engines.length];
        const { policy } = plan(it, { engine, allStates: true });
        expect(STATES.map((state) => policy.value(state))).toEqual(expected);
      }
    });
  });
});
