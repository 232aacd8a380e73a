import fc from 'fast-check';
import { type FunctionGraphs, LEAF } from '../../src/graph/function-graphs.js';
import { combinations, sum, upTo } from '../support/combinations.js';

/**
 * A function given twice: as calls on a family of graphs, and as plain arithmetic. All numbers are
 * short binary fractions, so the two must agree exactly.
 */
export interface Term {
  readonly build: <G>(graphs: FunctionGraphs<G>) => G;
  readonly at: (assignment: readonly number[]) => number;
}

const COMBINERS = {
  difference: (a: number, b: number) => a - b,
  less: (a: number, b: number) => Number(a < b),
  product: (a: number, b: number) => (a * b) % 4,
  second: (_: number, b: number) => b,
};
const CHANGES = {
  negate: (a: number) => -a,
  floor: Math.floor,
  successor: (a: number) => a + 1,
  seven: () => 7,
};
const asWeight = (a: number) => (Math.abs(Math.round(a)) % 5) / 4;

function term(name: string, parts: unknown[], build: Term['build'], at: Term['at']) {
  const text = `${name}(${parts.join(', ')})`;
  return { build, at, toString: () => text, [fc.toStringMethod]: () => text };
}

const constant = (value: number): Term =>
  term(
    'constant',
    [value],
    (graphs) => graphs.constant(value),
    () => value,
  );

const branch = (variable: number, children: Term[]): Term =>
  term(
    'branch',
    [variable, ...children],
    (graphs) =>
      graphs.branch(
        variable,
        children.map((child) => child.build(graphs)),
      ),
    (x) => children[x[variable]].at(x),
  );

/** For each operation, terms that apply it last, to the given operands. */
function operations(sizes: number[], operand: fc.Arbitrary<Term>) {
  const variable = fc.nat(sizes.length - 1);
  const keyOf = <T extends object>(table: T) =>
    fc.constantFrom(...(Object.keys(table) as (keyof T)[]));
  const binary = (name: 'add' | 'max', combine: (a: number, b: number) => number) =>
    fc.tuple(operand, operand).map(([f, g]): Term =>
      term(
        name,
        [f, g],
        (graphs) => graphs[name](f.build(graphs), g.build(graphs)),
        (x) => combine(f.at(x), g.at(x)),
      ),
    );
  const elimination = (name: 'sumOut', fold: (values: number[]) => number) =>
    fc.tuple(operand, variable).map(([f, v]): Term =>
      term(
        name,
        [f, v],
        (graphs) => graphs[name](f.build(graphs), v),
        (x) => fold(upTo(sizes[v]).map((index) => f.at(x.with(v, index)))),
      ),
    );
  return {
    branch: branches(sizes, operand),
    add: binary('add', (a, b) => a + b),
    max: binary('max', Math.max),
    sumOut: elimination('sumOut', sum),
    apply: fc.tuple(keyOf(COMBINERS), operand, operand).map(([name, f, g]): Term =>
      term(
        name,
        [f, g],
        (graphs) => graphs.apply(COMBINERS[name], f.build(graphs), g.build(graphs)),
        (x) => COMBINERS[name](f.at(x), g.at(x)),
      ),
    ),
    map: fc.tuple(keyOf(CHANGES), operand).map(([name, f]): Term =>
      term(
        name,
        [f],
        (graphs) => graphs.map(f.build(graphs), CHANGES[name]),
        (x) => CHANGES[name](f.at(x)),
      ),
    ),
    mix: fc.tuple(operand, operand, operand).map(([w, f, g]): Term =>
      term(
        'mix',
        [w, f, g],
        (graphs) =>
          graphs.mix(graphs.map(w.build(graphs), asWeight), f.build(graphs), g.build(graphs)),
        (x) => g.at(x) + asWeight(w.at(x)) * (f.at(x) - g.at(x)),
      ),
    ),
    restrict: fc.tuple(operand, variable, fc.nat(4)).map(([f, v, index]): Term =>
      term(
        'restrict',
        [f, v, index % sizes[v]],
        (graphs) => graphs.restrict(f.build(graphs), v, index % sizes[v]),
        (x) => f.at(x.with(v, index % sizes[v])),
      ),
    ),
  };
}

function branches(sizes: number[], child: fc.Arbitrary<Term>) {
  return fc.oneof(
    ...sizes.map((size, variable) =>
      fc.tuple(...upTo(size).map(() => child)).map((children) => branch(variable, children)),
    ),
  );
}

function terms(sizes: number[]) {
  let any = fc.constantFrom(0, 1, -1, 2, 0.5, 3, -0).map(constant);
  for (let depth = 0; depth < 2; depth++) {
    any = fc.oneof(any, { arbitrary: branches(sizes, any), weight: 3 });
  }
  for (let depth = 0; depth < 2; depth++) {
    any = fc.oneof({ arbitrary: any, weight: 6 }, ...Object.values(operations(sizes, any)));
  }
  return any;
}

export type Operation = keyof ReturnType<typeof operations>;

/** Variables, two orders of them, and three functions, the first made by `last` if that is given. */
export function scenes(last?: Operation) {
  return fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 1, maxLength: 4 }).chain((sizes) => {
    const order = fc.shuffledSubarray(upTo(sizes.length), { minLength: sizes.length });
    const any = terms(sizes);
    const f = last ? operations(sizes, any)[last] : any;
    return fc.record({ sizes: fc.constant(sizes), order, otherOrder: order, f, g: any, h: any });
  });
}

export const assignments = (sizes: ArrayLike<number>) => combinations(Array.from(sizes, upTo));

/** Graphs have only one zero, hence the sum. */
export const truthTable = (sizes: ArrayLike<number>, { at }: Pick<Term, 'at'>) =>
  assignments(sizes).map((x) => at(x) + 0);

export const tableOf = <G>(graphs: FunctionGraphs<G>, f: G) =>
  assignments(graphs.sizes).map((x) => valueAt(graphs, f, x));

function valueAt<G>(graphs: FunctionGraphs<G>, f: G, assignment: readonly number[]): number {
  const variable = graphs.variableOf(f);
  if (variable === LEAF) return graphs.valueOf(f);
  return valueAt(graphs, graphs.childOf(f, assignment[variable]), assignment);
}

type Tests = readonly (readonly [variable: number, index: number])[];

/** Each leaf, with the tests that lead to it from the root. */
export function* pathsOf<G>(
  graphs: FunctionGraphs<G>,
  f: G,
  tests: Tests = [],
): Generator<{ tests: Tests; value: number }> {
  const variable = graphs.variableOf(f);
  if (variable === LEAF) yield { tests, value: graphs.valueOf(f) };
  for (let index = 0; variable !== LEAF && index < graphs.sizes[variable]; index++) {
    yield* pathsOf(graphs, graphs.childOf(f, index), [...tests, [variable, index]]);
  }
}

/** The graph of a function, made from its values alone. */
export function fromValues<G>(graphs: FunctionGraphs<G>, { at }: Pick<Term, 'at'>) {
  const below = (fixed: number[]): G => {
    if (fixed.length === graphs.sizes.length) return graphs.constant(at(fixed));
    const children = upTo(graphs.sizes[fixed.length]).map((index) => below([...fixed, index]));
    return graphs.branch(fixed.length, children);
  };
  return below([]);
}
