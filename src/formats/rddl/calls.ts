import { ModelError } from '../../support/errors.js';
import {
  CERTAINTIES,
  discrete,
  DISTRIBUTIONS,
  FUNCTIONS,
  type Tools,
  totalOf,
} from './builtins.js';
import { FAMILIES } from './families.js';
import { type Compiler, type Meaning, numeric, type Scope, unknown } from './meaning.js';
import type { Call, Table } from './syntax.js';
import type { Outcome } from './terms.js';

/** `abs[x]`, `Bernoulli(p)` and their like. */
export function compileCall(compiler: Compiler, call: Call, scope: Scope): Meaning {
  const { name } = call;
  const checkArity = (arity: number): void => {
    if (call.args.length === arity) return;
    throw new ModelError(
      `${name} takes ${arity === 1 ? 'one argument' : 'two arguments'}, not ${call.args.length}.`,
      call,
    );
  };
  if (call.kind === 'distribution' && CERTAINTIES.includes(name)) {
    checkArity(1);
    return compiler.compile(call.args[0], scope);
  }
  const family = call.kind === 'distribution' && FAMILIES.get(name);
  if (family) {
    checkArity(family.arity);
    const args = call.args.map((arg) => numeric(compiler, arg, scope));
    return {
      ground(binding) {
        const given = args.map((arg) => compiler.share(arg(binding), scope, call));
        return compiler.variate(family, given, call, scope);
      },
    };
  }
  const builtin = (call.kind === 'function' ? FUNCTIONS : DISTRIBUTIONS).get(name);
  if (!builtin && call.kind === 'function') {
    const isRound =
      DISTRIBUTIONS.has(name) ||
      FAMILIES.has(name) ||
      CERTAINTIES.includes(name) ||
      compiler.vocabulary.fluents.has(name);
    if (!isRound) throw unknown('function', call, FUNCTIONS.keys());
    throw new ModelError(
      `${name} is not a function, so it takes round brackets: ${name}(…).`,
      call,
    );
  }
  if (!builtin) {
    throw new ModelError(
      `${scope.owner} uses ${name}, a distribution that is not supported. These are: ` +
        `${[...DISTRIBUTIONS.keys(), 'Discrete', ...FAMILIES.keys()].join(', ')}.`,
      call,
    );
  }
  const [arity, apply, readsOnce] = builtin;
  checkArity(arity);
  const args = call.args.map((arg) => numeric(compiler, arg, scope));
  const tools: Tools = {
    terms: compiler.terms,
    occurrence: () => compiler.terms.occurrence(call),
    refuse(reason) {
      throw new ModelError(`${scope.owner} cannot use ${name} here: ${reason}.`, call);
    },
  };
  return {
    ground(binding) {
      const given = args.map((arg) => arg(binding));
      return apply(
        tools,
        ...(readsOnce ? given : given.map((term) => compiler.share(term, scope, call))),
      );
    },
  };
}

/** `Discrete(type, @a : p, …)`. A value without a case has no chance. */
export function compileTable(compiler: Compiler, table: Table, scope: Scope): Meaning {
  const { terms, vocabulary } = compiler;
  const type = vocabulary.type(table.type);
  const seen = new Set<string>();
  const cases = table.cases.map(({ outcome, probability }) => {
    if (seen.has(outcome.name))
      throw new ModelError(`${outcome.name} has two cases. Keep one.`, outcome);
    seen.add(vocabulary.objectOf(type, outcome));
    return {
      value: terms.constant(outcome.name),
      ground: probability && numeric(compiler, probability, scope),
    };
  });
  return {
    type,
    ground(binding) {
      const outcomes: Outcome[] = [];
      // Rounding may leave the rest a little below zero.
      const rest = (): Outcome[1] =>
        terms.binary('max', [terms.subtract(terms.one, totalOf(terms, outcomes)), terms.zero]);
      for (const { value, ground } of cases) {
        outcomes.push([value, ground ? compiler.share(ground(binding), scope, table) : rest()]);
      }
      return discrete(terms, table, outcomes);
    },
  };
}
