import type { Policy } from '../../policy/policy.js';
import type { Meter } from '../../support/meter.js';
import { chartToSvg } from '../chart/chart-svg.js';
import type { Chart } from '../chart/chart.js';
import { defaultView } from '../plot/default-view.js';
import { chartOfView } from '../plot/policy-plot.js';
import { type Html, html } from './html.js';
import type { Packing } from './pack-policy.js';
import type { PagePlot } from './page-data.js';

/** A diagram this small shows all of a policy at a glance, where a plot shows one slice. */
const SMALL_DIAGRAM = 25;

/** The page draws it if it has the policy's tables. Otherwise it is drawn beforehand. */
export type LeadingPlot = { readonly live: PagePlot } | { readonly still: Chart };

/** The plot that takes the place of the decision diagram, if the policy suits one. */
export function leadingPlot(
  policy: Policy,
  start: readonly number[],
  packing: Packing | undefined,
  meter: Meter,
): LeadingPlot | undefined {
  const view = defaultView(policy, start, meter);
  if (!view) return undefined;
  const [diagram] = packing?.choices.values() ?? [];
  if (!view.isWhole && diagram && diagram.size <= SMALL_DIAGRAM) return undefined;
  if (!packing?.packed) return { still: chartOfView(policy, view.source, view, 'policy') };
  return { live: { axes: view.axes, declaredActions: policy.data.declaredActions } };
}

/** The page's script fills in the menus of a live plot. */
export async function plotPanel(plot: LeadingPlot): Promise<Html> {
  if ('still' in plot) {
    const source = `data:image/svg+xml,${encodeURIComponent(await chartToSvg(plot.still))}`;
    return html`<div id="picture" class="card">
      <img src="${source}" alt="Plot of the policy" />
    </div>`;
  }
  const menu = (id: string, label: string): Html =>
    html`<div class="field">
      <label for="${id}">${label}</label
      ><select id="${id}"></select>
    </div>`;
  return html`<div id="picture" class="card">
    <div class="fields" role="group" aria-label="What to plot">
      ${menu('plot-of', 'Show')} ${menu('plot-x', 'Horizontal axis')}
      ${menu('plot-y', 'Vertical axis')}
    </div>
    <div id="plot"><noscript>The plot needs JavaScript.</noscript></div>
  </div>`;
}
