import { Diagrams } from '../../graph/diagrams.js';
import { FormulaCompiler } from '../../graph/formula-compiler.js';
import { ModelError } from '../../model/errors.js';
import type { FormulaBuilder } from '../../model/formula-builder.js';
import type { Formula } from '../../model/formula.js';
import type { Signature } from '../../model/signature.js';
import type { Origin } from '../../model/source.js';
import { listSome, suggest } from '../../model/suggestion.js';
import { parseDecimal, quote } from '../checks.js';

/** A `switch` whose parts have been read. */
export interface SwitchParts {
  readonly subject: Formula;
  /** Whether the subject was written as a plain variable, whose values the cases must be. */
  readonly isOnVariable: boolean;
  readonly cases: readonly Case[];
  readonly fallback?: Formula;
  readonly origin: Origin;
}

export interface Case {
  readonly key: string;
  readonly formula: Formula;
  readonly origin: Origin;
}

/** Matches the cases to the subject's values. Each value needs one case, or the default. */
export function buildSwitch(builder: FormulaBuilder, parts: SwitchParts): Formula {
  const { signature } = builder;
  const { subject, fallback } = parts;
  const branches = new Map<number, Formula>();
  for (const { key, formula, origin } of parts.cases) {
    const code = codeOf(key, parts, signature, origin);
    if (branches.has(code)) {
      throw new ModelError(`The case ${quote(key)} repeats the value of an earlier one.`, origin);
    }
    branches.set(code, formula);
  }
  if (!fallback) checkCoverage(parts, branches, signature);
  if (subject.kind === 'read') {
    const cases = signature.codes[subject.slot].map((code) => branches.get(code) ?? fallback!);
    return builder.switch(subject.slot, cases);
  }
  const tested = [...branches];
  let formula = fallback ?? tested.pop()![1];
  for (const [code, branch] of tested.reverse()) {
    const value = subject.isLabel ? builder.label(signature.labels[code]) : builder.number(code);
    formula = builder.if(builder.binary('==', [subject, value]), branch, formula);
  }
  return formula;
}

function codeOf(
  key: string,
  { subject, isOnVariable }: SwitchParts,
  signature: Signature,
  origin: Origin,
): number {
  const number = key === 'true' || key === 'false' ? Number(key === 'true') : parseDecimal(key);
  const code = subject.isLabel ? signature.labelCode(key) : number;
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

function checkCoverage(
  { subject, origin }: SwitchParts,
  branches: ReadonlyMap<number, Formula>,
  signature: Signature,
): void {
  let missing;
  if (subject.kind === 'read') {
    const codes = signature.codes[subject.slot];
    const { values } = signature.variableAt(subject.slot);
    missing = values.filter((_, index) => !branches.has(codes[index]));
  } else {
    const diagrams = new Diagrams(signature.sizes);
    const { leaves } = diagrams.freeze(new FormulaCompiler(diagrams, signature).value(subject));
    missing = [...leaves]
      .filter((code) => !branches.has(code))
      .map((code) => (subject.isLabel ? signature.labels[code] : code));
  }
  if (missing.length === 0) return;
  const what =
    subject.kind === 'read' ? `The switch on ${signature.nameOf(subject.slot)}` : 'This switch';
  throw new ModelError(
    `${what} has no case for ${listSome(missing)}. Add the missing cases, or a "default".`,
    origin,
  );
}
