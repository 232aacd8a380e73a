import { digraph, quote } from '../../graph/dot.js';
import { valueList } from '../../graph/value-list.js';
import { slotsOf } from '../../model/formula.js';
import type { Clause, ModelParts } from '../../model/parts.js';
import type { Problem } from '../../problem/problem.js';
import { parentsOf } from '../../problem/variable-order.js';
import { shortCount } from '../../support/numbers.js';
import { listSome } from '../../support/suggestion.js';
import { html, notes, table } from './html.js';
import { inlineSvg, viewer } from './inline-svg.js';
import type { Section } from './section.js';

/** Past these, the picture is a tangle, and slow to lay out. */
const MOST_ARROWS = 200;
const MOST_NODES = 100;

const LOOKS = {
  variable: '',
  draw: ', style="rounded,dashed", class="draw"',
  payoff: ', style=filled, fillcolor="#a9dfb4", class="payoff"',
};

interface Node {
  readonly name: string;
  readonly kind: keyof typeof LOOKS;
  readonly parents: ReadonlySet<number>;
  /** The parents that only decide whether an action that changes it is allowed. */
  readonly gates?: ReadonlySet<number>;
}

export async function dependencySection(parts: ModelParts, problem: Problem): Promise<Section> {
  const { signature } = problem;
  const allGates = gatesOf(parts);
  const nodes = [
    ...parentsOf(problem).map((causes, target): Node => {
      const gates = new Set([...allGates[target]].filter((gate) => !causes.has(gate)));
      const parents = new Set([...causes, ...gates]);
      const kind = signature.isDraw(target) ? 'draw' : 'variable';
      return { name: signature.targets[target].name, kind, parents, gates };
    }),
    ...payoffsOf(parts),
  ];
  const shown = drawable(nodes);
  const cut =
    shown.length < nodes.length &&
    `The dependency graph shows only the first ${shown.length} of its ${shortCount(nodes.length)} ` +
      'nodes; the table under it has them all.';
  const rows = nodes.map(({ name, kind, parents }, at) => {
    const variable = signature.targets.at(at);
    return [
      kind === 'draw' ? `${name} (drawn at each step)` : name,
      variable ? listSome(valueList(variable)) : '(reward or cost)',
      listSome([...parents].sort((a, b) => a - b).map((parent) => nodes[parent].name)) || '–',
    ];
  });
  const svg = await inlineSvg(dotOf(shown), 'The dependency graph. The table below says the same.');
  const body = html`<p>
      An arrow leads from a variable to another whose next value it affects under some action.
      ${shown.some(({ gates }) => gates?.size) && 'It is dotted where the variable only allows such an action.'}
      Rewards and costs are green. ${signature.draws.length > 0 && 'Random draws are dashed.'}
    </p>
    ${notes([cut])} ${viewer('Dependency graph', svg)}
    <details>
      <summary>The variables as a table</summary>
      ${table('Variables', ['Name', 'Values', 'Depends on'], rows)}
    </details>`;
  return { id: 'dependencies', title: 'Dependencies', body, omissions: [cut] };
}

/** By target: the other variables that decide whether an action with an effect on it is allowed. */
function gatesOf({ signature, actions }: ModelParts): Set<number>[] {
  const gates = signature.targets.map(() => new Set<number>());
  for (const { when, effects } of actions) {
    for (const gate of when ? slotsOf(when.formula) : []) {
      for (const target of effects.keys()) if (target !== gate) gates[target].add(gate);
    }
  }
  return gates;
}

function payoffsOf({ signature, reward, goals, actions }: ModelParts): Node[] {
  const payoff = (name: string, clauses: readonly (Clause | undefined)[]): Node => {
    const slots = clauses.flatMap((clause) => (clause ? slotsOf(clause.formula) : []));
    const targets = slots.map((slot) =>
      signature.targetOf(slot) < 0 ? slot : signature.targetOf(slot),
    );
    return { name, kind: 'payoff', parents: new Set(targets) };
  };
  const costs = actions.map((action) => action.cost);
  return [
    payoff('reward', [reward, ...actions.map((action) => action.reward)]),
    ...goals.map((goal) => payoff(`goal: ${goal.name}`, [goal.reward])),
    payoff('cost', costs),
  ].filter(({ parents }) => parents.size > 0);
}

/** The longest start of the list that can be drawn, with the arrows within it. */
function drawable(nodes: readonly Node[]): Node[] {
  for (let length = Math.min(nodes.length, MOST_NODES); ; length--) {
    const shown = nodes.slice(0, length).map((node) => ({
      ...node,
      parents: new Set([...node.parents].filter((parent) => parent < length)),
    }));
    if (shown.reduce((sum, { parents }) => sum + parents.size, 0) <= MOST_ARROWS) return shown;
  }
}

function dotOf(nodes: readonly Node[]): string {
  const styleOf = (from: number, to: number): string | undefined => {
    if (!nodes[to].parents.has(from)) return undefined;
    return nodes[to].gates?.has(from) ? 'dotted' : 'solid';
  };
  const statements = nodes.flatMap(({ name, kind, parents }, at) => [
    `n${at} [label=${quote([name])}${LOOKS[kind]}];`,
    ...[...parents].flatMap((parent) => {
      const style = styleOf(parent, at);
      const isMutual = style === styleOf(at, parent);
      if (isMutual && parent > at) return [];
      return `n${parent} -> n${at} [style=${style}, dir=${isMutual ? 'both' : 'forward'}];`;
    }),
  ]);
  return digraph(['rankdir=LR; ranksep=0.5; nodesep=0.2;', ...statements]);
}
