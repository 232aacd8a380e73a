import { QueryError } from '../support/errors.js';
import { listSome, suggest } from '../support/suggestion.js';
import { kindOf, type State, type Value, type Variable } from './variable.js';

/** Translates between states as users write them and the value indices that the code uses. */
export class StateSpace {
  readonly sizes: Int32Array;
  private readonly names: readonly string[];
  private readonly positions: ReadonlyMap<string, number>;
  private readonly lookups: readonly ReadonlyMap<unknown, number>[];
  private blank?: State;

  constructor(readonly variables: readonly Variable[]) {
    this.sizes = Int32Array.from(variables, ({ values }) => values.length);
    this.names = variables.map(({ name }) => name);
    this.positions = new Map(this.names.map((name, position) => [name, position]));
    this.lookups = variables.map(spellings);
  }

  /** Exact up to 2^53, and Infinity past the range of a double. */
  get count(): number {
    return this.sizes.reduce((product, size) => product * size, 1);
  }

  /** The position of a variable, however its name is spelt, or -1. */
  positionOf(name: string): number {
    return this.positions.get(name) ?? indexOfEquivalent(this.names, name);
  }

  /** The index of a value, or -1. `3` and `"3"` name the same value, as do `true` and `"TRUE"`. */
  indexOf(variable: number, value: unknown): number {
    const lookup = this.lookups[variable];
    const index = lookup.get(value);
    if (index !== undefined) return index;
    if (typeof value === 'number' || typeof value === 'boolean') {
      return lookup.get(String(value)) ?? -1;
    }
    if (typeof value !== 'string') return -1;
    const kind = kindOf(this.variables[variable]);
    if (kind === 'boolean') return lookup.get(value.trim().toLowerCase()) ?? -1;
    if (kind === 'label') return indexOfEquivalent(this.variables[variable].values, value);
    return value.trim() === '' ? -1 : (lookup.get(Number(value)) ?? -1);
  }

  encode(state: State, indices: Int32Array = new Int32Array(this.sizes.length)): Int32Array {
    if (typeof state !== 'object' || state === null || Array.isArray(state)) {
      throw new QueryError(`A state is an object with a value for ${listSome(this.names)}.`);
    }
    let given = 0;
    for (const name in state) {
      const variable = this.names[given] === name ? given : this.positions.get(name);
      if (variable === undefined) return this.encode(this.respelled(state), indices);
      const index = this.indexOf(variable, state[name]);
      if (index < 0) throw this.unknownValue(variable, state[name]);
      indices[variable] = index;
      given++;
    }
    if (given < this.names.length) {
      const missing = this.names.filter((name) => !Object.hasOwn(state, name));
      throw new QueryError(`The state gives no value for ${listSome(missing)}.`);
    }
    return indices;
  }

  decode(indices: ArrayLike<number>): State {
    // Copying an object is far faster than building one key by key.
    this.blank ??= Object.fromEntries(this.names.map((name) => [name, 0]));
    const state: Record<string, Value> = { ...this.blank };
    this.variables.forEach(({ name, values }, at) => (state[name] = values[indices[at]]));
    return state;
  }

  /** As `--state` takes it: `a=x,b=y`. */
  describe(indices: ArrayLike<number>): string {
    return this.variables
      .map(({ name, values }, variable) => `${name}=${values[indices[variable]]}`)
      .join(',');
  }

  /** The state under the model's spelling of its names, which may be in another normal form. */
  private respelled(state: State): State {
    const entries = new Map<string, Value>();
    for (const name in state) {
      const variable = this.positionOf(name);
      if (variable < 0) {
        throw new QueryError(`Unknown variable "${name}". ${suggest(name, this.names)}`);
      }
      if (entries.has(this.names[variable])) throw new QueryError(`${name} is given twice.`);
      entries.set(this.names[variable], state[name]);
    }
    return Object.fromEntries(entries);
  }

  private unknownValue(variable: number, value: unknown): QueryError {
    const { name, values } = this.variables[variable];
    const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
    const advice =
      kindOf(this.variables[variable]) === 'label'
        ? suggest(text, values.map(String))
        : `Expected one of: ${listSome(values)}.`;
    return new QueryError(`"${text}" is not a value of ${name}. ${advice}`);
  }
}

/**
 * `é` can be one code point or two, and keyboards and file systems differ in which they give. RDDL
 * writes `@` before the values of an enum, and people put spaces into `at(x,y)`, `cell[2,north]` and
 * `order(q=3)`.
 */
export function indexOfEquivalent(names: readonly Value[], name: string): number {
  const composed = name.normalize();
  const indexOf = (spelling: string): number =>
    names.findIndex((other) => typeof other === 'string' && other.normalize() === spelling);
  const plain = composed.replace(/(^|[(,])\s*@?/g, '$1');
  const tight = plain.replace(/ ?([[\],=)]) ?/g, '$1');
  for (const spelling of new Set([composed, plain, tight])) {
    const index = indexOf(spelling);
    if (index >= 0) return index;
  }
  return -1;
}

function spellings({ values }: Variable): Map<unknown, number> {
  const lookup = new Map<Value, number>();
  values.forEach((value, index) => {
    lookup.set(value, index);
    if (typeof value === 'boolean') lookup.set(String(value), index).set(Number(value), index);
  });
  return lookup;
}

/** Visits all states in one array, the last variable changing fastest. False if `visit` said so. */
export function forEachState(sizes: Int32Array, visit: (state: Int32Array) => boolean): boolean {
  const state = new Int32Array(sizes.length);
  do if (!visit(state)) return false;
  while (advance(sizes, state));
  return true;
}

/** Makes a state the next one in that order. False if it was the last. */
export function advance(sizes: Int32Array, state: Int32Array): boolean {
  let variable = state.length - 1;
  while (variable >= 0 && ++state[variable] === sizes[variable]) state[variable--] = 0;
  return variable >= 0;
}
