// The arrays of pymdptoolbox. The number of dimensions says what R is, so S may equal A.
import type { Model } from '../../model/model.js';
import { OBJECTIVE_NAMES, type ObjectiveName } from '../../model/objective.js';
import { ModelError } from '../../support/errors.js';
import type { Source } from '../../support/source.js';
import { suggest } from '../../support/suggestion.js';
import { checkSetting, quote } from '../checks.js';
import { flatModel } from './flat-model.js';
import {
  A_REWARD,
  isList,
  isObject,
  type Locator,
  type Path,
  readPlainJson,
  rewardIn,
  valueError,
} from './plain-json.js';
import type { FlatOptions, Settings, Transitions } from './transitions.js';

export interface MatrixOptions extends FlatOptions {
  readonly name?: string;
  readonly description?: string;
  readonly objective?: ObjectiveName;
  readonly discount?: number;
  readonly horizon?: number;
  readonly epsilon?: number;
}

export interface Matrices extends MatrixOptions {
  /** `P[a][s][t]` is the probability that action a leads from state s to state t. */
  readonly P: ArrayLike<ArrayLike<ArrayLike<number>>>;
  /** `R[s]`, `R[s][a]` or `R[a][s][t]`. Minus infinity forbids an action. */
  readonly R: ArrayLike<number> | ArrayLike<ArrayLike<number>> | Matrices['P'];
}

const KEYS = [
  'P',
  'R',
  'name',
  'description',
  'objective',
  'discount',
  'horizon',
  'epsilon',
  'start',
];
const SHAPES = { P: 'P is A×S×S', R: 'R is S, S×A or A×S×S' };

/** Makes a model whose states and actions are numbered from 0. Throws an `FmdpError`. */
export function modelFromMatrices(matrices: Matrices): Model<{ readonly state: number }>;
export function modelFromMatrices(
  P: Matrices['P'],
  R: Matrices['R'],
  options?: MatrixOptions,
): Model<{ readonly state: number }>;
export function modelFromMatrices(
  first: Matrices | Matrices['P'],
  R?: Matrices['R'],
  options: MatrixOptions = {},
): Model {
  if (!isObject(options)) throw valueError(['The options'], 'an object', options, () => ({}));
  return modelOf(isObject(first) ? first : { ...options, P: first, R }, () => ({}));
}

