export interface Column<Row> {
  readonly title: string;
  readonly isText?: boolean;
  readonly cell: (row: Row) => string;
}

/** Padded, so that it also reads well in a terminal. Numbers are set to the right. */
export function markdownTable<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string {
  const padded = columns.map(({ title, isText, cell }) => {
    const texts = [title, ...rows.map(cell)];
    const width = Math.max(3, ...texts.map(({ length }) => length));
    const rule = (isText ? '-' : ':').padStart(width, '-');
    return texts
      .map((text) => (isText ? text.padEnd(width) : text.padStart(width)))
      .toSpliced(1, 0, rule);
  });
  return padded[0].map((_, line) => `| ${padded.map((c) => c[line]).join(' | ')} |`).join('\n');
}
