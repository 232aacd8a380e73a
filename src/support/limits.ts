/** The largest inputs that are accepted. Past these, the refusal names the limit. */
export const LIMITS = {
  /** Of a file, and of a line of a saved policy: just under 512 MB, the longest string of V8. */
  fileBytes: 2 ** 29 - 24,
  /** Variables and draws together. Graph operations recurse once for each. */
  variables: 2_000,
  /** Values of one variable. */
  domainSize: 100_000,
  /** Values of all variables and draws together. */
  totalValues: 1_000_000,
  actions: 20_000,
  /** In a flat model: the states times the actions. */
  stateActionPairs: 10_000_000,
  horizon: 1_000_000,
  /** Levels of brackets in a file, and of a formula with its definitions filled in. */
  nesting: 1_200,
  /** In JSON: the definitions, or the goals, that families stand for. */
  members: 100_000,
  /** In JSON: the members of all families and the terms of all aggregates; an entry of a lookup is ¼. */
  terms: 500_000,
  /** In RDDL: the tuples of objects that all sums and quantifiers go through. */
  groundingSteps: 5_000_000,
  /** In RDDL: the distinct expressions that are left. */
  groundTerms: 200_000,
} as const;
