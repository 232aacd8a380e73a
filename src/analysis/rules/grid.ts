import { TERMINAL_LABEL } from '../../policy/leaf-styles.js';
import { nameText } from './phrases.js';
import { freeName, type RuleTable } from './rule-table.js';

const CUT_LABEL = '(unknown: the table is cut short)';

/** A name that fills its cell is no list, so `cell[2,north]` and `repair(w=1,b=0)` need no quotes. */
function cellText(name: string): string {
  const rest = name.replace(/(?<=[[=]\S*),(?=\S*[\])]$)/g, '');
  return nameText(rest) === rest ? name : nameText(name);
}

/** A header, and a row for each rule: its number, a cell for each variable, and its action. */
export function gridOf({ variables, rules, isComplete }: RuleTable): string[][] {
  const names = variables.map(({ name }) => name);
  const header = [freeName('rule', variables), ...names, freeName('action', variables)];
  const rows = rules.map(({ conditions, action }, at) => {
    const texts = new Map(conditions.map(({ variable, text }) => [variable, text]));
    return [
      conditions.length > 0 ? String(at + 1) : at > 0 ? 'otherwise' : 'always',
      ...names.map((name) => texts.get(name) ?? ''),
      action === undefined ? TERMINAL_LABEL : cellText(action),
    ];
  });
  if (!isComplete) rows.push(['otherwise', ...names.map(() => ''), CUT_LABEL]);
  return [header.map(cellText), ...rows];
}
