import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  type Model,
  ModelError,
  modelToJson,
  modelToSpudd,
  parseModel,
  parsePolicy,
  plan,
  type Policy,
  serializePolicy,
} from '../../src/index.js';
import { ENGINES } from '../../src/engines/registry.js';
import { checkSlowProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { parametricModels } from '../support/generator/parametric-models.js';
import { randomModels } from '../support/generator/random-models.js';
import type { ParametricFile, State } from '../support/model-file.js';
import { anyModel, checkOnModels } from './cases.js';
import { expectSolved, modelOf, oracleOf, standardOf } from './guarantees.js';

function expectMeaningOf(file: ParametricFile, text: string) {
  expectSolved(file, plan(parseModel(text)), standardOf(oracleOf(file)));
}

/** Undefined if the writer says that SPUDD cannot express the model. */
function spuddIfPossible(file: ParametricFile) {
  const model = modelOf(file);
  try {
    return modelToSpudd(model);
  } catch (error) {
    if (error instanceof ModelError && /SPUDD/.test(error.message)) return undefined;
    throw error;
  }
}

/** The answers of a policy whose variables, labels and actions are the model's, in the same order. */
function underNamesOf(model: Model, policy: Policy) {
  const renamed = (state: State) =>
    Object.fromEntries(
      model.variables.map(({ name, values }, at) => {
        const [own, value] = [policy.variables[at], state[name]];
        return [own.name, typeof value === 'string' ? own.values[values.indexOf(value)] : value];
      }),
    );
  const original = (action?: string) => model.actions[policy.actionNames.indexOf(action!)];
  return {
    errorBound: policy.errorBound,
    value: (state: State, left?: number) => policy.value(renamed(state), left),
    action: (state: State, left?: number) => original(policy.action(renamed(state), left)),
    actions: (state: State, left?: number) => policy.actions(renamed(state), left).map(original),
  } as Policy;
}

const hasPlainNames = (file: ParametricFile) => !JSON.stringify(file.variables).includes(' ');

describe('a model keeps its values and actions', NO_TIME_LIMIT, () => {
  it('when it is read from text', () => {
    checkOnModels(40, anyModel, (file) => expectMeaningOf(file, JSON.stringify(file)));
  });

  it('when it is written as JSON', () => {
    checkOnModels(120, anyModel, (file) => expectMeaningOf(file, modelToJson(modelOf(file))));
  });

  it('when it is written as SPUDD, and from that as JSON', () => {
    checkSlowProperty(60, randomModels({ basic: true }).filter(hasPlainNames), (file) => {
      const text = modelToSpudd(modelOf(file));
      expectMeaningOf(file, text);
      expectMeaningOf(file, modelToJson(parseModel(text)));
    });
  });

  it('whenever the SPUDD writer accepts it, under the plainer names that it may get there', () => {
    const check = (file: ParametricFile) => {
      const text = spuddIfPossible(file);
      fc.pre(text !== undefined);
      const result = plan(parseModel(text));
      const policy = underNamesOf(modelOf(file), result.policy);
      expectSolved(file, { ...result, policy }, standardOf(oracleOf(file)));
    };
    checkSlowProperty(40, randomModels(), check);
    checkSlowProperty(
      12,
      parametricModels().filter(({ draws, terminal }) => !draws && !terminal),
      check,
    );
  });
});

describe.each(ENGINES.names)('a saved policy of the %s engine', NO_TIME_LIMIT, (engine) => {
  it('gives the very same answers', () => {
    const limits = fc.constantFrom(undefined, undefined, 2);
    checkOnModels(
      40,
      (models) => fc.tuple(models(), limits),
      ([file, maxIterations]) => {
        const { states, stages } = oracleOf(file);
        const answersOf = (policy: Policy) => ({
          about: [policy.variables, policy.actionNames, policy.discount, policy.horizon],
          quality: [policy.converged, policy.errorBound],
          answers: states.map(
            (state) =>
              policy.covers(state) &&
              stages.map((left) => [policy.value(state, left), policy.actions(state, left)]),
          ),
        });
        const { policy } = plan(modelOf(file), { engine, maxIterations });
        expect(answersOf(parsePolicy(serializePolicy(policy)))).toEqual(answersOf(policy));
      },
    );
  });
});
