import { ModelError } from '../../support/errors.js';
import { isTrue } from '../../model/operators.js';
import { discrete } from './builtins.js';
import { firstThatHolds } from './cases.js';
import {
  type Binding,
  type Compiler,
  type Meaning,
  numeric,
  type Scope,
  unknown,
} from './meaning.js';
import type { Aggregate } from './syntax.js';
import type { Outcome, Term } from './terms.js';

const FOLDS = new Map(
  Object.entries({
    ...({ sum: '+', avg: '+', prod: '*', exists: '||', forall: '&&' } as const),
    ...({ min: 'min', minimum: 'min', max: 'max', maximum: 'max' } as const),
  }),
);
/** These give an object of the one type that they range over. */
const PICKS = ['argmin', 'argmax', 'Discrete', 'UnnormDiscrete'];

/** `sum_{?x : t} body` and its like. */
export function compileAggregate(compiler: Compiler, aggregate: Aggregate, scope: Scope): Meaning {
  const { terms, vocabulary } = compiler;
  const { name, parameters } = aggregate;
  const operator = FOLDS.get(name);
  if (!operator && !PICKS.includes(name))
    throw unknown('aggregation', aggregate, [...FOLDS.keys(), ...PICKS]);
  const variables = parameters.map(({ name, type }) => ({ name, type: vocabulary.type(type) }));
  const body = numeric(compiler, aggregate.body, {
    ...scope,
    variables: [...scope.variables, ...variables],
  });
  const lists = variables.map(({ type }) =>
    [...type.objects.keys()].map((object) => terms.constant(object)),
  );
  const count = lists.reduce((product, { length }) => product * length, 1);
  if (count === 0 && !['sum', 'prod', 'exists', 'forall'].includes(name)) {
    throw new ModelError(`${name} has no value over a type without objects.`, aggregate);
  }

  const decides = (term: Term): boolean =>
    term.kind === 'number' && operator === (isTrue(term.value) ? '||' : '&&');
  const bodies = (binding: Binding): Term[] => {
    compiler.spend(count, aggregate);
    const results: Term[] = [];
    const visit = (depth: number): boolean => {
      if (depth === lists.length) return decides(results[results.push(body(binding)) - 1]);
      return lists[depth].some((object) => {
        compiler.spend(0, aggregate);
        binding[scope.variables.length + depth] = object;
        return visit(depth + 1);
      });
    };
    if (count > 0) visit(0);
    return results;
  };
  if (operator) {
    const divisor = terms.number(name === 'avg' ? count : 1);
    return {
      ground: (binding) => terms.binary('/', [terms.binary(operator, bodies(binding)), divisor]),
    };
  }

  if (parameters.length !== 1) throw new ModelError(`${name} ranges over one variable.`, aggregate);
  const [objects] = lists;
  const ground = (binding: Binding): Term => {
    const scores = bodies(binding).map((term) => compiler.share(term, scope, aggregate));
    if (name.endsWith('Discrete')) {
      const outcomes = objects.map((object, at): Outcome => [object, scores[at]]);
      return discrete(terms, aggregate, outcomes);
    }
    const best = terms.binary(name === 'argmax' ? 'max' : 'min', scores);
    return firstThatHolds(
      terms,
      scores.map((score) => terms.binary('==', [score, best])),
      objects,
    );
  };
  return { type: variables[0].type, ground };
}
