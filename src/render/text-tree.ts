import { mergeParallel } from '../graph/drawing.js';
import type { FlatGraph } from '../graph/flat-graph.js';
import { listItem, valueList } from '../graph/value-list.js';
import { printable } from '../support/printable.js';
import { listSome } from '../support/suggestion.js';
import { TERMINAL_LABEL } from '../policy/leaf-styles.js';
import type { Policy } from '../policy/policy.js';

export interface TextTree {
  readonly lines: readonly string[];
  /** Whether a branch ends in `…`. */
  readonly isCut: boolean;
}

/** A line of the tree. A node that several paths share gets a twig for each. */
interface Twig {
  readonly test: string;
  readonly node: number;
  children?: readonly Twig[];
}

/** The policy as an indented tree. Branches near the root get their lines first. */
export function textTree(policy: Policy, maxLines: number = 40): TextTree {
  const graph = policy.graph('choice');
  if (graph.root < 0)
    return { lines: [`always → ${actionsAt(policy, graph, graph.root)}`], isCut: false };

  const allTop = twigsOf(policy, graph, graph.root);
  const top = allTop.slice(0, maxLines);
  const queue = [...top];
  for (const twig of queue) {
    if (twig.node < 0) continue;
    const children = twigsOf(policy, graph, twig.node);
    if (queue.length + children.length > maxLines) continue;
    twig.children = children;
    queue.push(...children);
  }

  const lines: string[] = [];
  let isCut = top.length < allTop.length;
  const write = (twigs: readonly Twig[], indent: string): void => {
    twigs.forEach(({ test, node, children }, place) => {
      const isLast = place === twigs.length - 1;
      const ending = node < 0 ? ` → ${actionsAt(policy, graph, node)}` : children ? '' : ' …';
      isCut ||= node >= 0 && !children;
      lines.push(`${indent}${isLast ? '└─' : '├─'} ${test}${ending}`);
      if (children) write(children, indent + (isLast ? '   ' : '│  '));
    });
  };
  write(top, '');
  if (top.length < allTop.length) lines.push(`… and ${allTop.length - top.length} more`);
  return { lines, isCut };
}

function twigsOf(policy: Policy, graph: FlatGraph, node: number): Twig[] {
  const variable = policy.variables[graph.variableOf(node)];
  return mergeParallel(graph.childrenOf(node)).map(({ values, target }) => ({
    test: printable(`${variable.name} = ${listSome(valueList(variable, values))}`),
    node: target,
  }));
}

function actionsAt({ data }: Policy, graph: FlatGraph, leaf: number): string {
  const names = data.actionSets[graph.leaves[~leaf]].map((action) =>
    listItem(data.actions[action]),
  );
  return names.length === 0 ? TERMINAL_LABEL : printable(listSome(names));
}
