import { type Drawable, mergeParallel } from '../../graph/drawing.js';
import { asDrawable } from '../../policy/as-graph.js';
import type { Decisions, PolicyData } from '../../policy/policy-data.js';
import type { Meter } from '../../support/meter.js';
import type { Cube, CubeRule } from './cube.js';
import { NO_ACTION } from './task.js';
import { attempt } from './work-limit.js';

/**
 * A rule for each path of the policy's graph, with the action that most edges lead to as the last,
 * "otherwise". The list is longer than a search would make it, but needs no diagram of the planned
 * states, which wide variables make huge. It ends early after `mostRules` rules, or too much work.
 */
export function pathRules(
  { variables, actionSets, planned }: PolicyData,
  { choice }: Decisions,
  mostRules: number,
  meter: Meter,
): CubeRule[] {
  const rules: CubeRule[] = [];
  attempt(meter, (work) => {
    const graph = asDrawable(choice, planned, work);
    const actionAt = (leaf: number): number => actionSets[graph.leaves[~leaf]][0] ?? NO_ACTION;
    const usual = commonest(graph, actionAt);
    const cube: Cube = [];
    const follow = (node: number): boolean => {
      if (node < 0) return rules.push({ cube: [...cube], action: actionAt(node) }) <= mostRules;
      const variable = graph.variableOf(node);
      const { length } = variables[variable].values;
      const outer = cube[variable];
      work.spend(graph.childrenOf(node).length);
      for (const { values, target } of mergeParallel(graph, node, graph.childrenOf(node))) {
        if (target < 0 && actionAt(target) === usual) continue;
        // Putting a condition into words takes a few passes over the variable's values.
        work.spend(2 * length);
        const set = (cube[variable] = new Uint8Array(length));
        for (const value of values) set[value] = outer?.[value] ?? 1;
        if (!follow(target)) return false;
      }
      cube[variable] = outer;
      return true;
    };
    if (graph.root < 0 || follow(graph.root)) rules.push({ cube: [], action: usual });
  });
  return rules;
}

function commonest(graph: Drawable, actionAt: (leaf: number) => number): number {
  const counts = new Map<number, number>();
  const seen = new Set([graph.root]);
  for (const node of seen) {
    if (node < 0) return actionAt(node);
    for (const child of new Set(graph.childrenOf(node))) {
      if (child >= 0) seen.add(child);
      else counts.set(actionAt(child), (counts.get(actionAt(child)) ?? 0) + 1);
    }
  }
  return [...counts].reduce((a, b) => (b[1] > a[1] ? b : a))[0];
}
