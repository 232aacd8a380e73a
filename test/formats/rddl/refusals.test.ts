import { expect, test } from 'vitest';
import { OptionError } from '../../../src/support/errors.js';
import { errorOf } from '../probe.js';
import { ACT, COUNT, LINES, read, repeated, type Sketch, upTo, worth } from './sketch.js';

const soaring = { cpfs: "n' = 10 * n + 1;", horizon: 9 };
const counter = { fluents: COUNT, cpfs: "n' = n;" };

test.each<[string, keyof typeof LINES, Sketch]>([
  // Not a finite, fully observed problem.
  [
    'state-fluent heat is real-valued',
    'fluents',
    { fluents: 'heat : { state-fluent, real, default = 0 };' },
  ],
  [
    'action-fluent push is real-valued',
    'fluents',
    { fluents: 'push : { action-fluent, real, default = 0 };' },
  ],
  ['seen is an observation', 'fluents', { fluents: 'seen : { observ-fluent, bool };' }],
  [
    'cpf of x uses Normal, a distribution that is continuous',
    'x',
    { x: 'Normal(0, 1) > Normal(0, 1)' },
  ],
  [
    'reward uses Poisson, a distribution that is unbounded',
    'reward',
    { reward: 'sqrt[Poisson(2)]' },
  ],
  ['uses Cauchy, a distribution that is not supported', 'x', { x: 'Cauchy(0, 1) > 0' }],
  ['its variance must be 0 or more', 'reward', { reward: 'Normal(0, -1)' }],
  ['integer n has no bounds', 'fluents', { ...counter, ...soaring }],
  [
    'n has no upper bound',
    'fluents',
    { ...counter, ...soaring, sections: 'state-invariants { n >= 0; };' },
  ],
  [
    'Bound it in action-preconditions',
    'fluents',
    { fluents: 'buy : { action-fluent, int, default = 0 };' },
  ],
  // Slips.
  ['Did you mean "Bernoulli"?', 'x', { x: 'Bernouli(0.5)' }],
  ['round brackets: Bernoulli(…)', 'x', { x: 'Bernoulli[0.5]' }],
  ['square brackets: max[…]', 'reward', { reward: 'max(x, 1)' }],
  ['a subtraction needs spaces', 'reward', { reward: 'x-1' }],
  ['Unknown variable ?t', 'reward', { fluents: ACT, reward: 'act(?t)' }],
  ['declared as act(thing)', 'reward', { fluents: ACT, reward: 'act' }],
  ['Expected a value of the type thing', 'reward', { fluents: ACT, reward: 'act(@lo)' }],
  ['can never be equal', 'x', { x: 'exists_{?t : thing} ?t == @lo' }],
  ['Objects can only be compared', 'reward', { reward: '@lo + 1' }],
  [
    'switch has no case that matches',
    'reward',
    { reward: 'sum_{?s : tone} switch (?s) { case @lo : 1 }' },
  ],
  ['n has no entry in cpfs', 'fluents', { fluents: COUNT }],
  ['i uses i', 'cpfs', { fluents: 'i : { interm-fluent, bool };', x: 'i', cpfs: 'i = ~i;' }],
  ['form a cycle', 'x', { x: "~x'" }],
  ['but it reads chance', 'sections', { sections: 'termination { Bernoulli(0.5); };' }],
  // Wrong numbers.
  ['A probability here is 1.3', 'x', { x: 'Bernoulli(0.5) ^ Bernoulli(1.3)' }],
  ['A probability here is -1', 'reward', { reward: 'Bernoulli(-1)' }],
  ['add up to 0.9', 'x', { x: 'Discrete(tone, @lo : 0.5, @hi : 0.4) == @lo' }],
  ['in the state x=true. Each must be from 0 to 1', 'x', { x: '~Bernoulli(0.5 + x)', horizon: 2 }],
  [
    'n would become 4',
    'cpfs',
    { fluents: COUNT, cpfs: "n' = n + 1;", sections: upTo(3), horizon: 4 },
  ],
  [
    'n starts at 0, outside its bounds of 1 to 2',
    'fluents',
    { ...counter, sections: 'state-invariants { n > 0; n < 3; };' },
  ],
  ['does not hold at the start', 'sections', { sections: 'state-invariants { x; };' }],
  [
    'x=true, which can be reached',
    'sections',
    { x: 'true', sections: 'state-invariants { ~x; };' },
  ],
  // Too large.
  [
    'Too many tuples',
    'reward',
    { things: 1000, reward: `sum_{${repeated(4, (at) => `?v${at} : thing`, ',')}} x` },
  ],
  [
    'Too many tuples',
    'reward',
    {
      things: 300,
      fluents:
        'w : { state-fluent, thing, default = t1 }; F(thing, thing, thing) : { non-fluent, int, default = 1 };',
      cpfs: "w' = w;",
      reward: 'F(w, w, w)',
    },
  ],
  [
    'Too many variables',
    'fluents',
    {
      things: 1000,
      fluents: 'y(thing, thing, thing, thing) : { state-fluent, bool, default = false };',
    },
  ],
  ['Too many values', 'fluents', { ...counter, sections: upTo(1e12) }],
])('%s, on the line of its %s', (reason, part, sketch) => {
  const error = errorOf(() => worth(sketch));
  expect(error.reason).toContain(reason);
  expect(error.line).toBe(LINES[part]);
});

test('bounds for an unknown fluent get a suggestion', () => {
  const reading = () => read(counter, { bounds: { nn: { min: 0, max: 1 } } });
  expect(reading).toThrow(OptionError);
  expect(reading).toThrow('Did you mean "n"?');
});
