import type { Key } from './plain.js';

const ANYWHERE = /password|passwd|passphrase|secret(?!ar)|apikey|privatekey/;
// These are also the ends of harmless words: bypass, compass, maxTokens.
const AS_A_WORD = /(?<!by|com|sur|over|under|tres)pass\d*(?: |$)|token\d*(?: |$)|(?<!max |min |max|min)tokens$/;

/** Whether a key or a variable says by its name that it holds a secret. */
export function isSecretName(name: Key): boolean {
  if (typeof name === 'number') return false;
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ');
  return ANYWHERE.test(words.replaceAll(' ', '')) || AS_A_WORD.test(words);
}
