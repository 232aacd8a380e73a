// Version 3 of the policy file: a model, features, and their weights as the stages.
import { startEffects } from '../../model/dependencies.js';
import { type ModelParts, stepReader } from '../../model/parts.js';
import {
  ApproximatePolicy,
  type ApproximateSetup,
} from '../../policy/fitted/approximate-policy.js';
import type { BasisData } from '../../policy/fitted/basis.js';
import type { Lookahead } from '../../policy/fitted/fitted-policy.js';
import type { Literal } from '../../policy/fitted/literals.js';
import type { Policy } from '../../policy/policy.js';
import { ModelError, PolicyError } from '../../support/errors.js';
import type { Assembler } from './assembler.js';
import { Damage, ensure, isIndex, isObject, listOf } from './damage.js';
import { readObjective, readSettings } from './header.js';
import { ANYTIME_VERSION, FORMAT, type JsonObject } from './layout.js';
import { modelRecord, readModel } from './model-record.js';
import { packArray, unpackArray } from './packed-array.js';

/** Far more than a decision has the time for. */
const MOST_DEPTH = 16;
const MOST_BRANCHES = 1024;

/** The header, and then each stage. */
export function anytimeRecords(policy: ApproximatePolicy): JsonObject[] {
  const { parts, data } = policy.setup;
  if (!data.weights.every((weights) => weights.every(Number.isFinite)))
    throw new PolicyError('The policy has a value that is not finite.');
  const { depth, moves, samples } = data.lookahead;
  const header = {
    format: FORMAT,
    version: ANYTIME_VERSION,
    name: parts.name,
    converged: false,
    errorBound: null,
    objective: policy.objective,
    discount: policy.discount,
    horizon: policy.horizon,
    variables: policy.variables.map(({ name, values }) => ({ name, values })),
    model: modelRecord(parts),
    literals: data.literals.map(({ variable, from, to }) => [variable, from, to]),
    // The first feature is the constant.
    features: Array.from(data.parents, (parent, at) => [parent, data.factors[at]]).slice(1),
    lookahead: { depth, moves, samples, discount: data.discount },
  };
  return [header, ...data.weights.map((weights) => ({ weights: packArray(weights) }))];
}

export class AnytimeAssembler implements Assembler {
  private readonly weights: Float64Array[] = [];
  private readonly setup: ApproximateSetup;

  constructor(header: JsonObject) {
    const { name, variables, discount, horizon, converged, errorBound } = readSettings(header);
    ensure(!converged && errorBound === null, 'an anytime policy claims to have converged');
    const objective = readObjective(header);
    const parts = { ...readModel(header.model, variables), name, objective, discount, horizon };
    const { signature } = parts;
    ensure(
      !stepReader(parts) || signature.sizes[signature.stepSlot!] === horizon,
      '"stepCount" is not the horizon',
    );
    const data = {
      ...readBasis(header, parts),
      ...readLookahead(header.lookahead),
      weights: this.weights,
    };
    this.setup = { parts, data, objective, discount, horizon };
  }

  addStage(record: unknown): void {
    const what = `the weights of stage ${this.weights.length}`;
    const weights = unpackArray(isObject(record) && record.weights, ['float64'], what);
    ensure(
      weights.length === this.setup.data.parents.length && weights.every(Number.isFinite),
      `${what} are not a finite number for each feature`,
    );
    this.weights.push(weights);
  }

  finish(): Policy {
    const policy = new ApproximatePolicy(this.setup);
    try {
      // These find effects that read each other in a circle, or a draw that has none.
      startEffects(this.setup.parts);
      policy.fitted();
    } catch (error) {
      throw error instanceof ModelError ? new Damage('its effects do not fit together') : error;
    }
    return policy;
  }
}

function readBasis(header: JsonObject, parts: ModelParts): BasisData {
  const sizes = [
    ...parts.signature.space.sizes,
    ...(stepReader(parts) ? [parts.horizon! + 1] : []),
  ];
  let least = 0;
  const literals = listOf(header.literals, '"literals"').map((record): Literal => {
    const [variable, from, to] = listOf(record, 'a literal');
    ensure(
      isIndex(variable, sizes.length) && variable >= least,
      'the literals are not in the order of the variables',
    );
    ensure(isIndex(to, sizes[variable]) && isIndex(from, to + 1), 'a literal is out of range');
    least = variable;
    return { variable, from, to };
  });
  const [parents, factors] = [[0], [0]];
  const variableOf = (factor: number): number => literals[factor >> 1].variable;
  /** The feature that was read last, after all that it extends. */
  const path = [0];
  for (const record of listOf(header.features, '"features"')) {
    const [parent, factor] = listOf(record, 'a feature');
    ensure(typeof parent === 'number' && path.includes(parent), 'the features are out of order');
    ensure(isIndex(factor, 2 * literals.length), 'a feature has no literal');
    path.length = path.indexOf(parent) + 1;
    ensure(
      path.slice(1).every((feature) => variableOf(factors[feature]) !== variableOf(factor)),
      'a feature has a variable twice',
    );
    path.push(parents.length);
    parents.push(parent);
    factors.push(factor);
  }
  return { literals, parents, factors };
}

function readLookahead(record: unknown): { lookahead: Lookahead; discount: number } {
  ensure(isObject(record), '"lookahead" is not an object');
  const { depth, moves, samples, discount } = record;
  ensure(
    isIndex(depth, MOST_DEPTH + 1) &&
      isIndex(moves, MOST_BRANCHES + 1) &&
      isIndex(samples, MOST_BRANCHES + 1) &&
      depth > 0 &&
      moves > 0 &&
      (samples > 0 || depth === 1) &&
      typeof discount === 'number' &&
      discount >= 0 &&
      discount <= 1,
    '"lookahead" is out of range',
  );
  return { lookahead: { depth, moves, samples }, discount };
}
