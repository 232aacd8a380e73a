// Whether a site is valid in the one state that an evaluator holds, and the words for it.
import type { Evaluator } from '../../model/evaluator.js';
import { isPlainlyValid } from '../../model/formula-builder.js';
import { entryAt, type Formula, type Lookup, partsOf, slotsOf } from '../../model/formula.js';
import type { Clause, ModelParts } from '../../model/parts.js';
import type { Signature } from '../../model/signature.js';
import { locate, ModelError, type Whereabouts } from '../../support/errors.js';
import { describeFault, describeMiss, isWrong } from './faults.js';
import type { Site } from './sites.js';

export interface Fault {
  /** What is the matter, without the state. */
  readonly fact: string;
  readonly reason: string;
  readonly where: Whereabouts;
}

export function faultAt(parts: ModelParts, site: Site, evaluator: Evaluator): Fault | undefined {
  const { clause, slot, subject } = site;
  const lookup = clause.formula.hasLookup && missIn(clause.formula, evaluator, new Set());
  if (lookup) return lookupFault(parts, site, evaluator, lookup);
  if (slot !== undefined) {
    const isFaulty = isWrong(parts.signature, evaluator, evaluator.ending(clause.formula), slot);
    return isFaulty ? effectFault(parts, site, evaluator) : undefined;
  }
  const isFaulty = subject !== undefined && !Number.isFinite(evaluator.value(clause.formula));
  return isFaulty ? rewardFault(parts, site, evaluator) : undefined;
}

export function errorOf({ reason, where }: Fault): ModelError {
  return new ModelError(reason, where);
}

/** The same for all faults at one position in a file. */
export function placeOf({ message, reason, file }: ModelError): string {
  const position = message.slice(0, -reason.length);
  return position === locate('', { file }) ? reason.split(' in the state ')[0] : position;
}

export function lookupFault(
  parts: ModelParts,
  site: Site,
  evaluator: Evaluator,
  lookup: Lookup,
): Fault {
  const where = lookup.origin ?? whereIs(parts, site.clause);
  return worded(parts, site, evaluator, describeMiss(parts.signature, evaluator, lookup), where);
}

export function rewardFault(parts: ModelParts, site: Site, evaluator: Evaluator): Fault {
  const { clause, subject, action } = site;
  const value = evaluator.value(clause.formula);
  const forbids = action && value === (subject === 'the cost' ? Infinity : -Infinity);
  const advice =
    'It must be a finite number: look for a division by 0, or a log or root below 0.' +
    (forbids ? ' To forbid an action, give it a "when".' : '');
  const fact = `${site.lead ? subject : `T${subject!.slice(1)}`} is ${value}`;
  return worded(parts, site, evaluator, [fact, advice], whereIs(parts, clause));
}

/** Also for probabilities that are only rescaled. */
export function effectFault(parts: ModelParts, site: Site, evaluator: Evaluator): Fault {
  const ending = evaluator.ending(site.clause.formula);
  // Equal chances with right probabilities are one formula, whose origin may be another's.
  const isOwn =
    ending.kind === 'distribution' ||
    (ending.kind === 'chance' && !isPlainlyValid(ending.outcomes));
  const where = (isOwn && ending.origin) || whereIs(parts, site.clause);
  const words = describeFault(parts.signature, evaluator, ending, site.slot!);
  return worded(parts, site, evaluator, words, where);
}

export function describePlace(signature: Signature, slots: Int32Array, formula: Formula): string {
  const outcomes = slotsOf(formula)
    .filter((slot) => slot >= signature.variables.length)
    .map((slot) => `${signature.nameOf(slot)}=${signature.variableAt(slot).values[slots[slot]]}`);
  const given = outcomes.length > 0 ? ` with ${outcomes.join(',')}` : '';
  return `in the state ${signature.space.describe(slots)}${given}`;
}

export function whereIs({ file }: ModelParts, { origin }: Clause): Whereabouts {
  return origin ?? { file };
}

function worded(
  { signature }: ModelParts,
  { lead, clause, slot = Infinity }: Site,
  { slots }: Evaluator,
  [matter, advice]: readonly [string, string],
  where: Whereabouts,
): Fault {
  const fact = lead ? `${lead}${matter}` : matter.replace(/^the /, 'The ');
  const isStart = slot < signature.variables.length && !clause.formula.hasLookup;
  const place = isStart ? '' : ` ${describePlace(signature, slots, clause.formula)}`;
  return { fact, reason: `${fact}${place}. ${advice}`, where };
}

/** The first lookup that finds no entry on the way to a formula's value. */
function missIn(formula: Formula, evaluator: Evaluator, seen: Set<Formula>): Lookup | undefined {
  if (!formula.hasLookup || seen.has(formula)) return undefined;
  seen.add(formula);
  const visit = (part: Formula): Lookup | undefined => missIn(part, evaluator, seen);
  if (formula.kind === 'switch') return visit(formula.cases[evaluator.slots[formula.slot]]);
  if (formula.kind === 'if') {
    const { condition, whenTrue, whenFalse } = formula;
    return visit(condition) ?? visit(evaluator.holds(condition) ? whenTrue : whenFalse);
  }
  if (formula.kind === 'lookup') {
    const code = evaluator.value(formula.index);
    const isFound = formula.fallback ?? formula.entries.has(code);
    return visit(formula.index) ?? (isFound ? visit(entryAt(formula, code)) : formula);
  }
  const operator = formula.kind === 'binary' && formula.operator;
  for (const part of partsOf(formula)) {
    const miss = visit(part);
    if (miss) return miss;
    const isLogical = operator === '&&' || operator === '||';
    if (isLogical && evaluator.holds(part) === (operator === '||')) break;
  }
  return undefined;
}
