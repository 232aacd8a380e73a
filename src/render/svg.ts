import type { Viz } from '@viz-js/viz';
import { type Drawing, drawingOf, edgeLength } from '../graph/drawing.js';
import type { FlatGraph } from '../graph/flat-graph.js';
import { drawingDot, pictureGraph, type PictureOptions } from '../planning/policy/picture.js';
import type { Policy } from '../planning/policy/policy.js';

export interface SvgOptions extends PictureOptions {
  /** Called if only the top of the graph is drawn, with the nodes shown and the nodes in all. */
  readonly onCut?: (shown: number, total: number) => void;
}

/** Past either, the layout takes more than a few seconds, and nobody can read the result. */
const MAX_NODES = 300;
const MAX_EDGE_LENGTH = 1500;
const MAX_LIST_LINES = 8;

let graphviz: Promise<Viz> | undefined;

/**
 * A picture of the policy, or of the value function. A large graph is cut to its top, unless
 * `maxNodes` says how much to draw.
 */
export async function toSvg(policy: Policy, options: SvgOptions = {}): Promise<string> {
  const graph = pictureGraph(policy, options);
  const drawing =
    options.maxNodes === undefined ? quickToLayOut(graph) : drawingOf(graph, options.maxNodes);
  if (drawing.isCut) options.onCut?.(drawing.size, graph.size);
  graphviz ??= import('@viz-js/viz').then(({ instance }) => instance());
  const dot = drawingDot(policy, drawing, options, MAX_LIST_LINES);
  return (await graphviz).renderString(dot, { format: 'svg' });
}

function quickToLayOut(graph: FlatGraph): Drawing {
  let drawing = drawingOf(graph, MAX_NODES);
  while (edgeLength(drawing) > MAX_EDGE_LENGTH) {
    drawing = drawingOf(graph, Math.floor(drawing.size * 0.9));
  }
  return drawing;
}
