import type { Answer, PlanOutput } from './plan-command.js';

export interface ReferenceState {
  readonly state: Readonly<Record<string, string>>;
  readonly value: number;
  /** All that are within 1e-4 of the best, where that is known. */
  readonly actions?: readonly string[];
}

/** One entry of a corpus's `expected.json`. */
export interface Reference {
  readonly initial?: number;
  /** Whether `initial` is exact, so that it must lie within the bound that was proven. */
  readonly isExact?: boolean;
  /** Of `plan`. */
  readonly flags?: readonly string[];
  readonly states?: readonly ReferenceState[];
}

export interface Findings {
  readonly faults: string[];
  /** Differences that are allowed. */
  readonly notes: string[];
}

const TOLERANCE = 2e-5;

export function compare(
  { initial, isExact, states = [] }: Reference,
  output: Partial<PlanOutput>,
): Findings {
  const findings: Findings = { faults: [], notes: [] };
  if (initial === undefined && states.length === 0) findings.faults.push('no reference answer');
  if (initial !== undefined) compareAnswer('start', { value: initial }, output.initial, findings);
  if (isExact && output.initial) {
    const error = Math.abs(output.initial.value - initial!);
    // The exact value was itself rounded to a double.
    const bound = (output.errorBound ?? -Infinity) + (Math.abs(initial!) * Number.EPSILON) / 2;
    if (!(error <= bound))
      findings.faults.push(`start: off by ${error}, but the bound is ${output.errorBound}`);
  }
  states.forEach((expected, index) => {
    const place = Object.entries(expected.state).map((pair) => pair.join('='));
    compareAnswer(place.join(), expected, output.queries?.[index], findings);
  });
  return findings;
}

function compareAnswer(
  place: string,
  { value, actions }: Omit<ReferenceState, 'state'>,
  answer: Answer | undefined,
  { faults, notes }: Findings,
): void {
  if (!answer) {
    faults.push(`${place}: no answer`);
    return;
  }
  if (typeof answer.value !== 'number' || Math.abs(answer.value - value) > TOLERANCE) {
    faults.push(`${place}: value ${answer.value}, expected ${value}`);
  }
  if (!actions) return;
  const difference = `${place}: actions [${answer.actions.join()}], expected [${actions.join()}]`;
  const areGood = answer.actions.length > 0 && answer.actions.every((a) => actions.includes(a));
  if (!areGood) faults.push(difference);
  else if (answer.actions.length < actions.length) notes.push(difference);
}
