import type { Value } from '../../model/variable.js';
import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import { checkLimit, quote, withinStack } from '../checks.js';
import type { Entry } from './document.js';
import type { ExpressionReader } from './expression-reader.js';
import { type Expression, parseExpression } from './expression.js';
import { memberName } from './indexing.js';
import type { Member, Names } from './names.js';
import type { Parameters } from './parameters.js';

// Keys such as "wear[m in 1..n]", which stand for one entry for each index.

type Key = Extract<Expression, { kind: 'index' }> & { readonly base: { readonly name: string } };

const KEY = /^[^[]+\[.+\]\s*$/s;
const HAS_INDEX = /\sin\s/;
const HAS_RANGE = /\sin\s.*\.\./s;

export type MemberLimit = 'variables' | 'members';

export interface Members {
  /** Each has the name of its member as its key. */
  readonly members: Member[];
  /** The keys whose index depends on the state or on a choice. */
  readonly selecting: { readonly entry: Entry; readonly key: Key }[];
  /** The entries whose key has a mistake. */
  readonly unread: Entry[];
}

/**
 * The entries of a section with each family spelt out. Where keys overlap, the one with fewer ranges
 * counts.
 * @param isPlain Whether a key is a name as it stands, whatever brackets it has.
 * @param limit The one that bounds the number of members.
 */
export function membersOf(
  entries: readonly Entry[],
  reader: ExpressionReader,
  names: Names,
  mistakes: Mistakes,
  isPlain: (key: string) => boolean,
  limit: MemberLimit,
): Members {
  const found = new Map<string, { member: Member; ranges: number }>();
  const result: Members = { members: [], selecting: [], unread: [] };
  const add = (member: Member, ranges: number): boolean => {
    const earlier = found.get(member.key);
    if (earlier?.ranges === ranges) {
      mistakes.add(
        new ModelError(`${quote(member.key)} is given twice. Keep the ranges apart.`, member),
      );
      return false;
    }
    if (!earlier || ranges < earlier.ranges) found.set(member.key, { member, ranges });
    if (ranges > 0) checkLimit(limit, found.size, member);
    // The length of a single range is known from its first member.
    if (ranges === 1) checkLimit(limit, member.scope!.repeats!, member);
    return true;
  };
  const expand = (entry: Entry): boolean => {
    const key = mistakes.attempt(() => keyOf(entry, names));
    if (!key) return false;
    const binders = key.indices.filter((index) => index.kind === 'binder');
    return reader.indexing.forEach(binders, entry, () => {
      const { scope } = reader;
      const indices = key.indices.map((index) =>
        index.kind === 'binder' ? scope.get(index.name) : reader.indexing.keyOf(index, entry),
      );
      if (indices.includes(undefined)) return false;
      if (indices.every((index) => typeof index !== 'object')) {
        return add(
          { ...entry, key: memberName(key.base.name, indices as Value[]), scope },
          binders.length,
        );
      }
      if (binders.length === 0) return result.selecting.push({ entry, key }) > 0;
      mistakes.add(
        new ModelError(
          'In a key with a range, each index must be a constant number or label.',
          entry,
        ),
      );
      return false;
    });
  };
  for (const entry of entries) {
    if (!KEY.test(entry.key) || isPlain(entry.key)) add(entry, 0);
    else if (!withinStack(entry, () => expand(entry))) result.unread.push(entry);
  }
  for (const { member } of found.values()) result.members.push(member);
  return result;
}

/**
 * For a section that declares names. Any text may be a name, so a key is more than that only if it
 * has a range, mentions a parameter, or is a member of a family beside it.
 */
export function plainAmong(
  entries: readonly Entry[],
  parameters: Parameters,
): (key: string) => boolean {
  const families = new Set(entries.filter((entry) => hasRange(entry, parameters)).map(familyOf));
  return (key) => {
    const words = key.slice(key.indexOf('[')).split(/[^\p{L}\p{M}\d_$]+/u);
    return (
      !families.has(familyOf({ key })) && !words.some((word) => Object.hasOwn(parameters, word))
    );
  };
}

export function hasRange({ key }: Entry, parameters: Parameters): boolean {
  if (!KEY.test(key)) return false;
  return HAS_RANGE.test(key) || (HAS_INDEX.test(key) && Object.keys(parameters).length > 0);
}

export function familyOf({ key }: { readonly key: string }): string {
  return key.split('[')[0].trim();
}

function keyOf(entry: Entry, names: Names): Key {
  const key = parseExpression(entry.key, entry, names);
  if (key.kind === 'index' && !key.isNext && (key.base.kind === 'bare' || key.base.kind === 'var'))
    return key as Key;
  throw new ModelError(
    'Expected a key such as "wear[m in 1..n]" or "cell[x in 1..w, s in sites]".',
    entry,
  );
}
