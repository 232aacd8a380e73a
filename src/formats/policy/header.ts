import { PolicyError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { type ActionSchema, parseCombination } from '../../model/decision.js';
import { DEFAULT_OBJECTIVE, OBJECTIVE_NAMES, type ObjectiveName } from '../../model/objective.js';
import { frozenVariable, type Value, type Variable } from '../../model/variable.js';
import type { PolicyData } from '../../policy/policy-data.js';
import { SteadyStage } from '../../policy/steady-run.js';
import { damaged, ensure, isIndex, isObject, listOf } from './damage.js';
import { readSet, setRecord } from './function-record.js';
import { ANYTIME_VERSION, FORMAT, type JsonObject } from './layout.js';

export type Header = Omit<PolicyData, 'stages'>;

export function headerRecord(header: PolicyData): JsonObject {
  const { objective = DEFAULT_OBJECTIVE, lost, stages } = header;
  const hasNewStages = stages[0].covered || stages.some((stage) => stage instanceof SteadyStage);
  const fitsFirstVersion = objective === DEFAULT_OBJECTIVE && !lost && !hasNewStages;
  return {
    format: FORMAT,
    version: fitsFirstVersion ? 1 : 2,
    name: header.name,
    converged: header.converged,
    errorBound: Number.isFinite(header.errorBound) ? header.errorBound : null,
    objective: fitsFirstVersion ? undefined : objective,
    discount: header.discount,
    horizon: header.horizon,
    variables: header.variables.map(({ name, values }) => ({ name, values })),
    actions: header.actions,
    declaredActions: header.declaredActions,
    actionSets: header.actionSets,
    planned: header.planned && setRecord(header.planned),
    lost: lost && setRecord(lost),
  };
}

/** Comes before any other check, because a newer version may break any other rule. */
export function checkVersion(version: unknown, file: string | undefined): void {
  if (version === 1 || version === 2 || version === ANYTIME_VERSION) return;
  if (typeof version !== 'number' || version < ANYTIME_VERSION) {
    throw damaged('its version is not a whole number from 1 up', { file });
  }
  throw new PolicyError(
    `This policy was saved in format version ${version}, which is newer than this fmdp-plan ` +
      `reads (version ${ANYTIME_VERSION}). Update fmdp-plan, or plan again with -o.`,
    { file },
  );
}

/** The fields that all versions have. */
export function readSettings(
  record: JsonObject,
): Pick<Header, 'name' | 'variables' | 'discount' | 'horizon' | 'converged' | 'errorBound'> {
  const { name, converged, errorBound, discount, horizon } = record;
  ensure(name === undefined || typeof name === 'string', '"name" is not text');
  ensure(typeof converged === 'boolean', '"converged" is not true or false');
  ensure(errorBound === null || isWithin(errorBound, Number.MAX_VALUE), '"errorBound" is no bound');
  ensure(isWithin(discount, 1), '"discount" is not a number from 0 to 1');
  ensure(
    horizon === undefined || (isIndex(horizon, LIMITS.horizon + 1) && horizon > 0),
    `"horizon" is not a whole number from 1 to ${LIMITS.horizon}`,
  );
  const variables = Object.freeze(readVariables(record.variables, '"variables"'));
  ensure(areDistinct(variables.map(({ name }) => name)), 'two variables have the same name');
  return { name, variables, discount, horizon, converged, errorBound };
}

export function readHeader(record: JsonObject): Header {
  const settings = readSettings(record);
  const actions = listOf(record.actions, '"actions"');
  ensure(
    actions.every((action) => typeof action === 'string') && areDistinct(actions),
    '"actions" is not a list of distinct names',
  );
  const actionSets = listOf(record.actionSets, '"actionSets"').map((set) =>
    readActionSet(set, actions.length),
  );
  const sizes = sizesOf(settings.variables);
  const planned =
    record.planned === undefined ? undefined : readSet(record.planned, sizes, 'planned');
  return {
    ...settings,
    actions,
    declaredActions: readDeclaredActions(record.declaredActions, actions),
    actionSets,
    planned,
    ...(record.version !== 1 && { objective: readObjective(record), ...readLost(record, sizes) }),
  };
}

export function readObjective(record: JsonObject): ObjectiveName {
  const objective = OBJECTIVE_NAMES.find((name) => name === record.objective);
  ensure(objective, `"objective" is none of ${OBJECTIVE_NAMES.join(', ')}`);
  ensure(
    objective === DEFAULT_OBJECTIVE || (record.discount === 1 && record.horizon === undefined),
    `the objective "${objective}" has a discount or a horizon`,
  );
  return objective;
}

function readLost(record: JsonObject, sizes: Int32Array): Pick<Header, 'lost'> {
  if (record.lost === undefined) return {};
  ensure(record.planned !== undefined, 'it has "lost" without "planned"');
  return { lost: readSet(record.lost, sizes, 'lost') };
}

export function sizesOf(variables: readonly Variable[]): Int32Array {
  return Int32Array.from(variables, ({ values }) => values.length);
}

export function readVariables(record: unknown, what: string): Variable[] {
  return listOf(record, what).map(readVariable);
}

function readVariable(record: unknown): Variable {
  ensure(isObject(record) && typeof record.name === 'string', 'a variable has no name');
  const values = listOf(record.values, `the domain of ${record.name}`);
  const isLikeTheFirst = (value: unknown): value is Value =>
    typeof value === typeof values[0] &&
    (typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value));
  ensure(
    values.length > 0 && values.length <= LIMITS.domainSize,
    `${record.name} has ${values.length} values`,
  );
  ensure(
    values.every(isLikeTheFirst) && areDistinct(values),
    `the values of ${record.name} are not distinct and of one type`,
  );
  return frozenVariable({ name: record.name, values });
}

