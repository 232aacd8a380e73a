import { type Diagram, Diagrams } from '../../graph/diagrams.js';
import { EffectCompiler } from '../../graph/effect-compiler.js';
import { FlatGraph } from '../../graph/flat-graph.js';
import { orderOf } from '../../graph/graph-order.js';
import { OptionError, PolicyError } from '../../support/errors.js';
import type { Model } from '../../model/model.js';
import type { Variable } from '../../model/variable.js';
import { asGraph, setGraph } from '../as-graph.js';
import { Policy } from '../policy.js';
import type { DecisionRule, FixedPolicy, ActionDistribution } from './fixed-policy.js';
import { checkPolicyFits } from './policy-fit.js';
import { Rule } from './rule.js';

/** A way to act. `'random'` is uniform over the allowed actions. */
export type Behaviour = Policy | Rule | 'random';

export function isBehaviour(value: unknown): value is Behaviour {
  return value === 'random' || value instanceof Policy || value instanceof Rule;
}

/** Throws if the behaviour was made for another model. */
export function fixedPolicyOf(model: Model, behaviour: Behaviour): FixedPolicy {
  if (!isBehaviour(behaviour)) {
    throw new OptionError('Expected a Policy, a Rule from defineRule, or "random".');
  }
  if (behaviour === 'random') return stationaryPolicy('Acting at random', randomRule(model));
  checkPolicyFits(behaviour, model);
  if (behaviour instanceof Policy) return fromSavedPolicy(model, behaviour);
  return stationaryPolicy('The rule', compiledRule(model, behaviour));
}

export function stationaryPolicy(subject: string, rule: DecisionRule): FixedPolicy {
  return { subject, stageCount: 1, ruleAt: () => rule };
}

/** Takes the first of each set of actions. */
export function firstOf(actionSets: readonly (readonly number[])[]): ActionDistribution[] {
  return actionSets.map((set) => ({
    indices: set.slice(0, 1),
    probabilities: set.length > 0 ? [1] : [],
  }));
}

function randomRule({ actions, parts }: Model): DecisionRule {
  return {
    codes: FlatGraph.constant(parts.signature.space.sizes, 0),
    distributions: [{ indices: [...actions.keys()], probabilities: actions.map(() => 1 / actions.length) }],
    amongAllowed: true,
  };
}

function compiledRule(model: Model, rule: Rule): DecisionRule {
  if (!areAlike(rule.variables, model.variables)) {
    throw new PolicyError(
      'The rule was made for a model with other values, or another order of the variables. ' +
        'Define it again for this one.',
    );
  }
  const diagrams = new Diagrams(rule.signature.sizes);
  const compiler = new EffectCompiler(diagrams, rule.signature);
  const codes = diagrams.freeze(compiler.transition(rule.formula, rule.slot));
  return {
    codes,
    distributions: renumbered(compiler.lotteries.all, rule.actionNames, model),
    amongAllowed: false,
  };
}

function fromSavedPolicy(model: Model, policy: Policy): FixedPolicy {
  const { stages, actionSets, planned } = policy.data;
  const distributions = renumbered(firstOf(actionSets), policy.actionNames, model);
  const isAlike = areAlike(policy.variables, model.variables);
  const known = new Map<number, DecisionRule>();
  const everywhere = FlatGraph.constant(policy.space.sizes, 1);
  return {
    subject: 'The policy',
    stageCount: stages.length,
    covered: isAlike ? planned : translate(setGraph(planned ?? everywhere), policy, model, true),
    ruleAt(stepsLeft) {
      const at = Math.min(stepsLeft, stages.length) - 1;
      if (!known.has(at)) {
        const { choice } = stages[at];
        const codes = isAlike ? choice : translate(asGraph(choice, planned), policy, model, false);
        known.set(at, { codes, distributions, amongAllowed: false });
      }
      return known.get(at)!;
    },
  };
}

function renumbered(distributions: readonly ActionDistribution[], names: readonly string[], { actions }: Model): ActionDistribution[] {
  const positions = new Map(actions.map((name, position) => [name, position]));
  return distributions.map(({ indices, probabilities }) => ({
    indices: indices.map((index) => positions.get(names[index])!),
    probabilities,
  }));
}

function areAlike(these: readonly Variable[], those: readonly Variable[]): boolean {
  return these.every(
    ({ name, values }, at) =>
      name === those[at].name &&
      values.length === those[at].values.length &&
      values.every((value, index) => String(value) === String(those[at].values[index])),
  );
}

/** A policy's graph over the model's numbering. A set loses the values that the policy lacks. */
function translate(graph: FlatGraph, policy: Policy, model: Model, isSet: boolean): FlatGraph {
  const { space } = model.parts.signature;
  const variables = policy.variables.map(({ name }) =>
    model.variables.findIndex((variable) => variable.name === name),
  );
  const indices = variables.map((variable, own) =>
    model.variables[variable].values.map((value) => policy.space.indexOf(own, value)),
  );
  const diagrams = new Diagrams(
    space.sizes,
    orderOf(variables.length, [graph]).map((own) => variables[own]),
  );
  const nodes = new Map<number, Diagram>();
  const resolve = (node: number): Diagram =>
    node < 0 ? diagrams.constant(graph.leaves[~node]) : nodes.get(node)!;
  for (let node = 0; node < graph.cells.length; node = graph.after(node)) {
    const own = graph.variableOf(node);
    const children = graph.childrenOf(node);
    const branches = indices[own].map((index) => resolve(children[Math.max(index, 0)]));
    nodes.set(node, diagrams.branch(variables[own], branches));
  }
  let whole = resolve(graph.root);
  for (const [own, variable] of isSet ? variables.entries() : []) {
    const isKnown = indices[own].map((index) => diagrams.constant(Number(index >= 0)));
    whole = diagrams.intersection(whole, diagrams.branch(variable, isKnown));
  }
  return diagrams.freeze(whole);
}
