import { toDot } from '../graph/dot.js';
import { type Drawable, type Drawing, drawingOf } from '../graph/drawing.js';
import { FlatGraph } from '../graph/flat-graph.js';
import type { Meter } from '../support/meter.js';
import { COUNT, validateOptions } from '../support/option-rules.js';
import { asDrawable } from './as-graph.js';
import { actionStyles, valueStyles } from './leaf-styles.js';
import { type PictureOptions, PICTURES } from './picture-options.js';
import { type PolicyData, stageOf } from './policy-data.js';
import { scopeOf } from './scope.js';

export type { PictureOptions };

PICTURES.dot = policyDot;

const NOT_CONVERGED = 'Not converged: planning stopped early.';
const NOT_PLANNED = { items: ['(no state was planned)'], fill: 'white' };

/** @internal */
export function policyDot(policy: PolicyData, options: PictureOptions = {}, meter?: Meter): string {
  const drawing = drawingOf(pictureGraph(policy, options, meter), options.maxNodes, meter);
  return drawingDot(policy, drawing, options, false, meter);
}

/** @internal Checks the options, and gives the graph that they ask for. */
export function pictureGraph(policy: PolicyData, options: PictureOptions, meter?: Meter): Drawable {
  const { of, stepsLeft, maxNodes } = options;
  validateOptions(
    { of, maxNodes: maxNodes === Infinity ? undefined : maxNodes },
    {
      of: ['"policy" or "value"', (name) => name === 'policy' || name === 'value'],
      maxNodes: COUNT,
    },
  );
  const f = stageOf(policy, stepsLeft)[of === 'value' ? 'value' : 'choice'];
  return asDrawable(f, policy.planned, meter);
}

/** @internal */
export function drawingDot(
  policy: PolicyData,
  drawing: Drawing,
  options: PictureOptions,
  isForViewing: boolean,
  meter?: Meter,
): string {
  if (plansNothing(policy))
    return toDot(drawing, {
      variables: policy.variables,
      leaf: () => NOT_PLANNED,
      caption: [NOT_CONVERGED],
    });
  const leaves = drawing.leaves.map((leaf) => drawing.graph.leaves[~leaf]);
  return toDot(
    drawing,
    {
      variables: policy.variables,
      leaf: options.of === 'value' ? valueStyles(leaves) : actionStyles(policy, leaves),
      caption: captionOf(policy, drawing, options),
      isForViewing,
    },
    meter,
  );
}

/** @internal */
export function plansNothing({ planned }: PolicyData): boolean {
  return planned instanceof FlatGraph && !planned.leaves.includes(1);
}

function captionOf(policy: PolicyData, drawing: Drawing, options: PictureOptions): string[] {
  const lines = [...(policy.caveat ?? [])];
  if (!policy.converged && !policy.caveat) lines.push(NOT_CONVERGED);
  if (policy.horizon !== undefined) {
    const asked = options.stepsLeft ?? policy.horizon;
    const steps = policy.converged ? asked : Math.min(asked, policy.stages.length);
    lines.push(`With ${steps} ${steps === 1 ? 'step' : 'steps'} left.`);
  }
  const scope = scopeOf(policy);
  if (scope) lines.push(`Holds only for ${scope}.`);
  if (options.of === 'value' && policy.objective === 'average')
    lines.push('The bias: what a state earns beyond the gain, in all.');
  if (options.of !== 'value' && stageOf(policy, options.stepsLeft).ties) {
    lines.push('Shows only the first of tied actions.');
  }
  if (drawing.isCut) {
    lines.push(`Cut short: the top ${drawing.size} of ${drawing.graph.size} nodes.`);
  }
  return lines;
}
