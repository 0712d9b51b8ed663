import { inspect } from 'node:util';
import { differingKeys } from '../tree/diff.js';
import { childNode, type Node } from '../tree/node.js';
import { builtInType, isList, isMapping, isObject, type Key, type Keys, mapValues } from '../tree/plain.js';
import { isSecretName } from '../tree/secret-name.js';
import type { Secrecy } from './secrecy.js';

export const REDACTED = '[redacted]';
/** A shorter secret would turn up by chance inside other text. */
export const SHORTEST_TELLING_TEXT = 4;

// Up to the last @, because people leave @, / and # in passwords unescaped. Digits and a slash are a port.
const URL_PASSWORD = /(:\/\/[^\s:/?#[]{0,256}:)(?!\d{1,5}[/?#])(?:(?!:\/\/)\S){1,4096}@/g;
const PARAMETER = /((?:^|[?&; ])([\w.-]{1,64})=)[^&;\s?]+/g;
const DEFAULT_IN_TEMPLATE = /\$\{([\w.]{1,256}):?-/g;
const PRINTED_KEY = /([\w-]{1,64})'?\]?(?::| =>) /g;

/** A copy of `value` that is safe to print. `node` is where it came from, and `keys` start with the section's name. */
export function redact(value: unknown, keys: Keys, node: Node | undefined, secrecy: Secrecy): unknown {
  // YAML reads an unquoted {password} as a key with no value.
  const isOnlyKeys =
    isMapping(value) && Object.keys(value).length > 0 && Object.values(value).every((child) => child === null);
  if (isOnlyKeys && keys.some(isSecretName)) return REDACTED;
  if (isList(value) || isMapping(value)) {
    // A schema may have taken one leaf apart.
    const source = (key: Key): Node | undefined => (node?.kind === 'leaf' ? node : childNode(node, key));
    return mapValues(value, (child, key) => redact(child, [...keys, key], source(key), secrecy));
  }
  if (value === null || value === undefined) return value;
  if (secrecy.isSecret(keys, node)) return REDACTED;

  const isUrl = builtInType(value) === 'URL';
  const text = isUrl ? (value as URL).href : typeof value === 'string' ? value : inspect(value, { depth: 16 });
  const masked = maskText(text);
  const isMadeBySchema = node?.kind !== 'leaf' || node.value !== value;
  if (isMadeBySchema && typeof value !== 'boolean' && secrecy.texts.some((secret) => holds(masked, secret)))
    return REDACTED;
  if (isObject(value) && !isUrl) return masked !== text || hasSecretName(text, PRINTED_KEY) ? REDACTED : value;
  if (hasSecretName(masked, DEFAULT_IN_TEMPLATE)) return REDACTED;
  return masked === text ? value : masked;
}

export function holdsSecret(value: unknown, keys: Keys, node: Node | undefined, secrecy: Secrecy): boolean {
  return differingKeys(value, redact(value, keys, node, secrecy)).length > 0;
}

/** Hides the password in a URL or a connection string. */
function maskText(text: string): string {
  return text
    .replace(URL_PASSWORD, `$1${REDACTED}@`)
    .replace(PARAMETER, (whole, start: string, name: string) => (isSecretName(name) ? start + REDACTED : whole));
}

function holds(text: string, secret: string): boolean {
  if (secret.length < SHORTEST_TELLING_TEXT) return text === secret;
  return text.includes(secret) || (secret.isWellFormed() && text.includes(encodeURIComponent(secret)));
}

function hasSecretName(text: string, pattern: RegExp): boolean {
  return [...text.matchAll(pattern)].some(([, name]) => isSecretName(name as string));
}
