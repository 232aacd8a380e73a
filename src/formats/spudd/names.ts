import type { Variable } from '../../model/variable.js';

const UNSPELLABLE = /^$|[\s\p{Cc}()[\]"']|\/[/*]/u;
const UNQUOTABLE = /["\p{Cc}]/u;
/** Inside an action, a variable with one of these names would be misread. */
const ACTION_WORDS = ['cost', 'endaction', 'observe'];
const KEYWORDS = [
  ...ACTION_WORDS,
  ...['variables', 'observations', 'endobserve', 'belief', 'endbelief', 'action', 'dd', 'enddd'],
  ...['init', 'reward', 'value', 'discount', 'horizon', 'tolerance'],
  ...['unnormalised', 'unnormalized'],
];
const IDENTIFIER = /^[\p{L}_][\p{L}\p{M}\d_]*$/u;

/** As they stand in a SPUDD file, in the model's order. */
export interface WrittenNames {
  readonly variables: readonly Variable[];
  readonly actions: readonly string[];
}

/** The model's own names if a file can hold them all, and otherwise identifiers throughout. */
export function writtenNames(
  variables: readonly Variable[],
  actions: readonly string[],
): WrittenNames {
  const isSpellable = (name: string): boolean => !UNSPELLABLE.test(name);
  const fits = ({ name, values }: Variable): boolean =>
    !ACTION_WORDS.includes(name) && isSpellable(name) && values.map(String).every(isSpellable);
  if (variables.every(fits) && !actions.some((name) => UNQUOTABLE.test(name))) {
    return { variables, actions: actions.map((name) => (isSpellable(name) ? name : `"${name}"`)) };
  }
  const names = identifiers(variables.map(({ name }) => name));
  return {
    variables: variables.map(({ values }, at) => ({
      name: names[at],
      values: typeof values[0] === 'string' ? identifiers(values.map(String)) : values,
    })),
    actions: identifiers(actions),
  };
}

/** Distinct ones. `at(x1,y2)` becomes `at__x1_y2`, as in the files of the competitions. */
function identifiers(names: readonly string[]): string[] {
  const kept = new Set(names.filter((name) => IDENTIFIER.test(name) && !KEYWORDS.includes(name)));
  const taken = new Set([...kept, ...KEYWORDS]);
  const counts = new Map<string, number>();
  return names.map((name) => {
    if (kept.has(name)) return name;
    const stem = name
      .replace(/[([]/g, '__')
      .replace(/[)\]]/g, '')
      .replace(/[^\p{L}\p{M}\d_]/gu, '_')
      .replace(/^(?![\p{L}_])/u, '_');
    let identifier = stem;
    while (taken.has(identifier)) {
      counts.set(stem, (counts.get(stem) ?? 1) + 1);
      identifier = `${stem}_${counts.get(stem)}`;
    }
    taken.add(identifier);
    return identifier;
  });
}
