import { type Diagram, Diagrams } from '../../graph/diagrams.js';
import { EffectCompiler } from '../../graph/effect-compiler.js';
import { parseCombination } from '../../model/decision.js';
import type { Formula } from '../../model/formula.js';
import type { Lottery } from '../../model/lottery.js';
import type { Model } from '../../model/model.js';
import { fixingStep } from '../../model/stages.js';
import type { Value } from '../../model/variable.js';
import type { ActionDistribution, DecisionRule, FixedPolicy } from './fixed-policy.js';
import { RuleEvaluator } from './rule-evaluator.js';
import { type Call, type Rule, valueWithCode } from './rule.js';

/** For a combination that the model does not list, since it has no such values or never allows it. */
const UNLISTED = -1;

/** A rule over the model's list of actions. One that reads the step has a decision rule for each. */
export function compiledRule(model: Model, given: Rule, horizon: number | undefined): FixedPolicy {
  const rule = given.withHorizon(horizon);
  const trie = new ActionTrie(model, rule);
  let latest: { step: number; decisionRule: DecisionRule } | undefined;
  return {
    subject: 'The rule',
    stageCount: rule.readsStep ? horizon! : 1,
    ruleAt(stepsLeft) {
      const step = rule.readsStep ? Math.max(horizon! - stepsLeft, 0) : 0;
      if (latest?.step !== step) latest = { step, decisionRule: compile(rule, trie, step) };
      return latest.decisionRule;
    },
  };
}

/** Finds a listed action from its choices, one at a time. Nodes are numbers, as leaves must be. */
class ActionTrie {
  /** The first nodes are the rule's declared actions. */
  private readonly nodes: { action: number; children?: Map<Value | undefined, number> }[];

  constructor(model: Model, rule: Rule) {
    const declared = rule.model.parts.actions;
    const plain = new Map(
      declared.flatMap(({ name, choices }, at) => (choices?.length ? [] : [[name, at]])),
    );
    this.nodes = declared.map(() => ({ action: UNLISTED }));
    model.actions.forEach((name, index) => {
      const found = plain.has(name)
        ? { action: plain.get(name)!, values: [] }
        : parseCombination(declared, name);
      if (!found) return;
      let node = found.action;
      for (const value of found.values) {
        const children = (this.nodes[node].children ??= new Map());
        if (!children.has(value)) children.set(value, this.nodes.push({ action: UNLISTED }) - 1);
        node = children.get(value)!;
      }
      this.nodes[node].action = index;
    });
  }

  child(node: number, value: Value | undefined): number {
    return this.nodes[node]?.children?.get(value) ?? UNLISTED;
  }

  actionAt(node: number): number {
    return this.nodes[node]?.action ?? UNLISTED;
  }
}

function compile(rule: Rule, trie: ActionTrie, step: number): DecisionRule {
  const { signature, formula, calls } = rule.parts;
  const fix = rule.readsStep ? fixingStep(signature, step) : (same: Formula): Formula => same;
  const diagrams = new Diagrams(signature.sizes);
  const compiler = new EffectCompiler(diagrams, signature);
  const known = new Map<Call, Diagram>();
  const actionOf = (call: Call): Diagram => {
    if (!known.has(call)) {
      let nodes = diagrams.constant(call.action);
      call.choices.forEach((clause, at) => {
        const choice = rule.model.parts.actions[call.action].choices![at];
        const descend = (node: number, code: number): number =>
          trie.child(node, valueWithCode(signature, choice, code));
        nodes = diagrams.apply(descend, nodes, compiler.value(fix(clause.formula)));
      });
      known.set(
        call,
        diagrams.map(nodes, (node) => trie.actionAt(node)),
      );
    }
    return known.get(call)!;
  };

  const distributions = new Distributions();
  const gather = ({ indices, probabilities }: Lottery): Diagram => {
    // While a lottery's calls are being gathered, a leaf is an index into this list.
    const lists: number[][] = [[]];
    const append = (list: number, action: number): number =>
      lists.push([...lists[list], action]) - 1;
    const gathered = indices.reduce(
      (earlier, call) => diagrams.apply(append, earlier, actionOf(calls[call])),
      diagrams.constant(0),
    );
    return diagrams.map(gathered, (list) => distributions.codeOf(lists[list], probabilities));
  };
  const codes = compiler.substitute(compiler.transition(fix(formula), rule.slot), gather);
  return {
    codes: diagrams.freeze(codes),
    distributions: distributions.all,
    amongAllowed: false,
    step: rule.readsStep ? step : undefined,
    namesAt(state) {
      const evaluator = new RuleEvaluator(rule);
      return evaluator.at(state, step).combinations.map((made) => evaluator.nameOf(made));
    },
  };
}

/** Keeps each distribution once. One with an unlisted action is empty, so it cannot be followed. */
class Distributions {
  readonly all: ActionDistribution[] = [];
  private readonly codes = new Map<string, number>();

  codeOf(actions: readonly number[], chances: readonly number[]): number {
    const sums = new Map<number, number>();
    actions.forEach((action, at) => sums.set(action, (sums.get(action) ?? 0) + chances[at]));
    const indices = sums.has(UNLISTED) ? [] : [...sums.keys()].sort((a, b) => a - b);
    const probabilities = indices.map((action) => sums.get(action)!);
    const key = `${indices.join()} ${probabilities.join()}`;
    if (!this.codes.has(key)) this.codes.set(key, this.all.push({ indices, probabilities }) - 1);
    return this.codes.get(key)!;
  }
}
