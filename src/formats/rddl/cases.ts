import type { Term, Terms } from './terms.js';

/** The result of the first test that holds, where the last needs none. */
export function firstThatHolds(
  terms: Terms,
  tests: readonly Term[],
  results: readonly Term[],
): Term {
  // Halving keeps the depth of a long list within the limit on nesting.
  // It repeats the tests, which chance does not allow.
  if (results.length > 32 && !tests.some(({ isRandom }) => isRandom)) {
    const half = results.length >> 1;
    const early = tests.slice(0, half);
    return terms.if(
      terms.binary('||', early),
      firstThatHolds(terms, early, results.slice(0, half)),
      firstThatHolds(terms, tests.slice(half), results.slice(half)),
    );
  }
  return results.reduceRight((others, result, at) => terms.if(tests[at], result, others));
}

/** A search among the values that a term can have, given in rising order, with a result for each. */
export function tabulate(
  terms: Terms,
  subject: Term,
  values: readonly number[],
  resultOf: (value: number, at: number) => Term,
): Term {
  const between = (first: number, last: number): Term => {
    if (first === last) return resultOf(values[first], first);
    const middle = (first + last) >> 1;
    const isLow = terms.binary('<=', [subject, terms.number(values[middle])]);
    return terms.if(isLow, between(first, middle), between(middle + 1, last));
  };
  return between(0, values.length - 1);
}
