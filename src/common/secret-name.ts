import { isIndex, type Key, type Keys, wordsOf } from '#core';

/** Everything under such a key is secret. The pattern is matched against the name without its separators. */
const ANYWHERE =
  /password|passwd|passphrase|secret(?!ar)|apikey|priv(?:ate)?key|mnemonic|(?:seed|recovery)phrase|(?:bind|root)pw$|credentials?$|(?:encryption|signing|master|access|licen[cs]e|network|session|cookie|hmac|ssh|shared|account|crypto)keys?\d*$/;
// These are also the ends of harmless words: bypass, compass, maxTokens.
const AS_A_WORD =
  /(?<!by|com|sur|over|under|tres)pass\d*(?: |$)|token\d*(?: |$)|(?<!\b(?:max|min|num|total)(?: \w+)* ?|(?:max|min|num|input|output) ?)tokens$/;
/** A scalar under such a key is secret, but in a mapping each key is checked separately. */
const OF_A_SCALAR =
  /(?:^| )(?:auth|authorization|pwd|pw|passcode|pin|salts?|pepper|psk|bearer|jwt|creds|pat|cookie)\d*$|\w keys?\d*$/;
const HARMLESS_KEY =
  /(?:^| )(?:public|pub|publishable|site|sort|primary|foreign|partition|hash|range|row|index|unique|id|cache|routing|binding|object|idempotency|label|message|topology|group|project|lookup|config|translation|hot|redis|storage|required|authorized|max|min|s3) keys?\d*$/;
/** The last word of a key that says something about a secret, and does not hold it. */
const ABOUT =
  / (?:length|len|min|max|lifetime|ttl|expiry|expiration|expires|expires in|timeout|age|duration|interval|ms|seconds|minutes|hours|days|file|filename|path|dir|directory|endpoint|name|type|policy|enabled|required|count|size|limit|rounds|field|algorithm|method|provider|format|version|regex|pattern|(?<!secret )ur[il])$/;
/** The last word of a key that holds an amount. */
const MEASURE =
  /(?:^| )(?:length|min|max|lifetime|ttl|expiry|expiration|expires(?: in)?|timeout|age|duration|interval|window|ms|seconds|minutes|hours|days|count|size|limit|rounds|rate|capacity|burst|attempts|retries|version)$/;
const AMOUNT = /^\d{1,10}(?:\.\d{1,3})? ?(?:ms|[smhdwy]|(?:sec(?:ond)?|min(?:ute)?|hour|day|week|year)s?)?$/i;
/** A parent that makes a bare `key` a secret one. */
const HAS_KEY =
  /(?:^| )(?:ssl|tls|https|ssh|jwt|api|apis|app|auth|session|cookies?|certs?|certificates?|sign\w*|\w*crypt\w*|licen[cs]e|hmac)(?: |$)/;

function makesSubtreeSecret(words: string): boolean {
  return (ANYWHERE.test(words.replaceAll(' ', '')) || AS_A_WORD.test(words)) && !ABOUT.test(words);
}

/** Whether the name of a key or of an environment variable suggests that its value is a secret. */
export function isSecretName(name: Key): boolean {
  if (typeof name === 'number') return false;
  const words = wordsOf(name);
  return makesSubtreeSecret(words) || (OF_A_SCALAR.test(words) && !HARMLESS_KEY.test(words));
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
