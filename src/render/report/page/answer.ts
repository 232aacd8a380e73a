import { listItem } from '../../../graph/value-list.js';
import type { Advice } from './adviser.js';
import { byId, type Child, element, fill } from './dom.js';
import { rounded } from '../../../support/numbers.js';

/** Further actions are folded away. */
const ACTIONS_IN_VIEW = 6;

/** Says why there is no answer. */
export function showRefusal(headline: string, ...details: readonly Child[]): void {
  fill(byId('verdict'), element('p', 'refusal', headline));
  fill(byId('reasons'), ...details);
}

/** @param tests Those on the way to the action, in words. */
export function showAdvice(advice: Advice, names: readonly string[], tests: string[]): void {
  const { best, value, gain, actionValues } = advice;
  const headings = ['Terminal state', 'Best action', 'Equally good actions'];
  fill(
    byId('verdict'),
    element('p', 'remark', headings[Math.min(best.length, 2)]),
    element('p', 'figure', best.map((action) => listItem(names[action])).join(', ') || 'No action'),
    value !== undefined && element('p', 'remark', worthOf(value, gain)),
  );
  const path = element('ol', 'path', ...tests.map((test) => element('li', '', test)));
  path.ariaLabel = 'Path in the policy';
  const ruin = gain === undefined ? 'minus infinity' : 'lowers the gain';
  const tooLarge = best.length > 0 && 'The model is too large to give the values of actions here.';
  fill(
    byId('reasons'),
    ...(actionValues
      ? ranking(actionValues, best, names, ruin)
      : [element('p', 'remark', tooLarge)]),
    element('p', 'remark', tests.length > 0 ? 'Decided by' : 'It is the same in every state.'),
    path,
  );
}

function worthOf(value: number, gain?: number): string {
  if (gain === undefined) return `The state is worth ${rounded(value)}.`;
  return `The state earns ${rounded(gain)} per step in the long run, and ${rounded(value)} beyond that in all.`;
}

/** @param ruin What is said of an action that is worth minus infinity. */
function ranking(
  values: readonly (number | null)[],
  best: readonly number[],
  names: readonly string[],
  ruin: string,
): Child[] {
  const isBest = (action: number): boolean => best.includes(action);
  const ranked = [...values.keys()].sort((a, b) => {
    if (isBest(a) || isBest(b)) return Number(isBest(b)) - Number(isBest(a));
    const [first, second] = [values[a], values[b]];
    if (first === null || second === null) return Number(first === null) - Number(second === null);
    return first === second ? 0 : second - first;
  });
  const rows = ranked.map((action) => {
    const value = values[action];
    const isBarred = value === null || value === -Infinity;
    const loss = isBarred || isBest(action) ? '' : rounded(values[best[0]]! - value, 3);
    const worth = value === null ? 'not allowed' : isBarred ? ruin : rounded(value);
    const cells = [names[action], worth, loss];
    const look = isBest(action) ? 'best' : isBarred ? 'barred' : '';
    return element('tr', look, ...cells.map((cell) => element('td', '', cell)));
  });
  if (rows.length <= ACTIONS_IN_VIEW + 2) return [tableOf(rows)];
  const summary = element('summary', '', `${rows.length - ACTIONS_IN_VIEW} more actions`);
  const more = element('details', '', summary, tableOf(rows.slice(ACTIONS_IN_VIEW)));
  more.open = byId('reasons').querySelector('details')?.open ?? false;
  return [tableOf(rows.slice(0, ACTIONS_IN_VIEW)), more];
}

function tableOf(rows: readonly HTMLElement[]): HTMLElement {
  const headings = ['Action', 'Value', 'Loses'].map((heading) => element('th', '', heading));
  const head = element('thead', '', element('tr', '', ...headings));
  return element('table', 'ranking', head, element('tbody', '', ...rows));
}
