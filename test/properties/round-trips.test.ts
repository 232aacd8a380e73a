import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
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
import { checkProperty, NO_TIME_LIMIT } from '../support/check-property.js';
import { randomModels } from '../support/generator/random-models.js';
import type { ModelFile } from '../support/model-file.js';
import { Oracle } from '../support/oracle/oracle.js';
import { expectSolved, modelOf, standardOf } from './guarantees.js';

function expectMeaningOf(file: ModelFile, text: string) {
  expectSolved(file, plan(parseModel(text)), standardOf(new Oracle(file)));
}

/** Undefined if the writer says that SPUDD cannot express the model. */
function spuddIfPossible(file: ModelFile) {
  const model = modelOf(file);
  try {
    return modelToSpudd(model);
  } catch (error) {
    if (error instanceof ModelError && /SPUDD/.test(error.message)) return undefined;
    throw error;
  }
}

// The writer renames the others, which its own tests cover.
const hasPlainNames = (file: ModelFile) => !JSON.stringify(file.variables).includes(' ');

describe('a model keeps its values and actions', NO_TIME_LIMIT, () => {
  it('when it is read from text', () => {
    checkProperty(40, randomModels(), (file) => expectMeaningOf(file, JSON.stringify(file)));
  });

  it('when it is written as JSON', () => {
    checkProperty(120, randomModels(), (file) => expectMeaningOf(file, modelToJson(modelOf(file))));
  });

  it('when it is written as SPUDD, and from that as JSON', () => {
    checkProperty(60, randomModels({ basic: true }).filter(hasPlainNames), (file) => {
      const text = modelToSpudd(modelOf(file));
      expectMeaningOf(file, text);
      expectMeaningOf(file, modelToJson(parseModel(text)));
    });
  });

  it('whenever the SPUDD writer accepts it', () => {
    checkProperty(40, randomModels().filter(hasPlainNames), (file) => {
      const text = spuddIfPossible(file);
      fc.pre(text !== undefined);
      expectMeaningOf(file, text);
    });
  });
});

describe.each(ENGINES.names)('a saved policy of the %s engine', NO_TIME_LIMIT, (engine) => {
  it('gives the very same answers', () => {
    const limits = fc.constantFrom(undefined, undefined, 2);
    checkProperty(40, fc.tuple(randomModels(), limits), ([file, maxIterations]) => {
      const { states, stages } = new Oracle(file);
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
    });
  });
});
