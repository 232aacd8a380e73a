import { countMembers } from '../../graph/count-members.js';
import { type Diagram, type Diagrams, ONE, ZERO } from '../../graph/diagrams.js';
import type { EffectCompiler } from '../../graph/effect-compiler.js';
import { FlatGraph } from '../../graph/flat-graph.js';
import { badActionError, notCoveredError } from '../../policy/fixed/faults.js';
import type { DecisionRule, FixedPolicy } from '../../policy/fixed/fixed-policy.js';
import type { StateFunction, StateSet } from '../../policy/policy-data.js';
import type { Problem } from '../../problem/problem.js';
import type { Meter } from '../../support/meter.js';

const NO_CODE = -1;
/** A visit from outside the kernel costs as much as this many inside. */
const WORK_PER_VISIT = 4;

const divide = (part: number, whole: number): number => (part === 0 ? 0 : part / whole);

/** Turns a fixed policy into diagrams, for the states that a forecast gets to and no others. */
export class ActionShares {
  private readonly thawed = new Map<FlatGraph, Diagram>();

  /** @param order The state variables as the diagrams have them. */
  constructor(
    private readonly fixedPolicy: FixedPolicy,
    private readonly diagrams: Diagrams,
    private readonly compiler: EffectCompiler<Diagram>,
    private readonly order: readonly number[],
    private readonly meter: Meter,
  ) {}

  /** By action: its chance in each of the states, of which none is terminal. */
  in(problem: Problem, states: Diagram, stepsLeft: number): Map<number, Diagram> {
    const { fixedPolicy, diagrams, compiler } = this;
    const count = countMembers(diagrams.freeze(states), problem.signature.space.sizes);
    if (fixedPolicy.covered) {
      const missed = diagrams.without(states, this.diagramOf(fixedPolicy.covered, states, count));
      if (missed !== ZERO) throw notCoveredError(problem, fixedPolicy, this.member(missed));
    }
    const rule = fixedPolicy.ruleAt(stepsLeft);
    const codes = this.diagramOf(rule.codes, states, count);
    const shares = this.chancesOf(rule, diagrams.mix(states, codes, diagrams.constant(NO_CODE)));
    let total = ZERO;
    for (const [action, chance] of shares) {
      const { when } = problem.actions[action];
      const allowed = when ? compiler.truth(when) : ONE;
      const share = diagrams.mix(allowed, chance, ZERO);
      if (share !== chance && !rule.amongAllowed) {
        throw badActionError(
          problem,
          fixedPolicy,
          rule,
          this.member(diagrams.without(chance, allowed)),
          action,
        );
      }
      if (share === ZERO) shares.delete(action);
      else shares.set(action, share);
      total = diagrams.add(total, share);
    }
    const idle = diagrams.without(states, diagrams.map(total, Math.sign));
    if (idle !== ZERO) throw badActionError(problem, fixedPolicy, rule, this.member(idle));
    if (rule.amongAllowed) {
      for (const [action, share] of shares)
        shares.set(action, diagrams.apply(divide, share, total));
    }
    return shares;
  }

  private chancesOf({ distributions }: DecisionRule, codes: Diagram): Map<number, Diagram> {
    const { diagrams } = this;
    const byAction = new Map<number, Map<number, number>>();
    for (const code of diagrams.freeze(codes).leaves.filter((code) => code !== NO_CODE)) {
      const { indices, probabilities } = distributions[code];
      indices.forEach((action, at) => {
        if (!byAction.has(action)) byAction.set(action, new Map());
        byAction.get(action)!.set(code, probabilities[at]);
      });
    }
    return new Map(
      Array.from(byAction, ([action, chances]) => [
        action,
        diagrams.map(codes, (code) => chances.get(code) ?? 0),
      ]),
    );
  }

  /**
   * A diagram that agrees with the function on some states. A graph may have another order, in which
   * it is far smaller, so unless the states outnumber its nodes they are asked one by one.
   */
  private diagramOf(f: StateFunction | StateSet, states: Diagram, count: number): Diagram {
    const { diagrams, order, thawed } = this;
    if (f instanceof FlatGraph && (thawed.has(f) || f.size <= count)) {
      if (!thawed.has(f)) thawed.set(f, diagrams.thaw(f));
      return thawed.get(f)!;
    }
    const state = new Int32Array(order.length);
    const list = (set: Diagram, depth: number): Diagram => {
      if (set === ZERO) return ZERO;
      if (depth === order.length) return diagrams.constant(f.at(state));
      const variable = order[depth];
      const isTested = diagrams.variableOf(set) === variable;
      const children: Diagram[] = [];
      this.meter.spend(WORK_PER_VISIT * diagrams.sizes[variable]);
      for (let index = 0; index < diagrams.sizes[variable]; index++) {
        state[variable] = index;
        children.push(list(isTested ? diagrams.childOf(set, index) : set, depth + 1));
      }
      return diagrams.branch(variable, children);
    };
    return list(states, 0);
  }

  private member(states: Diagram): Int32Array {
    return this.diagrams.find(states, (value) => value > 0)!;
  }
}
