import { isIndex, type Key, type Keys, wordsOf } from '#core';

// The first rules run at every start that reads an environment variable. They are lists of words, because compiling large
// patterns would take 2% of that start.

const listed = (text: string): string[] => text.split(' ');

/** Everything under a key is secret if its name, without separators, has one of these parts or endings. */
const SECRET_PARTS = listed('password passwd passphrase apikey privkey privatekey mnemonic seedphrase recoveryphrase');
const SECRET_ENDINGS = listed('bindpw rootpw credential credentials');
/** The same for a name that ends in one of these, then `key` or `keys`, and perhaps a number. */
const KINDS_OF_KEY = listed(
  'encryption signing master access licence license network session cookie hmac ssh shared account crypto',
);
/** `pass` and `token` are also the ends of harmless words, such as bypass, compass and maxTokens. */
const PASS_AS_A_WORD = /(?<!by|com|sur|over|under|tres)pass\d*(?: |$)/;
const TOKEN_AS_A_WORD = /token\d*(?: |$)|(?<!\b(?:max|min|num|total)(?: \w+)* ?|(?:max|min|num|input|output) ?)tokens$/;
/** A scalar is secret if its key ends in one of these words. In a mapping, each key is checked separately. */
const SCALAR_WORDS = listed('auth authorization pwd pw passcode pin salt salts pepper psk bearer jwt creds pat cookie');
const HARMLESS_KEY =
  /(?:^| )(?:public|pub|publishable|site|sort|primary|foreign|partition|hash|range|row|index|unique|id|cache|routing|binding|object|idempotency|label|message|topology|group|project|lookup|config|translation|hot|redis|storage|required|authorized|max|min|s3) keys?\d*$/;
/** The last words of a key that describes a secret, and does not hold it. */
const DESCRIBING_WORDS = new Set([
  ...listed('length len min max lifetime ttl expiry expiration expires timeout age duration interval ms seconds'),
  ...listed('minutes hours days file filename path dir directory endpoint name type policy enabled required count'),
  ...listed('size limit rounds field algorithm method provider format version regex pattern url uri'),
]);
/** The last word of a key that holds an amount. */
const MEASURE =
  /(?:^| )(?:length|min|max|lifetime|ttl|expiry|expiration|expires(?: in)?|timeout|age|duration|interval|window|ms|seconds|minutes|hours|days|count|size|limit|rounds|rate|capacity|burst|attempts|retries|version)$/;
const AMOUNT = /^\d{1,10}(?:\.\d{1,3})? ?(?:ms|[smhdwy]|(?:sec(?:ond)?|min(?:ute)?|hour|day|week|year)s?)?$/i;
/** A parent that makes a bare `key` a secret one. */
const HAS_KEY =
  /(?:^| )(?:ssl|tls|https|ssh|jwt|api|apis|app|auth|session|cookies?|certs?|certificates?|sign\w*|\w*crypt\w*|licen[cs]e|hmac)(?: |$)/;

function makesSubtreeSecret(words: string): boolean {
  const joined = words.replaceAll(' ', '');
  const soundsSecret =
    /secret(?!ar)/.test(joined) ||
    SECRET_PARTS.some((part) => joined.includes(part)) ||
    SECRET_ENDINGS.some((ending) => joined.endsWith(ending)) ||
    endsInSecretKey(joined) ||
    (words.includes('pass') && PASS_AS_A_WORD.test(words)) ||
    (words.includes('token') && TOKEN_AS_A_WORD.test(words));
  return soundsSecret && !describesSecret(words);
}

function endsInSecretKey(joined: string): boolean {
  const at = joined.lastIndexOf('key');
  return at > 0 && /^keys?\d*$/.test(joined.slice(at)) && KINDS_OF_KEY.some((kind) => joined.endsWith(kind, at));
}

function describesSecret(words: string): boolean {
  // A secret URL, such as that of a webhook, is the secret itself.
  if (words.endsWith('secret url') || words.endsWith('secret uri')) return false;
  const space = words.lastIndexOf(' ');
  return (space >= 0 && DESCRIBING_WORDS.has(words.slice(space + 1))) || words.endsWith(' expires in');
}

/** Whether the name of a key or of an environment variable suggests that its value is a secret. */
export function isSecretName(name: Key): boolean {
  if (typeof name === 'number') return false;
  const words = wordsOf(name);
  if (makesSubtreeSecret(words)) return true;
  const space = words.lastIndexOf(' ');
  const last = words.slice(space + 1).replace(/(?<!\d)\d+$/, '');
  const isKey = space >= 0 && (last === 'key' || last === 'keys');
  return SCALAR_WORDS.includes(last) || (isKey && !HARMLESS_KEY.test(words));
}

/** Whether the keys in the path of a scalar suggest that it is a secret. */
export function isSecretPath(keys: Keys): boolean {
  const names = keys.filter((key) => !isIndex(key)).map(String);
  const [last = '', parent = ''] = names.toReversed();
  if (isSecretName(last) || names.some((name) => makesSubtreeSecret(wordsOf(name)))) return true;
  return /^keys?$/i.test(last) && HAS_KEY.test(wordsOf(parent));
}

/** Whether a value is clearly not a secret, although a key in its path has a name that suggests one. */
export function isClearlyNotSecret(keys: Keys, value: unknown): boolean {
  // A boolean such as `credentials: true` is a switch, whatever it is called.
  if (typeof value === 'boolean' || value === '') return true;
  if (typeof value !== 'string' && typeof value !== 'number') return false;
  const last = wordsOf(String(keys.at(-1)));
  if (MEASURE.test(last) && !isSecretName(last)) return AMOUNT.test(String(value));
  // nginx's `proxy_pass` and similar settings hold an address.
  return (
    last.endsWith(' pass') && /^(?:https?|grpcs?):\/\/\S+$/.test(String(value)) && !isSecretPath(keys.slice(0, -1))
  );
}
