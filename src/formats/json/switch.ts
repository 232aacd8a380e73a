import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';
import { SWITCH } from '../../problem/validation/faults.js';
import { ModelError } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import type { Origin } from '../../support/source.js';
import { listSome, suggest } from '../../support/suggestion.js';
import { parseDecimal, quote } from '../checks.js';
import { originOf } from './document.js';
import { areRead, type Reading } from './expectation.js';
import { mixedBranches } from './type-faults.js';

/** A `switch` whose parts have been read. */
interface SwitchParts {
  readonly subject: Formula;
  /** Whether the subject was written as a plain variable, whose values the cases must be. */
  readonly isOnVariable: boolean;
  readonly cases: readonly Case[];
  readonly fallback?: { readonly formula: Reading };
  readonly origin: Origin;
}

export interface Case {
  readonly key: string;
  readonly formula: Reading;
  readonly origin: Origin;
}

/** Matches cases to their subject's values. Validation looks for cases that are missing. */
export class Switches {
  constructor(
    private readonly builder: FormulaBuilder,
    private readonly mistakes: Mistakes,
  ) {}

  build(parts: SwitchParts): Reading {
    const { builder, mistakes } = this;
    const { signature } = builder;
    const { subject, cases, origin } = parts;
    const branches = new Map<number, Reading>();
    for (const { key, formula, origin } of cases) {
      const code = mistakes.attempt(() => codeOf(key, parts, signature, origin));
      if (code === undefined) continue;
      if (!branches.has(code)) branches.set(code, formula);
      else {
        const fault = `The case ${quote(key)} repeats the value of an earlier one. Keep one.`;
        mistakes.add(new ModelError(fault, origin));
      }
    }
    // A misspelt case would also show as a missing one.
    if (branches.size < cases.length) return undefined;
    if (branches.size === 0 && !parts.fallback) {
      mistakes.add(new ModelError('This switch has no cases. Add them, or a "default".', origin));
      return undefined;
    }
    const formulas = [...branches.values(), ...(parts.fallback ? [parts.fallback.formula] : [])];
    const fault = areRead(formulas) ? mixedBranches(formulas, origin) : undefined;
    if (fault) mistakes.add(fault);
    if (fault || !areRead(formulas)) return undefined;

    const fallback = parts.fallback?.formula;

    if (branches.size === 0) return fallback;
    const entries = branches as ReadonlyMap<number, Formula>;
    return builder.lookup({
      index: subject,
      entries,
      fallback,
      subject: subject.kind === 'read' ? `${SWITCH} on ${signature.nameOf(subject.slot)}` : SWITCH,
      origin: originOf(origin),
    });
  }
}

/** Undefined if the key is no value of the subject's type. */
export function caseCode(key: string, subject: Formula, signature: Signature): number | undefined {
  if (subject.isLabel) return signature.labelCode(key);
  return key === 'true' || key === 'false' ? Number(key === 'true') : parseDecimal(key);
}

function codeOf(
  key: string,
  { subject, isOnVariable }: SwitchParts,
  signature: Signature,
  origin: Origin,
): number {
  const code = caseCode(key, subject, signature);
  let fault = 'is not a number, true or false.';
  if (subject.kind === 'read' && isOnVariable) {
    const index = code === undefined ? -1 : signature.indexOfCode(subject.slot, code);
    if (index >= 0) return signature.codes[subject.slot][index];
    const { name, values } = signature.variableAt(subject.slot);
    const advice = subject.isLabel
      ? suggest(key, values.map(String))
      : `Expected one of: ${listSome(values)}.`;
    fault = `is not a value of ${name}. ${advice}`;
  } else if (code !== undefined) return code;
  else if (subject.isLabel) fault = `is not a label. ${suggest(key, signature.labels)}`;
  if (key === 'default') fault = 'is no value: "default" goes beside "cases", not inside.';
  throw new ModelError(`The case ${quote(key)} ${fault}`, origin);
}
