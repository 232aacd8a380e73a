import { digraph, quote } from '../../graph/dot.js';
import { valueList } from '../../graph/value-list.js';
import type { ModelParts } from '../../model/parts.js';
import type { Problem } from '../../problem/problem.js';
import { shortCount } from '../../support/numbers.js';
import { listSome } from '../../support/suggestion.js';
import { dependencyNodes, type Node } from './dependency-nodes.js';
import { html, notes, table } from './html.js';
import { inlineSvg, viewer } from './inline-svg.js';
import type { Section } from './section.js';

/** Past these, the picture is a tangle, and slow to lay out. */
const MOST_ARROWS = 200;
const MOST_NODES = 100;

const LOOKS: Record<Node['kind'], string> = {
  variable: '',
  draw: ', style="rounded,dashed", class="draw"',
  choice: ', style=filled, fillcolor="#a6d3f2", class="choice"',
  step: ', class="step"',
  payoff: ', style=filled, fillcolor="#a9dfb4", class="payoff"',
};

/** What the table adds to the name of a node. */
const REMARKS: Partial<Record<Node['kind'], string>> = {
  draw: ' (drawn at each step)',
  choice: ' (chosen with an action)',
  step: ' (the steps taken)',
};

export async function dependencySection(parts: ModelParts, problem?: Problem): Promise<Section> {
  const nodes = dependencyNodes(parts, problem);
  const has = (kind: Node['kind']): boolean => nodes.some((node) => node.kind === kind);
  const shown = drawable(nodes);
  const cut =
    shown.length < nodes.length &&
    `The dependency graph shows only the first ${shown.length} of its ${shortCount(nodes.length)} ` +
      'nodes; the table under it has them all.';
  const rows = nodes.map(({ name, kind, parents, values }) => [
    name + (REMARKS[kind] ?? ''),
    values ? listSome(valueList({ name, values })) : '(reward or cost)',
    listSome([...parents].sort((a, b) => a - b).map((parent) => nodes[parent].name)) || '–',
  ]);
  const svg = await inlineSvg(dotOf(shown), 'The dependency graph. The table below says the same.');
  const body = html`<p>
      An arrow leads from a variable to another whose next value it affects under some action.
      ${shown.some(({ gates }) => gates?.size) && 'It is dotted where the variable only allows such an action.'}
      Rewards and costs are green. ${has('draw') && 'Random draws are dashed.'}
      ${has('choice') && 'What is chosen with an action is blue.'}
      ${has('step') && 'The step counts the steps taken, from 0.'}
    </p>
    ${notes([cut])} ${viewer('Dependency graph', svg)}
    <details>
      <summary>The variables as a table</summary>
      ${table('Variables', ['Name', 'Values', 'Depends on'], rows)}
    </details>`;
  return { id: 'dependencies', title: 'Dependencies', body, omissions: [cut] };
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
