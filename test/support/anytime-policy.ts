import { readFileSync } from 'node:fs';
import { type Model, parseModel, type Policy } from '../../src/index.js';
import { approximatePolicy } from '../../src/policy/fitted/approximate-policy.js';
import { GREEDY } from '../../src/policy/fitted/fitted-policy.js';
import { literalsOf } from '../../src/policy/fitted/literals.js';
import { LocalModel } from '../../src/policy/fitted/local-model.js';
import { Random } from '../../src/probability/random.js';

/** Each literal, and its product with the last one, under random weights. That takes no fitting. */
export function arbitraryPolicy(model: Model, lookahead = GREEDY) {
  const { parts, discount, horizon } = model;
  const literals = literalsOf(new LocalModel(parts).variables);
  const [parents, factors] = [[0], [0]];
  for (const [at, { variable }] of literals.entries()) {
    parents.push(0);
    factors.push(2 * at);
    if (variable === literals.at(-1)!.variable) continue;
    parents.push(parents.length - 1);
    factors.push(2 * literals.length - 1);
  }
  const random = new Random(1);
  const weights = Array.from({ length: horizon ? 3 : 1 }, () =>
    Float64Array.from(parents, () => 4 * random.fraction() - 2),
  );
  const data = { literals, parents, factors, weights, discount, lookahead };
  return approximatePolicy({ model, parts, data, discount, horizon });
}

/** A good tool pays 1, and work may wear it. Mending costs 0.5. Nothing leads to `scrap`. */
export const TOOL = {
  name: 'Tool',
  variables: { tool: ['good', 'worn', 'scrap'], sunny: 'boolean' },
  dynamics: { sunny: { chance: 0.5 } },
  actions: {
    work: {
      effects: {
        tool: { chance: { good: "tool == 'good' ? 0.5 : 0", worn: "tool == 'good' ? 0.5 : 1" } },
      },
    },
    mend: { effects: { tool: 'good' }, cost: 0.5 },
  },
  reward: "tool == 'good' ? 1 : tool == 'scrap' ? -3 : 0",
  terminal: "tool == 'scrap'",
  initial: { tool: 'good', sunny: false },
  discount: 0.5,
};

/** Working while good and mending when worn is optimal: G = 1 + (G + W) / 4, and W = G / 2 − 0.5. */
export const TOOL_VALUES = { good: 1.4, worn: 0.2, scrap: -3 };

/** Its fitted values are the optimal ones. */
export function toolPolicy() {
  const model = parseModel(JSON.stringify(TOOL));
  const data = {
    literals: [0, 1, 2].map((index) => ({ variable: 0, from: index, to: index })),
    parents: [0, 0, 0, 0],
    factors: [0, 0, 2, 4],
    weights: [Float64Array.of(0, ...Object.values(TOOL_VALUES))],
    discount: 0.5,
    lookahead: GREEDY,
  };
  return { model, policy: approximatePolicy({ model, parts: model.parts, data, discount: 0.5 }) };
}

/** The bundled fleet, at another size. */
export function vans(count: number, bays: number) {
  const file = JSON.parse(readFileSync('models/fleet.json', 'utf8'));
  return parseModel(
    JSON.stringify({ ...file, parameters: { ...file.parameters, vans: count, bays } }),
  );
}

/** Its 2^16 joint actions stay factored. */
export const LAMPS = `
  domain lamps {
    types { lamp : object; };
    pvariables {
      lit(lamp) : { state-fluent, bool, default = false };
      fused : { state-fluent, bool, default = false };
      press(lamp) : { action-fluent, bool, default = false };
    };
    cpfs { lit'(?l) = press(?l) | lit(?l) ^ Bernoulli(0.5); fused' = fused ^ Bernoulli(0.5); };
    reward = sum_{?l : lamp} [lit(?l) - 0.1 * press(?l)];
    state-invariants { ~fused | exists_{?l : lamp} lit(?l); };
  }
  non-fluents hall { domain = lamps; objects { lamp : { ${Array.from({ length: 16 }, (_, at) => `l${at}`).join()} }; }; }
  instance night { domain = lamps; non-fluents = hall; max-nondef-actions = pos-inf; horizon = 5; discount = 1.0; }`;

/** What it says in some random states and steps, be it an error. */
export function answersOf(policy: Policy, count: number, seed = 2) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const state = Object.fromEntries(
      policy.variables.map(({ name, values }) => [name, random.pick(values)!]),
    );
    const stepsLeft = policy.horizon && 1 + random.below(policy.horizon);
    try {
      return [policy.decision(state, stepsLeft), policy.value(state, stepsLeft)];
    } catch (error) {
      return (error as Error).name;
    }
  });
}