function readDeclaredActions(
  record: unknown,
  actions: readonly string[],
): ActionSchema[] | undefined {
  if (record === undefined) return undefined;
  const declared = listOf(record, '"declaredActions"').map(readDeclaredAction);
  ensure(areDistinct(declared.map(({ name }) => name)), 'two declared actions have the same name');
  const stray = actions.find((name) => !parseCombination(declared, name));
  ensure(stray === undefined, `the action "${stray}" fits none of "declaredActions"`);
  return declared;
}

export function readDeclaredAction(record: unknown): ActionSchema {
  ensure(isObject(record) && typeof record.name === 'string', 'a declared action has no name');
  const { name } = record;
  if (record.choices === undefined) return { name };
  const choices = readVariables(record.choices, `"choices" of ${name}`);
  ensure(choices.length <= LIMITS.variables, `${name} has ${choices.length} choices`);
  ensure(areDistinct(choices.map(({ name }) => name)), `two choices of ${name} have the same name`);
  if (record.defaults === undefined) return { name, choices };
  const defaults = listOf(record.defaults, `"defaults" of ${name}`) as Value[];
  const fits = (choice: Variable, at: number): boolean =>
    typeof defaults[at] === typeof choice.values[0];
  ensure(choices.every(fits), `the defaults of ${name} do not fit its choices`);
  return { name, choices, defaults };
}

function readActionSet(record: unknown, actionCount: number): readonly number[] {
  const set = listOf(record, 'a set of actions');
  ensure(
    set.every((action) => isIndex(action, actionCount)),
    'a set of actions has an index that is out of range',
  );
  ensure(
    set.every((action, at) => at === 0 || set[at - 1] < action),
    'a set of actions is out of order',
  );
  return set;
}

function isWithin(value: unknown, greatest: number): value is number {
  return typeof value === 'number' && value >= 0 && value <= greatest;
}

export function areDistinct(items: readonly unknown[]): boolean {
  return new Set(items).size === items.length;
}
