import { Command } from 'commander';
import { existsSync, readFileSync, statSync } from 'node:fs';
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
  sweep: () => import('./commands/sweep.js'),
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
  const words = isAboutProgram || NAMES.includes(args[0]) ? args : await withCommandFirst(args);
  if (isAboutProgram) describeProgram(program);
  for (const name of isAboutProgram ? NAMES : [words[0]]) {
    await defined(program.command(name));
  }
  await program.parseAsync(words, { from: 'user' });
}

async function defined(command: Command): Promise<Command> {
  const { define, EXAMPLES } = await COMMANDS[command.name()]();
  define(command);
  return command.addOption(encodingOption()).addHelpText('after', examples(...EXAMPLES));
}

/** The command is the first word that is neither a flag nor a flag's value, or else `plan`. */
async function withCommandFirst(args: readonly string[]): Promise<string[]> {
  for (const [at, word] of args[0].startsWith('-') && args[0] !== '-' ? args.entries() : []) {
    if (!NAMES.includes(word) || statSync(word, { throwIfNoEntry: false })?.isFile()) continue;
    if (await areFlags(args.slice(0, at), word)) return [word, ...args.toSpliced(at, 1)];
  }
  const [first] = args;
  if (/^[a-z]+$/i.test(first) && !existsSync(first)) {
    throw new OptionError(`"${first}" is neither a command nor a file. ${suggest(first, NAMES)}`);
  }
  return ['plan', ...args];
}

/** Whether the words are whole flags, of this command or of `plan`. */
async function areFlags(words: readonly string[], name: string): Promise<boolean> {
  const commands = await Promise.all([name, 'plan'].map((it) => defined(new Command(it))));
  const options = commands.flatMap((command) => command.options);
  let at = 0;
  while (at < words.length && /^--?[^-]/.test(words[at])) {
    const option = options.find(({ short, long }) => short === words[at] || long === words[at]);
    at += option?.required ? 2 : 1;
  }
  return at === words.length;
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
