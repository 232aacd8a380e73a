import { Speller } from '../../formats/spelling.js';
import { QueryError } from '../../support/errors.js';
import type { StateSpace } from '../../model/state-space.js';
import type { State } from '../../model/variable.js';

/**
 * Reads `a=x,b=y`. Names and values may hold commas and equals signs themselves, as in
 * `cell[2,north]=true`, so the known ones are tried before the text is split.
 */
export function parseStateFlag(text: string, space: StateSpace): State {
  return Speller.ofVariables(space.variables).read([{ text }], ([it]) =>
    space.decode(space.encode(parseAssignments(it.text, space))),
  );
}

/** Reads `a,b`. A comma inside a known name, or inside brackets, does not end a name. */
export function parseNames(text: string, { variables }: StateSpace): string[] {
  const known = variables.map(({ name }) => name);
  const names: string[] = [];
  for (let rest = text.trim(); rest !== '';) {
    const name =
      longestStart(rest, known, /^\s*(,|$)/) ?? /^(\[.*?\]|\(.*?\)|[^,])*/s.exec(rest)![0];
    names.push(known.includes(name) ? name : name.trim());
    rest = rest.slice(name.length).replace(/^\s*,?\s*/, '');
  }
  return names;
}

/** Splits `a=x,b=y`, and checks neither names nor values. */
export function parseAssignments(text: string, space: StateSpace): Record<string, string> {
  const variables = new Map(space.variables.map((variable) => [variable.name, variable]));
  const given = new Map<string, string>();
  let rest = text.trim();
  while (rest !== '') {
    const name = longestStart(rest, variables.keys(), /^\s*=/) ?? /^[^=]*(?==)/.exec(rest)?.[0];
    if (name === undefined) throw new QueryError(`Expected variable=value, not "${rest}".`);
    if (given.has(name.trim()) || given.has(name)) throw new QueryError(`${name} is given twice.`);
    rest = rest.slice(name.length).replace(/^\s*=\s*/, '');

    const variable = variables.get(name) ?? space.variables[space.positionOf(name.trim())];
    const known = variable?.values.map(String) ?? [];
    const value = longestStart(rest, known, /^\s*(,|$)/) ?? rest.split(',', 1)[0].trimEnd();
    given.set(variables.has(name) ? name : name.trim(), value);
    rest = rest.slice(value.length).replace(/^\s*,?\s*/, '');
  }
  return Object.fromEntries(given);
}

function longestStart(
  text: string,
  starts: Iterable<string>,
  follower: RegExp,
): string | undefined {
  return [...starts]
    .filter((start) => text.startsWith(start) && follower.test(text.slice(start.length)))
    .sort((a, b) => b.length - a.length)[0];
}
