import type { Choice } from '../../model/parts.js';
import { Signature } from '../../model/signature.js';
import { frozenVariable, type Value, type Variable } from '../../model/variable.js';
import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import { quote, VariableTally } from '../checks.js';
import type { Constants } from './constants.js';
import { entriesOf, type Entry, type JsonNode, memberOf } from './document.js';
import { readVariable } from './domains.js';
import { familyOf } from './families.js';
import { type Member, Names } from './names.js';

const KINDS = {
  variables: 'variable',
  draws: 'draw',
  define: 'definition',
  choose: 'choice',
} as const;
type Section = keyof typeof KINDS;

export interface Declarations {
  readonly names: Names;
  /** By the name of an action. */
  readonly choices: ReadonlyMap<string, readonly Choice[]>;
}

/**
 * Undefined if so much is wrong that no name could be told from a slip.
 * @param strays Sections under unknown keys, which may have been meant to declare names.
 * @param stepCount Given if formulas may read the step.
 */
export function declareNames(
  sections: Partial<Record<Exclude<Section, 'choose'> | 'actions', JsonNode>>,
  strays: readonly JsonNode[],
  constants: Constants,
  stepCount: number | undefined,
  mistakes: Mistakes,
): Declarations | undefined {
  const declarer = new Declarer(constants, mistakes);
  for (const { value } of strays) if (value instanceof Map) value.forEach(declarer.passOver);
  const [variables, draws, definitions] = (['variables', 'draws', 'define'] as const).map(
    (section) => declarer.declare(sections[section], section),
  );
  if (!sections.variables || !variables || !draws || !definitions) return undefined;
  if (variables.length === 0) {
    if (declarer.unread.size > 0 && !mistakes.isEmpty) return undefined;
    throw new ModelError('A model needs at least one variable.', sections.variables);
  }
  const actions =
    sections.actions?.value instanceof Map ? [...sections.actions.value.values()] : [];
  const chosen = actions.map(
    ({ node }) => declarer.declare(memberOf(node, 'choose'), 'choose') ?? [],
  );

  const targets = [variables, draws].map((members) =>
    members.flatMap((member) => declarer.read(member)),
  );
  const own = chosen.map((members) => members.flatMap((member) => declarer.readChoice(member)));
  const { labels, parameters } = constants;
  const signature = new Signature(targets[0], targets[1], {
    stepCount,
    choices: declarer.choices,
    labels,
  });
  const names = new Names(signature, definitions, declarer.unread, parameters, declarer.trueFirst);
  const withSlot = (variable: Variable): Choice => ({
    ...frozenVariable(variable),
    slot: names.slotOf(variable.name)!,
  });
  return { names, choices: new Map(actions.map(({ key }, at) => [key, own[at].map(withSlot)])) };
}

/** Keeps the names of all sections apart, and remembers those that could not be read. */
class Declarer {
  readonly unread = new Set<string>();
  readonly trueFirst = new Set<string>();
  private readonly kinds: Map<string, string>;
  private readonly clashes = new Set<string>();
  private readonly tally = new VariableTally();
  /** The values that each choice has under any action. */
  private readonly chosen = new Map<string, Set<Value>>();

  constructor(
    private readonly constants: Constants,
    private readonly mistakes: Mistakes,
  ) {
    this.kinds = new Map(Object.keys(constants.parameters).map((name) => [name, 'parameter']));
  }

  get choices(): Variable[] {
    return Array.from(this.chosen, ([name, values]) => ({ name, values: [...values] }));
  }

  readonly passOver = ({ key, node: { value } }: Entry): void => {
    this.unread.add(key).add(familyOf({ key }));
    for (const item of Array.isArray(value) ? value : []) {
      if (typeof item.value === 'string') this.unread.add(item.value);
    }
  };

  declare(node: JsonNode | undefined, section: Section): Member[] | undefined {
    const entries = namedEntries(node, section, this.mistakes);
    if (!entries) return undefined;
    const { members, unread } = this.constants.members(
      entries,
      section === 'define' ? 'members' : 'variables',
    );
    for (const entry of unread) this.passOver({ ...entry, key: familyOf(entry) });
    return members.filter((member) => {
      const { key } = member;
      const family = familyOf(member);
      const earlier =
        this.kinds.get(key) ?? (this.kinds.get(family) === 'parameter' ? 'parameter' : undefined);
      if (!earlier || (section === 'choose' && earlier === KINDS.choose))
        return this.kinds.set(key, KINDS[section]);
      const fault = `${quote(this.kinds.has(key) ? key : family)} is the name of both a ${earlier} and a ${KINDS[section]}.`;
      this.mistakes.add(new ModelError(`${fault} Rename one.`, member));
      this.passOver(member);
      this.clashes.add(key);
      return false;
    });
  }

  /** Actions may share the name of a choice, with values of one type. */
  readChoice(member: Member): Variable[] {
    const known = this.chosen.get(member.key);
    const [variable] = this.read(member, !known);
    if (!variable) return [];
    const [other = variable.values[0]] = known ?? [];
    if (typeof other === typeof variable.values[0]) {
      this.chosen.set(member.key, new Set([...(known ?? []), ...variable.values]));
      return [variable];
    }
    const fault = `Another action has a choice ${quote(member.key)} with values of another type.`;
    this.mistakes.add(new ModelError(`${fault} Rename one.`, member));
    return [];
  }

  read(member: Member, isNew: boolean = true): Variable[] {
    // A mistake in a family's values is told for its first member alone.
    const isPassedOver = member.scope && this.unread.has(familyOf(member));
    const variable = isPassedOver
      ? undefined
      : this.mistakes.attempt(() => readVariable(member, this.constants));
    if (variable && isNew) this.tally.add(variable, member);
    if (variable && !this.clashes.has(member.key)) {
      if (variable.values[0] !== true) return [variable];
      this.trueFirst.add(variable.name);
      return [{ ...variable, values: [false, true] }];
    }
    this.passOver(member);
    return [];
  }
}

/** The members of a section; undefined if it is no object. */
export function namedEntries(
  node: JsonNode | undefined,
  key: string,
  mistakes: Mistakes,
): Entry[] | undefined {
  const entries = mistakes.attempt(() => entriesOf(node, `"${key}"`));
  const nameless = entries?.find((entry) => entry.key === '');
  if (nameless) mistakes.add(new ModelError(`A name in "${key}" is empty. Give it one.`, nameless));
  return entries;
}
