// `if` and `switch`.
import { isTrue } from '../../model/operators.js';
import { firstThatHolds } from './cases.js';
import {
  type Binding,
  checkComparable,
  type Compiler,
  type Ground,
  type Meaning,
  numberOf,
  numeric,
  ofOneType,
  type Scope,
} from './meaning.js';
import type { Conditional, Expression, Switch } from './syntax.js';
import type { Term, Terms } from './terms.js';

/** A run of `else if` is one list, so it may be of any length. */
export function compileConditional(
  compiler: Compiler,
  expression: Conditional,
  scope: Scope,
): Meaning {
  const tests: Ground[] = [];
  const branches: Meaning[] = [];
  let rest: Expression = expression;
  for (; rest.kind === 'if'; rest = rest.whenFalse) {
    tests.push(numeric(compiler, rest.condition, scope));
    branches.push(compiler.compile(rest.whenTrue, scope));
  }
  branches.push(compiler.compile(rest, scope));
  const { type, grounds } = ofOneType(compiler, branches, expression);
  return {
    type,
    ground: (binding) => choose(compiler.terms, grounds, binding, (at) => tests[at](binding)),
  };
}

export function compileSwitch(compiler: Compiler, expression: Switch, scope: Scope): Meaning {
  const { terms } = compiler;
  const subject = compiler.compile(expression.subject, scope);
  const defaults = expression.cases.filter(({ match }) => !match);
  const cases = [...expression.cases.filter(({ match }) => match), ...defaults];
  const matches = cases.flatMap(({ match }) => {
    if (!match) return [];
    const meaning = compiler.compile(match, scope);
    checkComparable(compiler, [subject.type, meaning.type], match);
    return [meaning];
  });
  const hasGap = defaults.length === 0 && !isComplete(subject, matches);
  const areObjects = [subject, ...matches].every(({ type }) => type);
  const [value, ...others] = [subject, ...matches].map((meaning): Ground => {
    const ground = areObjects ? meaning.ground : numberOf(compiler, meaning, expression);
    return (binding) => compiler.share(ground(binding), scope, expression);
  });
  const results = cases.map(({ result }) => compiler.compile(result, scope));
  const { type, grounds } = ofOneType(compiler, results, expression);
  return {
    type,
    ground(binding) {
      const given = value(binding);
      const testAt = (at: number): Term => terms.binary('==', [given, others[at](binding)]);
      if (!hasGap) return choose(terms, grounds, binding, testAt);
      const last = grounds.length - 1;
      const checked: Ground = () => {
        const result = grounds[last](binding);
        // Any value will do where no case matches, but the same one would fold the test away.
        const values = type ? [...type.objects.keys()] : [0, 1];
        const other = values
          .slice(0, 2)
          .map((it) => terms.constant(it))
          .find((it) => it !== result);
        return terms.if(terms.lastCase(testAt(last), expression), result, other ?? result);
      };
      return choose(terms, [...grounds.slice(0, last), checked], binding, testAt);
    },
  };
}

/** Grounds only the branches that non-fluents leave possible. The last has no test. */
function choose(
  terms: Terms,
  branches: readonly Ground[],
  binding: Binding,
  testAt: (at: number) => Term,
): Term {
  const tests: Term[] = [];
  const results: Term[] = [];
  for (const [at, branch] of branches.entries()) {
    const test = at < branches.length - 1 ? testAt(at) : terms.one;
    if (test.kind === 'number' && !isTrue(test.value)) continue;
    tests.push(test);
    results.push(branch(binding));
    if (test.kind === 'number') break;
  }
  return firstThatHolds(terms, tests, results);
}

function isComplete({ type }: Meaning, matches: readonly Meaning[]): boolean {
  const covered = new Set(
    matches.flatMap((match) =>
      match.type?.objects.size === 1 ? [...match.type.objects.keys()] : [],
    ),
  );
  return type !== undefined && [...type.objects.keys()].every((object) => covered.has(object));
}
