/** JSON whose objects are maps, so that any key is an ordinary one and keeps its place. */
export type Json = string | number | boolean | readonly Json[] | Map<string, Json>;

const WIDTH = 100;
const INDENT = '  ';

/** An object of those members that have a value. */
export function objectOf(members: Record<string, Json | undefined>): Map<string, Json> {
  const object = new Map<string, Json>();
  for (const [key, value] of Object.entries(members)) {
    if (value !== undefined) object.set(key, value);
  }
  return object;
}

/** Puts on one line whatever fits there. */
export function layOut(root: Map<string, Json>): string {
  const lines: string[] = [];
  const write = (value: Json, indent: string, lead: string, end: string): void => {
    const start = indent + lead;
    const line = value === root ? undefined : oneLine(value, WIDTH - start.length - end.length);
    if (line !== undefined || typeof value !== 'object') {
      lines.push(start + (line ?? JSON.stringify(value)) + end);
      return;
    }
    const [open, close] = value instanceof Map ? '{}' : '[]';
    let left = value instanceof Map ? value.size : value.length;
    lines.push(start + open);
    for (const [key, member] of value.entries()) {
      write(member, indent + INDENT, leadOf(key), --left > 0 ? ',' : '');
    }
    lines.push(indent + close + end);
  };
  write(root, '', '', '\n');
  return lines.join('\n');
}

function oneLine(value: Json, room: number): string | undefined {
  if (typeof value !== 'object') {
    const text = JSON.stringify(value);
    return text.length <= room ? text : undefined;
  }
  let body = '';
  for (const [key, member] of value.entries()) {
    body += (body === '' ? '' : ', ') + leadOf(key);
    const text = body.length < room ? oneLine(member, room - body.length - 4) : undefined;
    if (text === undefined) return undefined;
    body += text;
  }
  if (!(value instanceof Map)) return `[${body}]`;
  return body === '' ? '{}' : `{ ${body} }`;
}

function leadOf(key: string | number): string {
  return typeof key === 'string' ? `${JSON.stringify(key)}: ` : '';
}
