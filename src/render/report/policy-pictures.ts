import { toDot } from '../../graph/dot.js';
import type { Drawable, Drawing } from '../../graph/drawing.js';
import { actionStyles } from '../../policy/leaf-styles.js';
import type { Policy } from '../../policy/policy.js';
import { quickToLayOut } from '../svg.js';
import { type Html, html } from './html.js';
import { inlineSvg } from './inline-svg.js';
import { shortCount } from '../../support/numbers.js';

/** In all pictures together, since each takes time to lay out and room in the file. */
const MOST_EDGES = 2000;

interface PolicyPictures {
  /** A `figure` for each, of which only the first is in view. */
  readonly figures: Html;
  readonly isComplete: boolean;
  /** Says how the first one was cut, if it was. */
  readonly cut: string | false;
}

/** The first of the graphs, and as many of the others as is cheap. */
export async function policyPictures(
  policy: Policy,
  choices: ReadonlyMap<number, Drawable>,
): Promise<PolicyPictures> {
  const drawings: [index: number, drawing: Drawing][] = [];
  let edges = 0;
  for (const [index, graph] of choices) {
    const drawing = quickToLayOut(graph);
    for (const branches of drawing.branches.values()) edges += branches.length;
    if (edges > MOST_EDGES && drawings.length > 0) break;
    drawings.push([index, drawing]);
  }
  const sets = drawings.flatMap(([, { graph, leaves }]) => leaves.map((at) => graph.leaves[~at]));
  const leaf = actionStyles(policy.data, [...new Set(sets)]);
  const figures: Html[] = [];
  for (const [index, drawing] of drawings) {
    const dot = toDot(drawing, {
      variables: policy.variables,
      leaf,
      caption: [],
      isForViewing: true,
    });
    const svg = await inlineSvg(dot, 'The policy as a decision diagram. The rules say the same.');
    figures.push(
      html`<figure
        data-graph="${index}"
        data-note="${cutOf(drawing)}"
        ${figures.length > 0 && 'hidden'}
      >
        ${svg}
      </figure>`,
    );
  }
  return {
    figures: html`${figures}`,
    isComplete: drawings.length === choices.size,
    cut: cutOf(drawings[0][1]),
  };
}

function cutOf({ isCut, size, graph }: Drawing): string | false {
  return (
    isCut &&
    `The picture shows only the top ${size} of the policy's ${shortCount(graph.size)} nodes.`
  );
}
