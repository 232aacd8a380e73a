import { Mistakes } from '../../support/mistakes.js';
import type { Source } from '../../support/source.js';
import { withinStack } from '../checks.js';
import { BlockBuilder } from './block-builder.js';
import { ExpressionBuilder } from './expression-builder.js';
import { parse, SyntaxError as GrammarFailure } from './grammar.generated.js';
import { blankStatement, isRestOfStatement } from './recovery.js';
import { type Failure, syntaxError } from './syntax-error.js';
import type { Block } from './syntax.js';

/** A block's keyword; or, in case that is misspelt, any two names and a brace. */
export const RDDL_OPENING =
  /^(?:(?:domain|non-fluents|instance)(?![^\s{/])|[a-z][\w-]*\s+[a-z][\w-]*\s*\{)/i;

/** Characters to parse again in search of further mistakes: about half a second. */
const MOST_REREAD = 1_000_000;

/** The blocks of an RDDL text, in order. Throws a `ModelError`. */
export function parseRddl(source: Source): Block[] {
  return Mistakes.collect((mistakes) => parseAround(source, mistakes));
}

/** Notes each statement that does not parse, and tries again without it. */
function parseAround(source: Source, mistakes: Mistakes): Block[] | undefined {
  let text: string | undefined = source.text;
  /** Just after the latest failure, if that was at a ";". */
  let split: number | undefined;
  for (let reread = 0; text !== undefined;) {
    try {
      return parseText(source, text, mistakes);
    } catch (error) {
      if (!isFailure(error)) throw error;
      const { offset } = error.location.start;
      const isFollowOn = split !== undefined && isRestOfStatement(text, split, offset);
      if (!isFollowOn) mistakes.add(syntaxError(source, text, error));
      split = text[offset] === ';' ? offset + 1 : undefined;
      reread += text.length;
      text = reread > MOST_REREAD ? undefined : blankStatement(text, offset);
    }
  }
  return undefined;
}

function parseText(source: Source, text: string, mistakes: Mistakes): Block[] {
  const blocks = new BlockBuilder(source, mistakes);
  const expressions = new ExpressionBuilder(source, blocks.fluentNames);
  return withinStack({ file: source.file }, () => parse(text, { blocks, expressions }) as Block[]);
}

function isFailure(error: unknown): error is Failure {
  return error instanceof GrammarFailure;
}
