import type { PlanResult } from '../../planning/result.js';
import { html } from './html.js';
import type { Section } from './section.js';
import { counted, rounded } from '../../support/numbers.js';

export function convergenceSection(result: PlanResult): Section {
  const { iterations, seconds, engine, engineReason, policy } = result;
  const meaning = policy.horizon
    ? 'With a horizon each backup adds one step, so the change need not shrink.'
    : policy.discount < 1
      ? 'Planning ends when the values have all but stopped changing.'
      : 'Planning ends with a proof of the error bound. Listed states are solved directly, which takes no further backups.';
  const body = html`<p>
      A backup updates the value of every state. ${meaning} The ${engine} engine made
      ${counted(iterations, 'backup')} in ${rounded(seconds, 2)} s. ${engineReason}
    </p>
    <div id="convergence-chart"></div>
    <noscript>The charts need JavaScript.</noscript>`;
  return { id: 'convergence', title: 'Convergence', body };
}

/** The anytime method has no bound that shrinks. */
export function anytimeMethodSection({
  iterations,
  seconds,
  nodes,
  engineReason,
}: PlanResult): Section {
  const body = html`<p>
    ${engineReason} The anytime method made ${counted(iterations, 'round')} in
    ${rounded(seconds, 2)} s, and kept the policy that earned most in simulation. That has
    ${counted(nodes, 'feature')}.
  </p>`;
  return { id: 'method', title: 'Method', body };
}
