import { canList } from '../../problem/action-space.js';
import { PolicyError } from '../../support/errors.js';
import { Policy } from '../policy.js';
import { DenseTable } from '../tables.js';
import type { ApproximatePolicy } from './approximate-policy.js';

/** Either takes some seconds. */
const MOST_DECISIONS = 2 ** 18;
const MOST_WORK = 1e9;
/** After so many decisions, their work tells that of all. */
const TELLING_DECISIONS = 100;

const tables = new WeakMap<Policy, Policy>();

/** The same decisions for all states and steps, as an exact policy holds them. Throws if they are too many. */
export function tabulated(policy: ApproximatePolicy): Policy {
  if (!tables.has(policy)) tables.set(policy, tabulate(policy));
  return tables.get(policy)!;
}

function tabulate(policy: ApproximatePolicy): Policy {
  const { variables, objective, discount, horizon, space } = policy;
  const total = space.count * (horizon ?? 1);
  if (total > MOST_DECISIONS || !canList(policy.setup.parts)) throw tooLargeError();
  const actions = policy.actionNames;
  const places = new Map(actions.map((action, place) => [action, place]));
  const { sizes } = space;
  const order = [...sizes.keys()].reverse();
  const state = new Int32Array(sizes.length);
  let [done, work] = [0, 0];
  const stages = Array.from({ length: horizon ?? 1 }, (_, stage) => {
    const [choices, values] = [new Uint32Array(space.count), new Float64Array(space.count)];
    for (let entry = 0; entry < space.count; entry++) {
      const answer = policy.decide(state, horizon && stage + 1);
      choices[entry] = answer.action === undefined ? actions.length : places.get(answer.action)!;
      values[entry] = answer.value;
      work += answer.work;
      if (++done >= TELLING_DECISIONS && (work / done) * total > MOST_WORK) throw tooLargeError();
      for (let at = 0; at < sizes.length && ++state[at] === sizes[at]; at++) state[at] = 0;
    }
    return {
      choice: new DenseTable(sizes, order, choices),
      value: new DenseTable(sizes, order, values),
    };
  });
  return new Policy({
    variables,
    actions,
    actionSets: [...actions.map((_, action) => [action]), []],
    objective,
    stages,
    discount,
    horizon,
    converged: false,
    errorBound: null,
  });
}

function tooLargeError(): PolicyError {
  return new PolicyError(
    'An anytime policy works each decision out when it is asked, and this one has too many to ' +
      'put in a table, as this needs. Use simulate to see what it earns.',
  );
}
