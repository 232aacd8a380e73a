const SPACE_OR_COMMENT = /\s+|\/\/.*|\/\*[^]*?\*\//y;

/** The offset of the first character from `offset` on that is neither space nor in a comment. */
export function skipSpaceAndComments(text: string, offset: number): number {
  SPACE_OR_COMMENT.lastIndex = offset;
  while (SPACE_OR_COMMENT.test(text)) offset = SPACE_OR_COMMENT.lastIndex;
  return offset;
}
