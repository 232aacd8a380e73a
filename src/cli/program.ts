import { Command } from 'commander';
import { existsSync, readFileSync } from 'node:fs';
import { OptionError } from '../support/errors.js';
import { suggest } from '../support/suggestion.js';
import { encodingOption } from './inputs.js';
import { print, tell } from './runtime/standard-streams.js';

interface CommandModule {
  /** Command lines for the end of its help. */
  readonly EXAMPLES: readonly string[];
  readonly define: (command: Command) => void;
}

/** Only the command that runs is loaded. */
const COMMANDS: Readonly<Record<string, () => Promise<CommandModule>>> = {
  plan: () => import('./commands/plan.js'),
  query: () => import('./commands/query.js'),
  check: () => import('./commands/check.js'),
  convert: () => import('./commands/convert.js'),
  simulate: () => import('./commands/simulate.js'),
  evaluate: () => import('./commands/evaluate.js'),
  explain: () => import('./commands/explain.js'),
  fit: () => import('./commands/fit.js'),
  forecast: () => import('./commands/forecast.js'),
  report: () => import('./commands/report.js'),
  learn: () => import('./commands/learn.js'),
};
const NAMES = Object.keys(COMMANDS);
const PROGRAM_WORDS = ['help', '-h', '--help', '-V', '--version'];

export async function runProgram(args: readonly string[]): Promise<void> {
  const linesOf = (text: string): string[] => text.trimEnd().split('\n');
  const program = new Command('fmdp-plan').exitOverride().configureOutput({
    writeOut: (text) => print(linesOf(text)),
    writeErr: (text) => tell(linesOf(text)),
    getOutHelpWidth: () => 80,
    getErrHelpWidth: () => 80,
    getOutHasColors: () => false,
    getErrHasColors: () => false,
  });

  const isAboutProgram = args.length === 0 || PROGRAM_WORDS.includes(args[0]);
  const words = isAboutProgram || NAMES.includes(args[0]) ? args : withDefaultCommand(args);
  if (isAboutProgram) describeProgram(program);
  for (const name of isAboutProgram ? NAMES : [words[0]]) {
    const command = program.command(name);
    const { define, EXAMPLES } = await COMMANDS[name]();
    define(command);
    command.addOption(encodingOption()).addHelpText('after', examples(...EXAMPLES));
  }
  await program.parseAsync(words, { from: 'user' });
}

function withDefaultCommand(args: readonly string[]): string[] {
  const [first] = args;
  if (/^[a-z]+$/i.test(first) && !existsSync(first)) {
    throw new OptionError(`"${first}" is neither a command nor a file. ${suggest(first, NAMES)}`);
  }
  return ['plan', ...args];
}

function describeProgram(program: Command): void {
  const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
  const { version, description } = JSON.parse(manifest) as Record<string, string>;
  program
    .description(`${description}. Without a command, it plans.`)
    .usage('[command] <file> [options]')
    .version(version)
    .addHelpText(
      'after',
      examples(
        'models/coffee.json',
        'plan models/pump.json -o pump.policy.json --svg pump.svg',
        'query pump.policy.json --state wear=2,demand=low,spare=true',
        'plan --help',
      ) + '\n\nExit status: 0 done; 1 bad input or usage; 2 stopped before converging.',
    );
}

function examples(...commandLines: readonly string[]): string {
  return `\nExamples:\n${commandLines.map((line) => `  fmdp-plan ${line}`).join('\n')}`;
}
