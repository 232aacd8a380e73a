import { mergeParallel } from '../graph/drawing.js';
import type { FlatGraph } from '../graph/flat-graph.js';
import { listItem, valueList } from '../graph/value-list.js';
import { printable } from '../support/printable.js';
import { listSome } from '../support/suggestion.js';
import { TERMINAL_LABEL } from '../policy/leaf-styles.js';
import type { Policy } from '../policy/policy.js';

interface TextTree {
  readonly lines: readonly string[];
  /** Whether a branch ends in `…`. */
  readonly isCut: boolean;
}

/** A line of the tree. A node that several paths share gets a branch for each. */
interface Branch {
  readonly test: string;
  readonly node: number;
  children?: readonly Branch[];
}

/** The policy as an indented tree. Branches near the root get their lines first. */
export function textTree(policy: Policy, maxLines: number = 40): TextTree {
  const graph = policy.graph('choice');
  if (graph.root < 0)
    return { lines: [`always → ${actionsAt(policy, graph, graph.root)}`], isCut: false };

  const allTop = branchesOf(policy, graph, graph.root);
  const top = allTop.slice(0, maxLines);
  const queue = [...top];
  for (const branch of queue) {
    if (branch.node < 0) continue;
    const children = branchesOf(policy, graph, branch.node);
    if (queue.length + children.length > maxLines) continue;
    branch.children = children;
    queue.push(...children);
  }

  const lines: string[] = [];
  let isCut = top.length < allTop.length;
  const write = (branches: readonly Branch[], indent: string): void => {
    branches.forEach(({ test, node, children }, place) => {
      const isLast = place === branches.length - 1;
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

function branchesOf(policy: Policy, graph: FlatGraph, node: number): Branch[] {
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
