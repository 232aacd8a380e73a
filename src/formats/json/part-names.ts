import { type Formula, partsOf } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';
import { casesOf } from './cases.js';

/** A formula of at most this many nodes is written out each time. */
const LARGEST_REPEATED = 12;
/** Deeper nesting is hard to read, and its indentation would not be linear. */
const DEEPEST_WRITTEN = 24;

/** Decides which formulas a written model puts in `define`, and under what names. */
export class PartNames {
  /** A generated name comes after those of its parts. */
  readonly names = new Map<Formula, string>();
  private readonly uses = new Map<Formula, number>();
  private readonly extents = new Map<Formula, { size: number; depth: number }>();
  private readonly inExpressions = new Set<Formula>();
  private generated = 0;

  constructor(
    private readonly signature: Signature,
    private readonly definitions: ReadonlyMap<string, Formula>,
    roots: readonly Formula[],
  ) {
    for (const [name, formula] of definitions) {
      // A constant or a variable that equals a definition need not have been meant as that.
      const isPlain = formula.kind === 'constant' || formula.kind === 'read';
      if (!isPlain && !this.names.has(formula)) this.names.set(formula, name);
    }
    const all = [...definitions.values(), ...roots];
    for (const root of all) this.count(root);
    for (const root of all) this.measure(root);
  }

  private count(formula: Formula): void {
    const uses = this.uses.get(formula) ?? 0;
    this.uses.set(formula, uses + 1);
    if (uses > 0) return;
    for (const part of writtenParts(formula, this.signature)) this.count(part);
    if (formula.kind === 'chance') {
      for (const { value } of formula.outcomes) this.markInExpression(value);
    } else if (formula.kind === 'unary' || formula.kind === 'binary') {
      for (const part of partsOf(formula)) this.markInExpression(part);
    }
  }

  private markInExpression(formula: Formula): void {
    if (this.inExpressions.has(formula)) return;
    this.inExpressions.add(formula);
    if (isObjectOnly(formula)) return;
    for (const part of partsOf(formula)) this.markInExpression(part);
  }

  /** The size and depth of what is written where the formula is used. */
  private measure(formula: Formula): { size: number; depth: number } {
    let extent = this.extents.get(formula);
    if (extent) return extent;
    extent = { size: 1, depth: 1 };
    for (const part of writtenParts(formula, this.signature)) {
      const { size, depth } = this.measure(part);
      extent = { size: extent.size + size, depth: Math.max(extent.depth, depth + 1) };
    }
    const needsName =
      (this.uses.get(formula)! > 1 && extent.size > LARGEST_REPEATED) ||
      extent.depth > DEEPEST_WRITTEN ||
      (isObjectOnly(formula) && this.inExpressions.has(formula));
    if (needsName && !this.names.has(formula)) this.names.set(formula, this.freshName());
    if (this.names.has(formula)) extent = { size: 1, depth: 1 };
    this.extents.set(formula, extent);
    return extent;
  }

  private freshName(): string {
    const { signature, definitions } = this;
    for (;;) {
      const name = `part${++this.generated}`;
      const isTaken =
        definitions.has(name) ||
        signature.labelCode(name) !== undefined ||
        [...signature.targets, ...signature.choices].some((variable) => variable.name === name);
      if (!isTaken) return name;
    }
  }
}

/** Whether an expression string cannot hold the formula. A switch of two cases is a `? :`. */
function isObjectOnly(formula: Formula): boolean {
  if (formula.kind === 'switch') return formula.cases.length > 2;
  return formula.kind === 'lookup' || formula.kind === 'chance' || formula.kind === 'distribution';
}

function writtenParts(formula: Formula, signature: Signature): readonly Formula[] {
  if (formula.kind !== 'switch' && formula.kind !== 'lookup') return partsOf(formula);
  const { cases, fallback } = casesOf(formula, signature);
  return [
    ...(formula.kind === 'lookup' ? [formula.index] : []),
    ...cases.map(([, branch]) => branch),
    ...(fallback ? [fallback] : []),
  ];
}
