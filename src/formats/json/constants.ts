import { FormulaBuilder } from '../../model/formula-builder.js';
import type { ParameterValue } from '../../model/parts.js';
import { Signature } from '../../model/signature.js';
import type { Mistakes } from '../../support/mistakes.js';
import { type Entry, type JsonNode, typeError } from './document.js';
import { familyOf, type MemberLimit, type Members, membersOf, plainAmong } from './families.js';
import { FormulaReader } from './formula-reader.js';
import { Names, type Scope } from './names.js';
import { asNumber, labelsIn, type Parameters } from './parameters.js';

/** Reads what must be known before there are variables: ranges, settings and the keys of families. */
export class Constants {
  private readonly names: Names;
  private readonly formulas: FormulaReader;

  constructor(
    readonly parameters: Parameters,
    private readonly mistakes: Mistakes,
  ) {
    const { words, characters } = labelsIn(parameters);
    const signature = new Signature([], [], { labels: [...words, ...characters] });
    this.names = new Names(signature, [], new Set(), parameters);
    this.formulas = new FormulaReader(new FormulaBuilder(signature), this.names, mistakes);
  }

  /** Those of the parameters. */
  get labels(): readonly string[] {
    return this.names.signature.labels;
  }

  /** Whether a string begins with the name of a parameter or an index. */
  mentions(text: string, scope?: Scope): boolean {
    const name = familyOf({ key: text });
    return Object.hasOwn(this.parameters, name) || Boolean(scope?.has(name));
  }

  /** Undefined after a mistake, as are the others. */
  value(node: JsonNode, scope?: Scope): ParameterValue | undefined {
    return this.formulas.constant(node, scope);
  }

  /** A number, or an expression of parameters that gives one. */
  number(
    node: JsonNode,
    what: string,
    scope?: Scope,
    expected: string = 'a number',
  ): number | undefined {
    const value = typeof node.value === 'string' ? asNumber(this.value(node, scope)) : node.value;
    if (value === undefined || Number.isFinite(value)) return value as number | undefined;
    this.mistakes.add(typeError(node, what, expected));
    return undefined;
  }

  /** The entries of a section that declares names. */
  members(entries: readonly Entry[], limit: MemberLimit): Members {
    const isPlain = plainAmong(entries, this.parameters);
    return membersOf(entries, this.formulas.expressions, this.names, this.mistakes, isPlain, limit);
  }
}
