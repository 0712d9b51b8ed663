import { childValue } from '#core';
import { DecryptionError } from './decryption-error.js';

const POSIX_CLASSES: Record<string, string> = {
  alpha: 'A-Za-z',
  digit: '\\d',
  alnum: 'A-Za-z\\d',
  upper: 'A-Z',
  lower: 'a-z',
  space: '\\s',
  word: '\\w',
};

/**
 * Returns a function that tells whether the value under some keys should be encrypted. The answer is undefined if
 * comments decide that, because a tree has no comments. It is also undefined for a pattern that JavaScript cannot read,
 * as long as the MAC covers the unencrypted values.
 */
export function encryptionRule(
  metadata: unknown,
  coversClearValues: boolean,
): (keys: readonly string[]) => boolean | undefined {
  const setting = (name: string): string | undefined =>
    [childValue(metadata, name)].find((value): value is string => typeof value === 'string' && value !== '');
  if (setting('encrypted_comment_regex') ?? setting('unencrypted_comment_regex')) return () => undefined;
  const [pattern, suffix] = ['regex', 'suffix'].map(
    (kind) => setting(`encrypted_${kind}`) ?? setting(`unencrypted_${kind}`),
  );
  const selects = Boolean(pattern ? setting('encrypted_regex') : setting('encrypted_suffix'));
  const regex = pattern && fromGoPattern(pattern);
  if (pattern && !regex) {
    if (coversClearValues) return () => undefined;
    throw new DecryptionError('the pattern that says what is encrypted uses syntax that yamlfold cannot read');
  }
  const matches = (key: string): boolean => (regex ? regex.test(key) : key.endsWith(suffix ?? '_unencrypted'));
  return (keys) => keys.some(matches) === selects;
}

function fromGoPattern(pattern: string): RegExp | undefined {
  // Go can ignore case in a part of a pattern, but in practice people use the flag for the whole pattern.
  const flags = /\(\?i[:)]/.test(pattern) ? 'i' : '';
  const source = pattern
    .replace(/\(\?i\)/g, '')
    .replace(/\(\?i:/g, '(?:')
    .replace(/\(\?P</g, '(?<')
    .replace(/\\./g, (escape) => ({ '\\A': '^', '\\z': '$' })[escape] ?? escape)
    .replace(/\[:(\w+):\]/g, (whole, name: string) => POSIX_CLASSES[name] ?? whole);
  // JavaScript would take these for plain letters.
  if (/\\[pPQC]|\\x\{|\[:\^?\w+:\]/.test(source)) return undefined;
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}
