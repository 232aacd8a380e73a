// Checks each expression once, and makes a function that grounds it for any objects.
import { ModelError } from '../../support/errors.js';
import { listSome } from '../../support/suggestion.js';
import { compileAggregate } from './aggregates.js';
import { CERTAINTIES, DISTRIBUTIONS, FUNCTIONS } from './builtins.js';
import { compileCall, compileTable } from './calls.js';
import { firstThatHolds } from './cases.js';
import { compileChain } from './chains.js';
import { compileConditional, compileSwitch } from './choices.js';
import { FAMILIES } from './families.js';
import {
  checkWithin,
  type Compiler,
  type Meaning,
  numeric,
  type Scope,
  typeOfObjects,
  unknown,
} from './meaning.js';
import type { Expression, FluentUse, Name } from './syntax.js';
import type { Term } from './terms.js';

export function compileExpression(
  compiler: Compiler,
  expression: Expression,
  scope: Scope,
): Meaning {
  const { terms } = compiler;
  switch (expression.kind) {
    case 'literal': {
      const term = terms.constant(expression.value);
      return { ground: () => term };
    }
    case 'variable':
      return compileVariable(expression, scope);
    case 'object':
      return compileObject(compiler, expression);
    case 'fluent':
      return compileFluent(compiler, expression, scope);
    case 'prefix': {
      const operand = numeric(compiler, expression.operand, scope);
      const operator = expression.operator === '-' ? 'negate' : '!';
      return { ground: (binding) => terms.unary(operator, operand(binding)) };
    }
    case 'chain':
      return compileChain(compiler, expression, scope);
    case 'if':
      return compileConditional(compiler, expression, scope);
    case 'switch':
      return compileSwitch(compiler, expression, scope);
    case 'aggregate':
      return compileAggregate(compiler, expression, scope);
    case 'function':
    case 'distribution':
      return compileCall(compiler, expression, scope);
    case 'table':
      return compileTable(compiler, expression, scope);
    case 'unsupported':
      throw new ModelError(
        `${scope.owner} uses ${expression.what}, which a finite model has no form for.`,
        expression,
      );
  }
}

function compileVariable(variable: Name, { variables }: Scope): Meaning {
  const at = variables.map(({ name }) => name).lastIndexOf(variable.name);
  if (at >= 0) return { type: variables[at].type, ground: (binding) => binding[at] };
  const bound =
    variables.length > 0
      ? `Bound here: ${listSome(variables.map(({ name }) => `?${name}`))}.`
      : 'None is bound here.';
  throw new ModelError(`Unknown variable ?${variable.name}. ${bound}`, variable);
}

function compileObject({ terms, vocabulary }: Compiler, object: Name): Meaning {
  if (!vocabulary.objects.has(object.name)) throw unknown('object', object, vocabulary.objects);
  const term = terms.constant(object.name);
  return { type: typeOfObjects([object.name]), ground: () => term };
}

function compileFluent(compiler: Compiler, use: FluentUse, scope: Scope): Meaning {
  const { terms, vocabulary } = compiler;
  const isBare = use.args.length === 0 && !use.isNext;
  const isFluent = vocabulary.fluents.get(use.name)?.parameters.length === 0;
  if (isBare && !isFluent && vocabulary.objects.has(use.name)) return compileObject(compiler, use);
  if (!isBare && FUNCTIONS.has(use.name) && !vocabulary.fluents.has(use.name)) {
    throw new ModelError(
      `${use.name} is a function, so it takes square brackets: ${use.name}[…].`,
      use,
    );
  }
  const fluent = vocabulary.fluent(use, use.args.length, [
    ...DISTRIBUTIONS.keys(),
    ...FAMILIES.keys(),
    ...CERTAINTIES,
  ]);
  if (use.isNext && fluent.kind !== 'state-fluent') {
    throw new ModelError(
      `${use.name} is declared as ${fluent.kind}, and only a state-fluent has a next value.`,
      use,
    );
  }
  const args = use.args.map((arg, at) => {
    const meaning = compiler.compile(arg, scope);
    checkWithin(fluent.parameters[at], meaning, arg);
    return meaning;
  });
  /** An argument that depends on the state stands for each object that it may be. */
  const at = (given: readonly Term[]): Term => {
    const open = given.findIndex(({ kind }) => kind !== 'label');
    if (open < 0)
      return compiler.fluentAt(
        fluent,
        given.map((term) => (term as Term & Name).name),
        use.isNext,
        use,
      );
    const objects = [...args[open].type!.objects.keys()].map((object) => terms.constant(object));
    return firstThatHolds(
      terms,
      objects.map((object) => terms.binary('==', [given[open], object])),
      objects.map((object) => at(given.map((term, place) => (place === open ? object : term)))),
    );
  };
  return {
    type: typeof fluent.range === 'object' ? fluent.range : undefined,
    ground(binding) {
      const given = args.map(({ ground }) => compiler.share(ground(binding), scope, use));
      const sizeOf = (term: Term, place: number): number =>
        term.kind === 'label' ? 1 : args[place].type!.objects.size;
      compiler.spend(
        given.reduce((tuples, term, place) => tuples * sizeOf(term, place), 1),
        use,
      );
      return at(given);
    },
  };
}
