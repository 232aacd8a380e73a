import { TERMINAL_LABEL } from '../../policy/leaf-styles.js';
import type { Policy } from '../../policy/policy.js';
import { type RuleCondition, rulesOf } from '../../analysis/rules/rules.js';
import type { Meter } from '../../support/meter.js';
import { type Html, html, notes, table } from './html.js';
import type { Section } from './section.js';

/** More than these do not fit in their box without scrolling. */
const FEW_RULES = 10;
const MOST_RULES = 500;
/** In all the rules together: about 300 kB. */
const MOST_CONDITIONS = 5000;

export function rulesSection(policy: Policy, meter: Meter): Section {
  const isWhole = policy.converged || policy.kind === 'anytime';
  const stepsLeft = isWhole ? policy.horizon : policy.horizon && policy.data.stages.length;
  const found = rulesOf(policy, { stepsLeft, maxRules: MOST_RULES }, meter);
  let conditionCount = 0;
  const rules = found.rules.filter(
    ({ conditions }) => (conditionCount += conditions.length) <= MOST_CONDITIONS,
  );
  const cut =
    (!found.isComplete || rules.length < found.rules.length) &&
    `The rules are cut short after ${rules.length}: they hold, but some states match none of them.`;
  const rows = rules.map(({ conditions, action }, at) => [
    at + 1,
    conditions.length > 0 ? conditions.map(conditionOf) : at === 0 ? 'always' : 'otherwise',
    action ?? TERMINAL_LABEL,
  ]);
  // The table's first note says that it is cut short, which `cut` has said.
  const scope = found.notes.slice(found.isComplete ? 0 : 1).join(' ');
  const body = html`<p>
      Take the first rule whose conditions all hold.
      ${!cut && rows.length > FEW_RULES && `There are ${rows.length}.`} ${scope}
    </p>
    ${notes([cut])} ${rows.length > 0 && table('List of rules', ['#', 'If', 'Then'], rows)}`;
  return { id: 'rules', title: 'Rules', body, omissions: [cut] };
}

function conditionOf({ variable, text }: RuleCondition): Html {
  return html`<span class="condition">${variable}: <b>${text}</b></span> `;
}
