import { type Drawable, mergeParallel } from '../graph/drawing.js';
import { listItem, valueList } from '../graph/value-list.js';
import { type Meter, UNMETERED } from '../support/meter.js';
import { printable } from '../support/printable.js';
import { listSome } from '../support/suggestion.js';
import { asDrawable } from '../policy/as-graph.js';
import { TERMINAL_LABEL } from '../policy/leaf-styles.js';
import type { Policy } from '../policy/policy.js';

export interface TextTree {
  readonly lines: readonly string[];
  /** Whether a branch ends in `…`. */
  readonly isCut: boolean;
}

/** A line of the tree. A node that several paths share gets a branch for each. */
interface Branch {
  readonly variable: number;
  readonly values: readonly number[];
  readonly node: number;
  children?: readonly Branch[];
}

/** The policy as an indented tree. Branches near the root get their lines first. */
export function textTree(given: Policy, maxLines: number = 40, meter: Meter = UNMETERED): TextTree {
  const policy = given.shown();
  const graph = asDrawable(policy.stage().choice, policy.data.planned, meter);
  if (graph.root < 0)
    return { lines: [`always → ${actionsAt(policy, graph, graph.root)}`], isCut: false };

  const allTop = branchesOf(graph, graph.root, meter);
  const top = allTop.slice(0, maxLines);
  const queue = [...top];
  for (const branch of queue) {
    if (branch.node < 0) continue;
    const children = branchesOf(graph, branch.node, meter);
    if (queue.length + children.length > maxLines) continue;
    branch.children = children;
    queue.push(...children);
  }

  const lines: string[] = [];
  let isCut = top.length < allTop.length;
  const write = (branches: readonly Branch[], indent: string): void => {
    branches.forEach(({ variable, values, node, children }, place) => {
      const tested = policy.variables[variable];
      const test = printable(`${tested.name} = ${listSome(valueList(tested, values))}`);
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

function branchesOf(graph: Drawable, node: number, meter: Meter): Branch[] {
  const variable = graph.variableOf(node);
  const children = graph.childrenOf(node);
  meter.spend(children.length / 2);
  return mergeParallel(graph, node, children).map(({ values, target }) => ({
    variable,
    values,
    node: target,
  }));
}

function actionsAt({ data }: Policy, graph: Drawable, leaf: number): string {
  const names = data.actionSets[graph.leaves[~leaf]].map((action) =>
    listItem(data.actions[action]),
  );
  return names.length === 0 ? TERMINAL_LABEL : printable(listSome(names));
}
