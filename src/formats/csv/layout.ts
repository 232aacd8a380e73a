import { FmdpError, OptionError } from '../../support/errors.js';
import { listSome, suggest } from '../../support/suggestion.js';
import { checkLimit, quote } from '../checks.js';
import {
  givenName,
  keysOf,
  nameKey,
  presentNames,
  type Role,
  USUAL_NAMES,
  variableName,
} from './column-names.js';
import type { Header } from './header.js';
import type { ColumnOverride, LogOptions } from './log-options.js';
import { remarksAmong } from './remarks.js';
import {
  countRequiredRoles,
  isPlainlyProbability,
  REQUIRED_ROLES,
  transitionRoleOf,
} from './transition-columns.js';

const ROLES = Object.keys(USUAL_NAMES) as Role[];

export interface VariablePlace {
  readonly name: string;
  /** Of its column, and of its next column if the log has those. */
  readonly positions: readonly number[];
  readonly override?: ColumnOverride;
}

/** What each column of a log is for, by position. */
export interface Layout {
  readonly roles: Readonly<Partial<Record<Role, number>> & Record<'action' | 'reward', number>>;
  readonly variables: readonly VariablePlace[];
  /** Otherwise the next state is in the next row of the episode. */
  readonly hasNextColumns: boolean;
  /** The header is that of `simulate --log`, whose cells are spelt exactly as their values are. */
  readonly isSimulated: boolean;
  readonly ignored: readonly string[];
  /** Those of the ignored columns that were left out unasked. */
  readonly remarks: readonly string[];
}

export function findLayout(header: Header, options: LogOptions): Layout {
  const { headings, origin } = header;
  checkLimit('variables', (headings.length - ROLES.length) / 2, origin);
  checkHeadings(header);
  const lookup = new ColumnLookup(header);
  const ignored = new Set(options.ignore?.map((name) => lookup.named(name, '--ignore')));
  const nextOf = findNextColumns(header, lookup, ignored);
  const free = new Set(headings.keys());
  for (const at of headings.keys()) if (ignored.has(at) || headings[at] === '') free.delete(at);
  for (const next of nextOf.values()) free.delete(next);

  refuseProbabilities(header, free, nextOf, options);
  const roles = findRoles(header, lookup, free, nextOf, options);
  const hasNextColumns = [...free].some((at) => nextOf.has(at));
  const overrides = overridesByPosition(lookup, free, options);
  const unpaired = [...free].filter((at) => !nextOf.has(at) && !overrides.has(at));
  const remarks = hasNextColumns ? remarksAmong(header, unpaired) : [];
  for (const at of remarks) free.delete(at);
  const variables = [...free].map((at) => ({
    name: variableName(headings[at]),
    positions: hasNextColumns ? [at, nextOf.get(at) ?? noNextColumn(header, at)] : [at],
    override: overrides.get(at),
  }));
  if (variables.length === 0) {
    throw new FmdpError('No column is left for the state. A log needs at least one.', origin);
  }

  const used = new Set([...Object.values(roles), ...variables.flatMap((it) => it.positions)]);
  const isSimulated =
    ['episode', 'step', 'terminated', 'truncated'].every((name) => lookup.keys.includes(name)) &&
    lookup.keys.some((key) => key.startsWith('next('));
  const unused = headings.filter((heading, at) => heading !== '' && !used.has(at));
  return {
    roles,
    variables,
    hasNextColumns,
    isSimulated,
    ignored: unused,
    remarks: remarks.map((at) => headings[at]),
  };
}

/** Finds a column by its exact name if it can, and otherwise by its key. */
class ColumnLookup {
  readonly keys: readonly string[];
  private readonly names: readonly string[];
  private readonly nameKeys: readonly string[];

  constructor(private readonly header: Header) {
    this.keys = header.headings.map(nameKey);
    this.names = header.headings.map(variableName);
    this.nameKeys = this.names.map(nameKey);
  }

  /** As a variable: of `state(action)` and `action`, this is the first. */
  variable(name: string): number {
    const marked = this.header.headings.indexOf(`state(${name})`);
    const exact = marked >= 0 ? marked : this.names.indexOf(name);
    return exact >= 0 || nameKey(name) === '' ? exact : this.nameKeys.indexOf(nameKey(name));
  }

  named(name: string, flag: string): number {
    const { headings, origin } = this.header;
    const found = headings.includes(name) ? headings.indexOf(name) : this.variable(name);
    if (found >= 0) return found;
    const advice = suggest(name, headings.filter(Boolean));
    throw new OptionError(`${flag}: there is no column ${quote(name)}. ${advice}`, origin);
  }
}

function checkHeadings({ headings, origin }: Header): void {
  const repeated = headings.find((heading, at) => heading && headings.indexOf(heading) < at);
  if (headings.filter((heading) => /^[-+]?[\d.,]+$/.test(heading)).length > headings.length / 2) {
    throw new FmdpError('This looks like data. Put a header with the column names above.', origin);
  }
  if (repeated !== undefined) {
    throw new FmdpError(
      `Two columns are named ${quote(repeated)}. The header must give each a name of its own.`,
      origin,
    );
  }
}

