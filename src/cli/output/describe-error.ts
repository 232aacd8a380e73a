import { FmdpError, ModelError } from '../../support/errors.js';
import { MOST_MISTAKES } from '../../support/mistakes.js';
import { printable } from '../../support/printable.js';

/** How much of a long line is shown on each side of the mistake, and of a long message. */
const CONTEXT = 60;
const LONGEST_MESSAGE = 2000;

export function describeError(error: unknown): string[] {
  if (error instanceof FmdpError) {
    const more = error.others.length;
    const isForCheck = error instanceof ModelError && !error.isApart;
    if (more === 0 || !isForCheck) return describeMistakes(error);
    const mistakes = more === 1 ? 'mistake' : 'mistakes';
    return [...describeOne(error), `"fmdp-plan check" lists ${more} more ${mistakes}.`];
  }
  const details = process.env.FMDP_PLAN_DEBUG && error instanceof Error ? error.stack : undefined;
  return [
    `error: fmdp-plan itself failed: ${shorten(String(error))}`,
    ...(details?.split('\n') ?? ['Please report this. FMDP_PLAN_DEBUG=1 shows where it happened.']),
  ];
}

/** The error and its `others`, each with its line. */
export function describeMistakes(error: FmdpError): string[] {
  const count = 1 + error.others.length;
  if (count === 1) return describeOne(error);
  return [
    ...inReadingOrder(error).flatMap((mistake) => [...describeOne(mistake), '']),
    count < MOST_MISTAKES
      ? `${count} mistakes were found.`
      : `Stopped after ${count} mistakes; there may be more.`,
  ];
}

export function inReadingOrder(error: FmdpError): FmdpError[] {
  const mistakes = [error, ...error.others];
  const files = mistakes.map(({ file }) => file);
  return mistakes.sort(
    (a, b) =>
      files.indexOf(a.file) - files.indexOf(b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0),
  );
}

function describeOne(error: FmdpError): string[] {
  return [`error: ${shorten(error.message)}`, ...excerpt(error)];
}

function excerpt({ line, column = 1, lineText }: FmdpError): string[] {
  if (line === undefined || !lineText?.trim()) return [];
  const at = column - 1;
  const show = (text: string): string => printable(text.replaceAll('\t', '  '));
  const before = (at > CONTEXT ? '…' : '') + show(lineText.slice(Math.max(0, at - CONTEXT), at));
  const after =
    show(lineText.slice(at, at + CONTEXT)) + (lineText.length > at + CONTEXT ? '…' : '');
  const gutter = ' '.repeat(String(line).length);
  return [`  ${line} | ${before}${after}`, `  ${gutter} | ${' '.repeat(widthOf(before))}^`];
}

/** In terminal cells: accents take none, and East Asian scripts two. */
function widthOf(text: string): number {
  const wide = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;
  return [...text.replace(/\p{Mn}/gu, '').replace(wide, '  ')].length;
}

/** Keeps both ends: the position comes first, and the advice last. */
function shorten(message: string): string {
  const half = LONGEST_MESSAGE / 2;
  if (message.length <= LONGEST_MESSAGE) return message;
  return `${message.slice(0, half)} … ${message.slice(-half)}`;
}
