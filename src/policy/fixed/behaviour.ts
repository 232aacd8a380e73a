import { type Diagram, Diagrams, ONE } from '../../graph/diagrams.js';
import { FlatGraph } from '../../graph/flat-graph.js';
import { FormulaCompiler } from '../../graph/formula-compiler.js';
import { orderOf } from '../../graph/graph-order.js';
import { OptionError } from '../../support/errors.js';
import { listedParts } from '../../model/listing.js';
import type { Model } from '../../model/model.js';
import { stepReader } from '../../model/parts.js';
import { partsAtStep } from '../../model/stages.js';
import { underHorizon } from '../../problem/timing.js';
import { asGraph, setDiagram, setGraph } from '../as-graph.js';
import { ApproximatePolicy } from '../fitted/approximate-policy.js';
import { tabulated } from '../fitted/tabulation.js';
import type { StateSet } from '../policy-data.js';
import { Policy } from '../policy.js';
import type { DecisionRule, FixedPolicy, ActionDistribution } from './fixed-policy.js';
import { compiledRule } from './compiled-rule.js';
import { areAlike, checkPolicyFits, checkRuleFits } from './policy-fit.js';
import { Rule } from './rule.js';

/** A way to act. `'random'` is uniform over the allowed actions. */
export type Behaviour = Policy | Rule | 'random';

export function isBehaviour(value: unknown): value is Behaviour {
  return value === 'random' || value instanceof Policy || value instanceof Rule;
}

/** Lists the combinations of choices. Throws if the behaviour was made for another model. */
export function fixedPolicyOf(
  given: Model,
  behaviour: Behaviour,
  horizon: number | undefined = given.horizon,
): FixedPolicy {
  if (!isBehaviour(behaviour)) {
    throw new OptionError('Expected a Policy, a Rule from defineRule, or "random".');
  }
  const model = underHorizon(given, horizon);
  if (behaviour === 'random') return stationaryPolicy('Acting at random', randomRule(model));
  if (behaviour instanceof Rule) {
    checkRuleFits(behaviour, model);
    return compiledRule(model, behaviour, horizon);
  }
  checkPolicyFits(behaviour, model, horizon);
  return fromSavedPolicy(
    model,
    behaviour instanceof ApproximatePolicy ? tabulated(behaviour) : behaviour,
  );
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
    distributions: [
      { indices: [...actions.keys()], probabilities: actions.map(() => 1 / actions.length) },
    ],
    amongAllowed: true,
  };
}

function fromSavedPolicy(model: Model, policy: Policy): FixedPolicy {
  const { stages, actionSets, planned } = policy.data;
  const distributions = renumbered(firstOf(actionSets), policy.actionNames, model);
  const isAlike = areAlike(policy.variables, model.variables);
  const known = new Map<number, DecisionRule>();
  const everywhere = FlatGraph.constant(policy.space.sizes, 1);
  const inModel = (set: StateSet): StateSet =>
    isAlike ? set : translate(setGraph(set), policy, model, true);
  const lost = policy.data.lost && inModel(policy.data.lost);
  return {
    subject: 'The policy',
    stageCount: stages.length,
    covered: isAlike ? planned : inModel(planned ?? everywhere),
    lost,
    ruleAt(stepsLeft) {
      const at = Math.min(stepsLeft, stages.length) - 1;
      if (!known.has(at)) {
        const { choice } = stages[at];
        const codes = isAlike ? choice : translate(asGraph(choice, planned), policy, model, false);
        const rule = { codes, distributions, amongAllowed: false };
        known.set(at, lost ? withFirstAllowed(model, rule, lost) : rule);
      }
      return known.get(at)!;
    },
  };
}

/** The same decision rule, but in some states it takes the first action that is allowed. */
function withFirstAllowed(model: Model, rule: DecisionRule, states: StateSet): DecisionRule {
  const listed = listedParts(model.parts);
  const { signature, actions } = stepReader(listed) ? partsAtStep(listed, 0) : listed;
  const codes = asGraph(rule.codes);
  const own = orderOf(signature.variables.length, [codes]);
  const others = [...signature.sizes.keys()].slice(own.length);
  const diagrams = new Diagrams(signature.sizes, [...own, ...others]);
  const compiler = new FormulaCompiler(diagrams, signature);
  const among = setDiagram(diagrams, states);
  const merged = actions.reduceRight(
    (later, { when }, action) =>
      diagrams.mix(
        diagrams.intersection(among, when ? compiler.truth(when.formula) : ONE),
        diagrams.constant(rule.distributions.length + action),
        later,
      ),
    diagrams.thaw(codes),
  );
  const singles = firstOf(actions.map((_, action) => [action]));
  return {
    ...rule,
    codes: diagrams.freeze(merged),
    distributions: [...rule.distributions, ...singles],
  };
}

function renumbered(
  distributions: readonly ActionDistribution[],
  names: readonly string[],
  { actions }: Model,
): ActionDistribution[] {
  const positions = new Map(actions.map((name, position) => [name, position]));
  return distributions.map(({ indices, probabilities }) => ({
    indices: indices.map((index) => positions.get(names[index])!),
    probabilities,
  }));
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