/** The position of each next column, by that of its present column. */
function findNextColumns(
  { headings, origin }: Header,
  lookup: ColumnLookup,
  ignored: ReadonlySet<number>,
): Map<number, number> {
  const isExplicit = (at: number): boolean => /^next\s*\(.*\)$/is.test(headings[at]);
  const candidates = [...headings.keys()].filter((at) => !ignored.has(at));
  const nextOf = new Map<number, number>();
  // The plain spelling goes first: with `next(next_x)` there, `next_x` is a variable.
  for (const at of candidates.sort((a, b) => Number(isExplicit(b)) - Number(isExplicit(a)))) {
    if (nextOf.has(at)) continue;
    const names = presentNames(headings[at]).flatMap((name) => [name, variableName(name)]);
    const present = names.map((name) => lookup.variable(name)).find((it) => it >= 0 && it !== at);
    const fault = (problem: string): FmdpError =>
      new FmdpError(`${problem} Leave it out with --ignore ${quote(headings[at])}.`, origin);
    if (present === undefined) {
      if (isExplicit(at)) throw fault(`There is no column for ${quote(headings[at])} to follow.`);
    } else if (nextOf.has(present)) {
      throw fault(`${quote(headings[at])} is a second next column of ${quote(headings[present])}.`);
    } else nextOf.set(present, at);
  }
  return nextOf;
}

/** Counting the rows of a table of transitions would make all its outcomes equally likely. */
function refuseProbabilities(
  { headings, origin }: Header,
  free: ReadonlySet<number>,
  nextOf: ReadonlyMap<number, number>,
  options: LogOptions,
): void {
  const given = ROLES.map((role) => nameKey(givenName(role, options) ?? ''));
  const heading = headings.find(
    (name, at) =>
      free.has(at) &&
      !nextOf.has(at) &&
      !given.includes(nameKey(name)) &&
      transitionRoleOf(name) === 'probability',
  );
  if (heading === undefined) return;
  const isPlain = isPlainlyProbability(heading);
  // Beside variables of other names, `p` may be one too.
  const hasOthers = headings.some((name) => name && !transitionRoleOf(name));
  const isTable = countRequiredRoles(headings) === REQUIRED_ROLES.length;
  const hasNextColumns = [...free].some((at) => nextOf.has(at));
  if (!(isTable ? isPlain || hasNextColumns || !hasOthers : isPlain && hasNextColumns)) return;
  const needs = isTable
    ? ''
    : ' That takes the state in one column, and the next state in another.';
  throw new FmdpError(
    `The column ${quote(heading)} makes this a table of transitions, which is a model already. ` +
      `Plan it with "fmdp-plan plan", or read it with parseModel.${needs} If the rows are steps ` +
      'that were observed, remove the column.',
    origin,
  );
}

/** Takes the columns that it finds out of `free`. */
function findRoles(
  { headings, origin }: Header,
  lookup: ColumnLookup,
  free: Set<number>,
  nextOf: ReadonlyMap<number, number>,
  options: LogOptions,
): Layout['roles'] {
  const roles: Partial<Record<Role, number>> = {};
  for (const role of ROLES) {
    const name = givenName(role, options);
    if (name === undefined) continue;
    roles[role] = lookup.named(name, `--${role}`);
    if (!free.delete(roles[role])) {
      throw new OptionError(`--${role}: the column ${quote(name)} already has another use.`);
    }
  }
  for (const role of ROLES.filter((role) => roles[role] === undefined)) {
    // A column with a next column is a variable, but for the `next_action` that some logs have.
    const fits = (at: number): boolean => !nextOf.has(at) || lookup.keys[at] === 'action';
    const [found, rival] = keysOf(role, options).flatMap((key) => {
      const named = [...free].filter((at) => lookup.keys[at] === key && fits(at));
      const unpaired = named.filter((at) => !nextOf.has(at));
      return unpaired.length > 0 ? unpaired : named;
    });
    if (found === undefined) continue;
    if (rival !== undefined && lookup.keys[rival] === lookup.keys[found]) {
      const both = `${quote(headings[found])} and ${quote(headings[rival])}`;
      throw new FmdpError(`${both} could both be the ${role}. Drop one with --ignore.`, origin);
    }
    roles[role] = found;
    free.delete(found);
  }
  const { action, reward } = roles;
  if (action !== undefined && reward !== undefined) return { ...roles, action, reward };
  const lacking = action === undefined ? 'action' : 'reward';
  throw new FmdpError(
    `Found no ${lacking} column. Name it with --${lacking} COLUMN; ` +
      `the columns are ${listSome(headings.filter(Boolean))}.`,
    origin,
  );
}

function overridesByPosition(
  lookup: ColumnLookup,
  variables: ReadonlySet<number>,
  { columns = {} }: LogOptions,
): Map<number, ColumnOverride> {
  const overrides = new Map<number, ColumnOverride>();
  for (const [name, override] of Object.entries(columns)) {
    const flag = `--${'min' in override ? 'range' : Object.keys(override)[0]}`;
    const at = lookup.variable(name) >= 0 ? lookup.variable(name) : lookup.named(name, flag);
    if (!variables.has(at)) {
      throw new OptionError(`${flag}: ${quote(name)} is not the column of a state variable.`);
    }
    if (overrides.has(at)) throw new OptionError(`${quote(name)} is given two translators.`);
    overrides.set(at, override);
  }
  return overrides;
}

function noNextColumn({ headings, origin }: Header, at: number): never {
  const name = headings[at];
  throw new FmdpError(
    `The column ${quote(name)} has no next column, though others have. Leave it out with ` +
      `--ignore ${quote(name)}, or add ${quote(`next(${name})`)}.`,
    origin,
  );
}
