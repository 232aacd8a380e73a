// Generated files whose length grows in step with a scale. No two of their probabilities are
// equal, so that a reader cannot share the work.
import { serializePolicy } from '../src/formats/policy/writer.js';
import { Policy } from '../src/policy/policy.js';
import { DenseTable } from '../src/policy/tables.js';

export interface Input {
  readonly format: string;
  readonly load: 'loadModel' | 'loadPolicy';
  text(scale: number): string;
}

const LAMPS = 100;
const ACTIONS = 40;

const listOf = <T>(count: number, item: (at: number) => T): T[] =>
  Array.from({ length: count }, (_, at) => item(at));
const lamp = (at: number): string => `lamp${at % LAMPS}`;
const millionths = (action: number, at: number): number => 100_000 + action * LAMPS + at;

/** Under each action, each lamp tends to follow the next. */
function json(scale: number): string {
  const effects = (action: number): object =>
    Object.fromEntries(
      listOf(LAMPS, (at) => [
        lamp(at),
        { if: lamp(at + 1), then: { chance: 0.9 }, else: { chance: millionths(action, at) / 1e6 } },
      ]),
    );
  return JSON.stringify({
    variables: Object.fromEntries(listOf(LAMPS, (at) => [lamp(at), 'boolean'])),
    actions: Object.fromEntries(
      listOf(ACTIONS * scale, (at) => [`act${at}`, { effects: effects(at) }]),
    ),
    reward: lamp(0),
  });
}

/** The same model. */
function spudd(scale: number): string {
  const tree = (action: number, at: number): string => {
    const on = millionths(action, at);
    return `${lamp(at)} (${lamp(at + 1)} (true (0.9 0.1)) (false (${on / 1e6} ${(1e6 - on) / 1e6})))`;
  };
  return [
    `(variables ${listOf(LAMPS, (at) => `(${lamp(at)} true false)`).join(' ')})`,
    ...listOf(ACTIONS * scale, (action) =>
      [`action act${action}`, ...listOf(LAMPS, (at) => tree(action, at)), 'endaction'].join('\n'),
    ),
    `reward (${lamp(0)} (true (1)))`,
  ].join('\n');
}

/** Each lamp has a chance to light under each switch, which the instance lists. */
function rddl(scale: number): string {
  const switches = listOf((ACTIONS / 2) * scale, (at) => `s${at}`);
  const chances = switches.flatMap((name, action) =>
    listOf(LAMPS, (at) => `CHANCE(${name}, ${lamp(at)}) = ${millionths(action, at) / 1e6};`),
  );
  return `domain lamps {
    types { lamp : object; button : object; };
    pvariables {
      CHANCE(button, lamp) : { non-fluent, real, default = 0 };
      lit(lamp) : { state-fluent, bool, default = false };
      press(button) : { action-fluent, bool, default = false };
    };
    cpfs { lit'(?l) = Bernoulli(sum_{?b : button} press(?b) * CHANCE(?b, ?l)); };
    reward = sum_{?l : lamp} lit(?l);
  }
  instance hall {
    domain = lamps;
    objects { lamp : { ${listOf(LAMPS, lamp).join(', ')} }; button : { ${switches.join(', ')} }; };
    non-fluents {\n${chances.join('\n')}\n};
    max-nondef-actions = 1;
    horizon = 10;
  }`;
}

/** One table of values and one of choices. */
function policy(scale: number): string {
  const sizes = Int32Array.of(40 * scale, 100, 100);
  const length = sizes.reduce((product, size) => product * size);
  const values = new Float64Array(length).map((_, at) => Math.sqrt(at));
  const choices = new Uint8Array(length).map((_, at) => at % 2);
  const stage = {
    value: new DenseTable(sizes, [0, 1, 2], values),
    choice: new DenseTable(sizes, [0, 1, 2], choices),
  };
  return serializePolicy(
    new Policy({
      variables: [...sizes].map((size, at) => ({ name: `x${at}`, values: listOf(size, Number) })),
      actions: ['stay', 'go'],
      actionSets: [[0], [1]],
      discount: 0.9,
      converged: true,
      errorBound: 0,
      stages: [stage],
    }),
  );
}

export const INPUTS: readonly Input[] = [
  { format: 'JSON', load: 'loadModel', text: json },
  { format: 'SPUDD', load: 'loadModel', text: spudd },
  { format: 'RDDL', load: 'loadModel', text: rddl },
  { format: 'saved policy', load: 'loadPolicy', text: policy },
];
