// What reading does about clauses that are not valid in every state.
import {
  type Clause,
  clausesOf,
  type Effects,
  type ModelParts,
  stepReader,
} from '../../model/parts.js';
import { locate } from '../../support/errors.js';
import type { Mistakes } from '../../support/mistakes.js';
import { counted } from '../../support/numbers.js';
import { endlessError } from './endless.js';
import { errorOf, whereIs } from './fault-at.js';
import type { Inspection } from './inspection.js';
import { reachableFaults } from './reachable-faults.js';
import { isStandIn } from './stand-ins.js';

/** Marks them, so that whatever uses the model checks them in the states that it meets. */
export function withSuspects(parts: ModelParts, { suspects }: Inspection): ModelParts {
  if (suspects.size === 0) return parts;
  const marked = new Map(
    Array.from(suspects.keys(), (clause): [Clause, Clause] => [
      clause,
      { ...clause, mayFail: true },
    ]),
  );
  const mark = <C extends Clause | undefined>(clause: C): C | Clause =>
    (clause && marked.get(clause)) ?? clause;
  const markAll = (effects: Effects): Effects =>
    new Map(Array.from(effects, ([target, clause]) => [target, mark(clause)]));
  return {
    ...parts,
    dynamics: markAll(parts.dynamics),
    actions: parts.actions.map((action) => ({
      ...action,
      when: mark(action.when),
      effects: markAll(action.effects),
      reward: mark(action.reward),
      cost: mark(action.cost),
    })),
    reward: mark(parts.reward),
    goals: parts.goals.map((goal) => ({ ...goal, reward: mark(goal.reward) })),
    terminal: mark(parts.terminal),
    finalReward: mark(parts.finalReward),
  };
}

/** Notes the faults that the start can reach. Gives a warning if it takes too long to find out. */
export function settleSuspects(
  parts: ModelParts,
  inspection: Inspection,
  mistakes: Mistakes,
  horizonInUse?: number,
): string[] {
  // `withHorizon` checks it again, once the step has its values.
  const isRetimed = (horizonInUse ?? parts.horizon) !== parts.horizon && stepReader(parts);
  if (isRetimed && mistakes.isEmpty) return [];
  // A model without an end gets its horizon when it is planned.
  const horizon =
    (isRetimed ? undefined : horizonInUse) ?? parts.horizon ?? (endlessError(parts) ? 1 : Infinity);
  const canSearch = parts.initial && !inspection.hasNoted && !clausesOf(parts).some(isStandIn);
  const faults = canSearch ? reachableFaults(parts, horizon) : undefined;
  for (const fault of faults ?? []) inspection.note(fault);
  // One fault may hide the way to others, and these are very likely mistakes too.
  if (!mistakes.isEmpty)
    for (const fault of inspection.wrongNumbers) inspection.note(errorOf(fault));
  return faults ? [] : [undecidedWarning(parts, inspection)];
}

function undecidedWarning(parts: ModelParts, { suspects }: Inspection): string {
  const [clause, fault] = [...suspects].find(([, fault]) => fault) ?? [...suspects][0];
  const matter = fault
    ? `${fault.fact} in some state, and it would take long to find out whether the start can reach one.`
    : 'This formula tells too many states apart to be checked on reading.';
  const others =
    suspects.size > 1 ? ` So it is with ${counted(suspects.size - 1, 'more formula')}.` : '';
  const sequel = 'Planning or simulation stops with an error if it meets a fault.';
  return locate(`${matter}${others} ${sequel}`, fault?.where ?? whereIs(parts, clause));
}
