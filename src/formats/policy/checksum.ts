import CRC32 from 'crc-32';
import { ensure, isObject } from './damage.js';

const DEEPEST = 32;

/**
 * A CRC-32 of JSON values in a canonical spelling, so that it outlasts formatters, other line
 * endings and other encodings, but no change of content.
 */
export class Checksum {
  private crc = 0;
  private readonly encoder = new TextEncoder();

  add(value: unknown): void {
    this.crc = CRC32.buf(this.encoder.encode(canonical(value, 0)), this.crc);
  }

  toString(): string {
    return `crc32:${(this.crc >>> 0).toString(16).padStart(8, '0')}`;
  }
}

function canonical(value: unknown, depth: number): string {
  ensure(depth < DEEPEST, 'it is nested too deeply');
  if (Array.isArray(value)) return `[${value.map((item) => canonical(item, depth + 1)).join(',')}]`;
  // Most of a file is base64, which needs neither of the slow steps.
  if (typeof value === 'string') {
    return /[^\w+/=]/.test(value) ? JSON.stringify(value.normalize()) : `"${value}"`;
  }
  if (!isObject(value)) return JSON.stringify(value);
  const members = Object.keys(value)
    .filter((key) => value[key] !== undefined)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonical(value[key], depth + 1)}`);
  return `{${members.join(',')}}`;
}
