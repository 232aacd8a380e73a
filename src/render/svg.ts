import type { Viz } from '@viz-js/viz';
import { type Drawing, drawingOf, edgeLength } from '../graph/drawing.js';
import type { FlatGraph } from '../graph/flat-graph.js';
import { drawingDot, pictureGraph, type PictureOptions } from '../policy/picture.js';
import { checkPolicy, type Policy } from '../policy/policy.js';

export interface SvgOptions extends PictureOptions {
  /** Called if only the top of the graph is drawn, with the nodes shown and the nodes in all. */
  readonly onCut?: (shown: number, total: number) => void;
}

/** Past either figure, a layout can take many seconds. */
const WHOLE = { nodes: 600, edgeLength: 2000 };
/** A part is only a glimpse, so it is kept small enough to read. */
const TOP = { nodes: 100, edgeLength: 400 };

let graphviz: Promise<Viz> | undefined;

/**
 * A picture of the policy, or of the value function. A large graph is cut to its top, unless
 * `maxNodes` says how much to draw.
 */
export async function toSvg(policy: Policy, options: SvgOptions = {}): Promise<string> {
  checkPolicy(policy);
  const graph = pictureGraph(policy.data, options);
  const drawing =
    options.maxNodes === undefined ? quickToLayOut(graph) : drawingOf(graph, options.maxNodes);
  if (drawing.isCut) options.onCut?.(drawing.size, graph.size);
  return layOut(drawingDot(policy.data, drawing, options, true));
}

/** @internal */
export async function layOut(dot: string): Promise<string> {
  graphviz ??= import('@viz-js/viz').then(({ instance }) => instance());
  return (await graphviz).renderString(dot, { format: 'svg' });
}

/** @internal The whole graph, or else its top. */
export function quickToLayOut(graph: FlatGraph): Drawing {
  const whole = drawingOf(graph, WHOLE.nodes);
  if (!whole.isCut && edgeLength(whole) <= WHOLE.edgeLength) return whole;
  let drawing = drawingOf(graph, TOP.nodes);
  while (edgeLength(drawing) > TOP.edgeLength) {
    drawing = drawingOf(graph, Math.floor(drawing.size * 0.9));
  }
  return drawing;
}
