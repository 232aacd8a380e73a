import type { ParameterValue } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { ModelError } from '../../support/errors.js';
import type { Origin } from '../../support/source.js';
import { nearestName, suggest } from '../../support/suggestion.js';
import { quote } from '../checks.js';
import type { Entry } from './document.js';
import { labelsIn, type Parameters, stringsIn } from './parameters.js';

/** The values of the indices that a formula is read under. */
export interface Scope extends ReadonlyMap<string, ParameterValue> {
  /** The product of the lengths of their ranges. */
  readonly repeats?: number;
}
export const NO_SCOPE: Scope = new Map();

/** An entry of a section, or one member of the family that an entry stands for. */
export interface Member extends Entry {
  readonly scope?: Scope;
}

export const STEP = 'step';
export const MEMBER_NAME = /^([^[]+)\[(.+)\]$/s;
/** In a name that was meant to declare a family, such as "x[1..3]". */
export const LIKE_A_RANGE = /\.\.|\sin\s/;

/** The names that a model declares: its variables, draws, choices, definitions and parameters. */
export class Names {
  readonly definitions: ReadonlyMap<string, Member>;
  /** Those that may be written bare anywhere. */
  readonly labels: ReadonlySet<string>;
  /** Those of the strings among the parameters' values, such as the rows of a map. */
  readonly characters: ReadonlySet<string>;
  /** Names whose calls the parser leaves to `ExpressionReader.readCall`. */
  readonly callees = new Set<string>();
  /** Whether a formula has read the built-in `step`. */
  isStepRead = false;
  private readonly targets: ReadonlyMap<string, number>;
  private readonly choices: ReadonlyMap<string, number>;
  private readonly calls = new Map<string, string>();
  /** By the name before the brackets: the indices of each member, as they are spelt. */
  private readonly families = new Map<string, string[][]>();

  /**
   * @param unread Names and labels whose declaration has a mistake. Their uses are passed over.
   * @param trueFirst The booleans that were declared as `[true, false]`.
   */
  constructor(
    readonly signature: Signature,
    definitions: readonly Member[],
    readonly unread: ReadonlySet<string> = new Set(),
    readonly parameters: Parameters = {},
    readonly trueFirst: ReadonlySet<string> = new Set(),
  ) {
    this.targets = new Map(signature.targets.map(({ name }, target) => [name, target]));
    this.choices = new Map(
      signature.choices.map(({ name }, at) => [name, signature.choiceSlot(at)]),
    );
    this.definitions = new Map(definitions.map((member) => [member.key, member]));
    for (const name of [...this.declared(), ...unread]) {
      const [, family, indices] = MEMBER_NAME.exec(name) ?? [];
      if (family && !this.families.get(family)?.push(indices.split(',')))
        this.families.set(family, [indices.split(',')]);
    }
    // A word that is only among the parameters gives way to a name.
    const { words, characters } = labelsIn(parameters);
    this.characters = new Set(stringsIn(parameters).join(''));
    const values = new Set(
      [...signature.targets, ...signature.choices].flatMap(({ values }) => values),
    );
    const isBare = (label: string): boolean =>
      values.has(label) ||
      (!this.isDeclared(label) &&
        !this.families.has(label) &&
        label !== STEP &&
        (words.has(label) || !characters.has(label)));
    this.labels = new Set(signature.labels.filter(isBare));
    for (const name of [...this.labels, ...this.declared()]) {
      if (!name.includes('(') || !name.endsWith(')')) continue;
      const spelling = name.replace(/\s/g, '');
      if (spelling === name || !this.calls.has(spelling)) this.calls.set(spelling, name);
      this.calls.set(spelling.slice(0, spelling.indexOf('(') + 1), name);
    }
  }

  /** Finds `at(x1, y2)` from `at(x1,y2)`, and from `at(` any name that begins so. */
  readonly callNamed = (call: string): string | undefined => this.calls.get(call);

  declared(): string[] {
    return [
      ...this.targets.keys(),
      ...this.choices.keys(),
      ...this.definitions.keys(),
      ...Object.keys(this.parameters),
    ];
  }

  isDeclared(name: string): boolean {
    return (
      this.targets.has(name) ||
      this.choices.has(name) ||
      this.definitions.has(name) ||
      Object.hasOwn(this.parameters, name)
    );
  }

  /** Undefined if no name has brackets after this. */
  membersOf(family: string): readonly (readonly string[])[] | undefined {
    return this.families.get(family);
  }

  /** The slot that the name of a variable, a draw or a choice reads. */
  slotOf(name: string): number | undefined {
    const target = this.targets.get(name);
    if (target === undefined) return this.choices.get(name);
    return this.signature.isDraw(target) ? this.signature.outcomeSlot(target) : target;
  }

  /** Of a declared name. A draw counts as a variable. */
  kindOf(name: string): string {
    if (this.targets.has(name)) return 'variable';
    return this.choices.has(name)
      ? 'choice'
      : this.definitions.has(name)
        ? 'definition'
        : 'parameter';
  }

  /** The variable or draw of this name. */
  target(name: string, origin: Origin): number {
    const target = this.targets.get(name);
    if (target !== undefined) return target;
    throw new ModelError(this.whyNoTarget(name), origin);
  }

  /** What to write instead, if a name has no index or a wrong one and begins with a family's. */
  familyAdvice(name: string): string | undefined {
    const family = name.split('[')[0];
    const members = this.families.get(family);
    if (!members) return undefined;
    const [first, last] = [members[0], members.at(-1)!].map(
      (indices) => `${family}[${indices.join()}]`,
    );
    if (members.length > 1)
      return `${quote(family)} is a family, whose members run from ${first} to ${last}.`;
    return LIKE_A_RANGE.test(first)
      ? `${quote(first)} is one name. A family is written ${family}[i in 1..n], or over a list in "parameters".`
      : `The only member of ${quote(family)} is ${first}.`;
  }

  /** The variable or draw that an unknown name is most likely a slip for. */
  nearestTarget(name: string): number | undefined {
    const nearest = nearestName(name, [...this.targets.keys()]);
    return nearest === undefined ? undefined : this.targets.get(nearest);
  }

  /** The slot of `next(name)`. */
  nextSlot(name: string, origin: Origin): number {
    const target = this.target(name, origin);
    if (!this.signature.isDraw(target)) return this.signature.outcomeSlot(target);
    throw new ModelError(
      `${quote(name)} is a draw, which has no next value. Write it without next().`,
      origin,
    );
  }

  private whyNoTarget(name: string): string {
    if (this.isDeclared(name))
      return `${quote(name)} is a ${this.kindOf(name)}, but a variable is needed here.`;
    const advice = this.familyAdvice(name) ?? suggest(name, [...this.targets.keys()]);
    return `Unknown variable ${quote(name)}. ${advice}`;
  }
}