export function hasMatrices(content: string): boolean {
  return content.startsWith('{') && /"[PR]"\s*:\s*[[{]/.test(content);
}

export function readMatrices(source: Source, { start }: FlatOptions): Model {
  const { value, placeOf } = readPlainJson(source);
  const fields = { ...(value as object), ...(start !== undefined && { start }) };
  return modelOf(fields, placeOf, source.file);
}

function modelOf(
  fields: Readonly<Record<string, unknown>>,
  placeOf: Locator,
  file?: string,
): Model {
  const stray = Object.keys(fields).find((key) => !KEYS.includes(key));
  if (stray !== undefined) {
    const reason = `The matrices have the unknown key ${quote(stray)}. ${suggest(stray, KEYS)}`;
    throw new ModelError(reason, placeOf([stray]));
  }
  if (isObject(fields.P)) {
    const reason = `${SHAPES.P}, as lists. If this is Gymnasium's env.P, make it the whole file.`;
    throw new ModelError(reason, placeOf(['P']));
  }
  const settings: { -readonly [key in keyof Settings]: Settings[key] } = { file };
  for (const key of ['name', 'description'] as const) {
    const value = fields[key];
    if (typeof value === 'string') settings[key] = value;
    else if (value !== undefined) throw valueError([key], 'a string', value, placeOf);
  }
  for (const key of ['discount', 'horizon', 'epsilon'] as const) {
    const value = fields[key];
    if (typeof value === 'number') settings[key] = checkSetting(key, value, () => placeOf([key]));
    else if (value !== undefined) throw valueError([key], 'a number', value, placeOf);
  }
  settings.objective = OBJECTIVE_NAMES.find((name) => name === fields.objective);
  if (settings.objective !== fields.objective) {
    throw valueError(
      ['objective'],
      `one of ${OBJECTIVE_NAMES.join(', ')}`,
      fields.objective,
      placeOf,
    );
  }
  const start = fields.start as FlatOptions['start'];
  return flatModel(transitionsOf(fields.P, fields.R, placeOf), { ...settings, start });
}

function transitionsOf(P: unknown, R: unknown, placeOf: Locator): Transitions {
  const [shapeOfP, shapeOfR] = [shapeOf(P), shapeOf(R)];
  const [actions, states] = shapeOfP;
  if (shapeOfP.length !== 3 || shapeOfP[2] !== states) throw shapeError('P', shapeOfP, placeOf);
  const expected = [[states], [states, actions], shapeOfP][shapeOfR.length - 1];
  if (expected?.join() !== shapeOfR.join()) {
    throw shapeError('R', shapeOfR, placeOf, ` Here S is ${states} and A is ${actions}.`);
  }
  checkArray(P, ['P'], shapeOfP, placeOf);
  checkArray(R, ['R'], shapeOfR, placeOf);

  const rows: Record<'state' | 'action' | 'next' | 'probability' | 'reward', number[]> = {
    state: [],
    action: [],
    next: [],
    probability: [],
    reward: [],
  };
  const rewards = R as Matrices['P'];
  for (let state = 0; state < states; state++) {
    for (let action = 0; action < actions; action++) {
      const rewardOf = (next: number): number => {
        if (shapeOfR.length === 3) return rewardIn(rewards[action][state][next])!;
        return rewardIn(shapeOfR.length === 2 ? rewards[state][action] : rewards[state])!;
      };
      const chances = (P as Matrices['P'])[action][state];
      const isEmpty = Array.prototype.every.call(chances, (chance) => chance === 0);
      for (let next = 0; next < states; next++) {
        // A row of zeros is kept, to be refused unless its action is forbidden.
        const isKept = isEmpty ? next === 0 || rewardOf(next) === -Infinity : chances[next] !== 0;
        if (!isKept) continue;
        rows.state.push(state);
        rows.action.push(action);
        rows.next.push(next);
        rows.probability.push(chances[next]);
        rows.reward.push(rewardOf(next));
      }
    }
  }
  return {
    ...rows,
    states: Array.from({ length: states }, (_, state) => state),
    actions: Array.from({ length: actions }, (_, action) => String(action)),
    placeOf: (row) => placeOf(['P', rows.action[row], rows.state[row]]),
  };
}

/** Goes by the first entry at each level. */
function shapeOf(array: unknown): number[] {
  const shape: number[] = [];
  for (let part = array; isList(part) && shape.length < 5; part = part[0]) shape.push(part.length);
  return shape;
}

function shapeError(name: 'P' | 'R', shape: number[], placeOf: Locator, sizes = ''): ModelError {
  const found = shape.length > 0 ? `has the shape ${shape.join('×')}` : 'is missing, or is no list';
  const reason = `${name} ${found}, but for S states and A actions, ${SHAPES[name]}.${sizes}`;
  return new ModelError(reason, placeOf([name]));
}

function checkArray(array: unknown, path: Path, shape: readonly number[], placeOf: Locator): void {
  const length = shape[path.length - 1];
  if (!isList(array) || array.length !== length) {
    throw valueError(path, `a list of ${length}`, array, placeOf);
  }
  // A reward of a state alone names no action to forbid.
  const mayForbid = path[0] === 'R' && shape.length > 1;
  for (let at = 0; at < length; at++) {
    const entry = array[at];
    if (path.length < shape.length) checkArray(entry, [...path, at], shape, placeOf);
    else if (mayForbid ? rewardIn(entry) === undefined : !Number.isFinite(entry)) {
      throw valueError([...path, at], mayForbid ? A_REWARD : 'a finite number', entry, placeOf);
    }
  }
}
