import type { ColumnOverride, LogOptions } from '../../formats/csv/log-options.js';
import { describeTranslator } from '../../formats/csv/translator.js';
import { type AgentName, PRESETS } from '../../learning/agents.js';
import { type LearnedFromLog, learnFromLog } from '../../learning/learn-from-log.js';
import type { Model } from '../../model/model.js';
import type { Policy } from '../../policy/policy.js';
import { OptionError } from '../../support/errors.js';
import { counted, formatCount } from '../../support/numbers.js';
import type { Source } from '../../support/source.js';
import type { NamedOverride } from '../flags/log-flags.js';
import { aligned, objectiveOf, sizeOf } from '../output/wording.js';
import { warn } from './standard-streams.js';

export interface LogFlags extends Omit<LogOptions, 'file' | 'columns'> {
  readonly agent: AgentName;
  readonly discount?: number;
  readonly correlated?: boolean;
  readonly labels?: readonly NamedOverride[];
  readonly range?: readonly NamedOverride[];
  readonly bins?: readonly NamedOverride[];
  readonly cuts?: readonly NamedOverride[];
}

/** What `learn` saves and prints, however it learned. */
export interface LearningOutput {
  readonly model: Model;
  readonly policy: Policy;
  readonly json: object;
  readonly lines: string[];
}

export function learnFromLogFile({ file, text }: Source, flags: LogFlags): LearningOutput {
  const { structure } = PRESETS[flags.agent];
  const learned = learnFromLog(text, { ...flags, file, structure, columns: overridesOf(flags) });
  const { model, policy, stateOf, ...summary } = learned;
  warn(summary.warnings);
  return { model, policy, json: { structure, ...summary }, lines: logSummary(learned) };
}

function overridesOf({ labels, range, bins, cuts }: LogFlags): Record<string, ColumnOverride> {
  const all = [labels, range, bins, cuts].flatMap((overrides) => overrides ?? []);
  const repeated = all.find(([name], at) => all.findIndex(([other]) => other === name) < at);
  if (repeated) throw new OptionError(`"${repeated[0]}" is given two translators. Choose one.`);
  return Object.fromEntries(all);
}

function logSummary(learned: LearnedFromLog): string[] {
  const { model, roles, columns, coverage, ignored } = learned;
  const layout = learned.layout === 'transitions' ? 'one in each row' : 'between consecutive rows';
  const missing: Readonly<Record<string, number>> = {
    action: learned.missingActions,
    reward: learned.missingRewards,
  };
  return [
    `${counted(learned.rows, 'row')}, ${counted(learned.transitions, 'transition')} (${layout})`,
    `Learned ${sizeOf(model)}; ${objectiveOf(model)}`,
    '',
    ...aligned([
      ['column', 'missing', 'read as'],
      ...columns.map(({ name, next, translator, missing }) => [
        next === undefined ? name : `${name}, ${next}`,
        formatCount(missing),
        describeTranslator(translator),
      ]),
      ...Object.entries(roles).map(([role, heading]) => [
        heading,
        role in missing ? formatCount(missing[role]) : '',
        role,
      ]),
      ...ignored.map((heading) => [heading, '', 'ignored']),
    ]),
    '',
    ...aligned([
      ['action', 'transitions', 'leaves with enough visits'],
      ...coverage.map(({ action, transitions, knownShare }) => [
        action,
        formatCount(transitions),
        `${Math.floor(100 * knownShare)}%`,
      ]),
    ]),
  ];
}
