import { extname } from 'node:path';
import { rulesOf, type RuleTable } from '../../analysis/rules/rules.js';
import type { Policy } from '../../policy/policy.js';
import { rulesToCsv } from '../../render/rules-csv.js';
import { rulesToMarkdown } from '../../render/rules-markdown.js';
import { OptionError } from '../../support/errors.js';
import type { Meter } from '../../support/meter.js';
import { counted } from '../../support/numbers.js';
import { tell } from '../runtime/standard-streams.js';
import { isStandardOutput } from './outputs.js';

type Writer = (table: RuleTable) => string;

const WRITERS = new Map<string, Writer>([
  ['.md', rulesToMarkdown],
  ['.markdown', rulesToMarkdown],
  ['.csv', rulesToCsv],
]);

/** The file's text. Where that cannot hold the whole policy, it also warns. */
export function rulesText(policy: Policy, path: string, meter: Meter): string {
  const write = rulesWriterFor(path);
  const warn = (fault: string): void =>
    tell([`warning: ${fault} -o saves the whole policy, for "query".`]);
  const table = rulesOf(policy, {}, meter);
  // CSV has no place to say so.
  if (policy.kind === 'anytime') warn(`${path}: ${table.notes.join(' ')}`);
  // Planning may stop before it has a single state, and then says so itself.
  if (!policy.converged && table.rules.length === 0) return write(table);
  if (!table.isComplete) {
    warn(
      `The rules are cut short after ${counted(table.rules.length, 'rule')}: there are too many.`,
    );
  } else if (table.stepsLeft !== undefined) {
    const forAllSteps = rulesOf(policy, { stepsLeft: 'all' }, meter);
    if (forAllSteps.isComplete) return write(forAllSteps);
    warn(`The rules are only for ${policy.horizon} steps left: all steps would take too many.`);
  }
  return write(table);
}

/** Throws for a name that says no format. */
export function rulesWriterFor(path: string): Writer {
  const writer = WRITERS.get(isStandardOutput(path) ? '.md' : extname(path).toLowerCase());
  if (writer) return writer;
  throw new OptionError('--rules writes Markdown or CSV. End the name with .md or .csv.', {
    file: path,
  });
}
