import type { Viz } from '@viz-js/viz';
import { type Drawable, type Drawing, drawingOf, edgeLength } from '../graph/drawing.js';
import { drawingDot, pictureGraph, type PictureOptions } from '../policy/picture.js';
import { checkPolicy, type Policy } from '../policy/policy.js';
import type { Meter } from '../support/meter.js';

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
  return layOut(viewingDot(policy, options));
}

/** @internal What `toSvg` lays out. */
export function viewingDot(policy: Policy, options: SvgOptions, meter?: Meter): string {
  const { data } = policy.shown(options);
  const graph = pictureGraph(data, options, meter);
  const drawing =
    options.maxNodes === undefined
      ? quickToLayOut(graph, meter)
      : drawingOf(graph, options.maxNodes, meter);
  if (drawing.isCut) options.onCut?.(drawing.size, graph.size);
  return drawingDot(data, drawing, options, true, meter);
}

/** @internal */
export async function layOut(dot: string): Promise<string> {
  graphviz ??= import('@viz-js/viz').then(({ instance }) => instance());
  return (await graphviz).renderString(dot, { format: 'svg' });
}

/** @internal The whole graph, or else its top. */
export function quickToLayOut(graph: Drawable, meter?: Meter): Drawing {
  const whole = graph.size <= WHOLE.nodes && drawingOf(graph, Infinity, meter);
  if (whole && edgeLength(whole) <= WHOLE.edgeLength) return whole;
  let drawing = drawingOf(graph, TOP.nodes, meter);
  while (edgeLength(drawing) > TOP.edgeLength) {
    drawing = drawingOf(graph, Math.floor(drawing.size * 0.9), meter);
  }
  return drawing;
}
