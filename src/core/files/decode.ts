import { createDecoder } from '../../platform/host/values.js';
import { type Origin, problem } from '../errors.js';
import { printPath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';

export interface Decoded {
  /** Without its byte-order mark, and with its line ends as they were. */
  readonly text: string;
  readonly encoding: string;
  readonly hasBom: boolean;
}

const ADVICE = 'save it as UTF-8, or name its encoding in the yaml.encoding option';

export function isKnownEncoding(label: string): boolean {
  try {
    return Boolean(createDecoder(label));
  } catch {
    return false;
  }
}

/**
 * Turns a file into text. An encoding that is detected from the bytes wins over `fallback`, so that setting a legacy
 * encoding for one file does not garble the UTF-8 files beside it.
 */
export function decode(bytes: Buffer, fallback: string | undefined, keys: Keys, origin: Origin): Decoded {
  const encoding = encodingOf(bytes, fallback);
  if (encoding === 'utf-32') throw problem('SYNTAX', 'the file is UTF-32; save it as UTF-8', printPath(keys), origin);

  const whole = encoding === 'utf-8' ? bytes.toString() : decodeAs(encoding, bytes, false);
  const hasBom = whole.startsWith('\uFEFF');
  const text = hasBom ? whole.slice(1) : whole;
  const garbled = text.indexOf('\uFFFD');
  if (garbled >= 0 && !isValid(encoding, bytes)) {
    const guess = encoding === 'utf-8' ? ' (it may be Windows-1252)' : '';
    const message = `the file is not valid ${encoding.toUpperCase()}${guess}; ${ADVICE}`;
    throw problem('SYNTAX', message, printPath(keys), { ...origin, ...placeOf(text, garbled) });
  }
  if (text.includes('\0')) {
    const message = `the file contains a NUL character, so it is binary, cut off or in another encoding; ${ADVICE}`;
    throw problem('SYNTAX', message, printPath(keys), { ...origin, ...placeOf(text, text.indexOf('\0')) });
  }
  return { text, encoding, hasBom };
}

/** YAML ends a line at CRLF and CR too, but the yaml package does not know a lone CR. */
export function withLineFeeds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

// Without a byte-order mark, UTF-16 and UTF-32 are detected by the zero bytes of the first character, as the YAML
// specification says.
function encodingOf(bytes: Buffer, fallback: string | undefined): string {
  const [first = 1, second] = [bytes[0], bytes[1]];
  if (fallback === undefined && first > 0 && first < 0xfe && second !== 0) return 'utf-8';
  const start = bytes.toString('hex', 0, 4);
  if (/^(?:0000feff|fffe0000|000000(?!00)..|(?!00)..000000)/.test(start)) return 'utf-32';
  if (/^(?:fffe|(?!00)..00)/.test(start)) return 'utf-16le';
  if (/^(?:feff|00(?!00))/.test(start)) return 'utf-16be';
  if (fallback === undefined || start.startsWith('efbbbf')) return 'utf-8';
  const isUtf8 = bytes.some((byte) => byte > 0x7f) && isValid('utf-8', bytes);
  return isUtf8 ? 'utf-8' : createDecoder(fallback).encoding;
}

// Decodes as a stream, because some versions of Node take a shortcut otherwise that reads Windows-1252 as Latin-1.
export function decodeAs(encoding: string, bytes: Uint8Array, fatal: boolean): string {
  const decoder = createDecoder(encoding, { fatal, ignoreBOM: true });
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function isValid(encoding: string, bytes: Uint8Array): boolean {
  try {
    decodeAs(encoding, bytes, true);
    return true;
  } catch {
    return false;
  }
}

function placeOf(text: string, offset: number): { line: number; column: number } {
  const before = withLineFeeds(text.slice(0, offset));
  return { line: before.split('\n').length, column: before.length - before.lastIndexOf('\n') };
}
