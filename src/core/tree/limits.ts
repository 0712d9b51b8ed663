import { type ConfigError, type Origin, problem } from '../errors.js';
import { printPath } from './path.js';
import type { Keys } from './plain.js';

/** Limits on what a file or a source may contain. */
export interface Limits {
  /** The size of one file, and of one string after references are expanded. Default: 8 MiB. */
  readonly fileBytes: number;
  /** How deep mappings and lists may nest. Default: 128. */
  readonly depth: number;
  /** The values in one section, after aliases, references and inheritance are expanded. Default: 1,000,000. */
  readonly values: number;
}

export const DEFAULT_LIMITS: Limits = { fileBytes: 8 * 1024 * 1024, depth: 128, values: 1_000_000 };

/** The highest allowed `limits.depth`. Much deeper nesting would overflow the call stack. */
export const MAX_DEPTH = 512;

/** For a caller's own data, where only a cycle must be caught. */
export const NO_LIMITS: Limits = { fileBytes: Infinity, depth: MAX_DEPTH, values: Infinity };

const MAX_KEYS_PRINTED = 6;

export function overLimit(limits: Limits, limit: keyof Limits, keys: Keys, origin?: Origin): ConfigError {
  const message = {
    fileBytes: `is larger than ${limits.fileBytes} bytes`,
    depth: `nests more than ${limits.depth} levels deep`,
    values: `expands to more than ${limits.values} values`,
  }[limit];
  return problem('LIMIT', `${message} (limits.${limit})`, printPath(keys.slice(0, MAX_KEYS_PRINTED)), origin);
}

/** Throws if a recursion is too deep, which stops a walk over circular data. */
export function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw overLimit(NO_LIMITS, 'depth', []);
}
