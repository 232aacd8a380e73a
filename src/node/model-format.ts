import { extname } from 'node:path';
import { extensionsOf, type WritableFormat, writableFormats } from '../formats/registry.js';
import { OptionError } from '../support/errors.js';

/**
 * The format in which to write a file of this name.
 * @param otherWay Ends the message that asks for a known extension.
 */
export function formatOfPath(path: string, otherWay: string = ''): WritableFormat {
  const formats = writableFormats();
  const extension = extname(path).toLowerCase();
  const format = formats.find(({ extensions }) => extensions.includes(extension));
  if (format) return format;
  const endings = formats.map(endingsOf).join(', or in ');
  throw new OptionError(`The name does not tell the format. End it in ${endings}${otherWay}.`, {
    file: path,
  });
}

function endingsOf(format: WritableFormat): string {
  const endings = extensionsOf([format]);
  return endings === `.${format.name}` ? endings : `${endings} for ${format.title}`;
}
