import { narrowed } from './full-width.js';
import type { LogOptions } from './log-options.js';

/** The usual names of the columns that are not variables, the likeliest first, as `nameKey`s. */
export const USUAL_NAMES = {
  action: ['action', 'actions', 'actiontaken', 'act', 'decision', 'a'],
  reward: ['reward', 'rewards', 'rew', 'payoff', 'r'],
  episode: ['episode', 'episodeid', 'ep', 'trajectory', 'trajectoryid', 'traj', 'runid', 'run'],
  step: ['step', 'timestep', 't'],
  terminated: ['terminated', 'terminal', 'isterminal', 'done'],
  truncated: ['truncated'],
  allowed: ['allowed', 'allowedactions'],
} as const;

export type Role = keyof typeof USUAL_NAMES;

const NEXT_SPELLINGS = [
  /^next\s*\((.*)\)$/is,
  /^(?:next|new)[\s_.-]*(.+)$/is,
  /^(.+?)[\s_.-]*(?:next|new|prime|after|tp1|t\+1)$/is,
  /^(.+?)\s*(?:['’′]|[([](?:t\s*\+\s*1|next)[)\]])$/is,
];

/** The same for names that differ only in letter case, Unicode form or how words are joined. */
export function nameKey(name: string): string {
  return narrowed(name)
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s_.-]+/g, '');
}

/** The keys by which the column of a role is looked for. */
export function keysOf(role: Role, options: LogOptions): readonly string[] {
  const given = givenName(role, options);
  return given === undefined ? USUAL_NAMES[role] : [nameKey(given)];
}

export function givenName(role: Role, options: LogOptions): string | undefined {
  const isFixed = role === 'step' || role === 'truncated' || role === 'allowed';
  return isFixed ? undefined : options[role];
}

/** `state(action)` is the variable named "action". */
export function variableName(heading: string): string {
  return /^state\((.*)\)$/is.exec(heading)?.[1] ?? withoutLabelMark(heading);
}

/** The names of the columns that this one could be the next column of. */
export function presentNames(heading: string): string[] {
  if (/^state\(.*\)$/is.test(heading)) return [];
  return NEXT_SPELLINGS.flatMap(
    (spelling) => (spelling.exec(heading) ?? spelling.exec(narrowed(heading)))?.[1] ?? [],
  );
}

/** A leading `'` says that what follows is plain text. */
export function withoutLabelMark(text: string): string {
  return text.length > 1 && text.startsWith("'") ? text.slice(1) : text;
}
