import { instance } from '@viz-js/viz';
import type { State } from '../../src/model/variable.js';

interface Drawn {
  _ldraw_?: { op: string; text?: string }[];
  fillcolor?: string;
}
interface Layout extends Drawn {
  objects: Drawn[];
  edges?: (Drawn & { tail: number; head: number })[];
}

const viz = await instance();

/** The text as Graphviz draws it, after its escapes and entities. Its JSON doubles backslashes. */
const shown = ({ _ldraw_ = [] }: Drawn) =>
  _ldraw_
    .flatMap(({ text }) => text ?? [])
    .join(' ')
    .replaceAll('\\\\', '\\');

/** Reads DOT with Graphviz itself, and fails on any warning. */
export function readDot(dot: string) {
  const { output, errors } = viz.render(dot, { format: 'json' });
  // Without the system's fonts, Graphviz estimates the width of other letters, and says so.
  const faults = errors.filter(({ message }) => !message.includes('width of non-ASCII'));
  if (output === undefined || faults.length > 0) throw new Error(JSON.stringify(errors));
  const layout: Layout = JSON.parse(output);
  const nodes = layout.objects.map((node) => ({ text: shown(node), fill: node.fillcolor }));
  const edges = (layout.edges ?? []).map((edge) => ({ ...edge, text: shown(edge) }));
  const leaves = nodes.filter((_, node) => !edges.some(({ tail }) => tail === node));

  /** The text of the leaf that a reader of the picture arrives at. */
  function follow(state: State) {
    let node = nodes.findIndex((_, at) => !edges.some(({ head }) => head === at));
    while (!leaves.includes(nodes[node])) {
      const value = state[nodes[node].text];
      const ways = edges.filter(({ tail, text }) => tail === node && lists(text, value));
      if (ways.length !== 1)
        throw new Error(`${ways.length} edges for ${nodes[node].text}=${value}`);
      node = ways[0].head;
    }
    return nodes[node].text;
  }
  return { nodes, edges, leaves, caption: shown(layout), follow };
}

function lists(label: string, value: unknown) {
  return label.split(', ').some((item) => {
    const range = /^(-?\d+)\.\.(-?\d+)$/.exec(item);
    return range
      ? +range[1] <= Number(value) && Number(value) <= +range[2]
      : item === String(value);
  });
}
