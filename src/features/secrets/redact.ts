// `Secrecy` decides by a value's path and origin, `maskText` by patterns in its text, and `redact` applies both to a
// copy.
import {
  builtInType,
  childNode,
  isIndex,
  isList,
  isMapping,
  isObject,
  type Key,
  type Keys,
  type Mapping,
  mapValues,
  type Node,
} from '#core';
import { keysCutFromText } from '../../common/cut-text.js';
import { differingKeys } from '../../common/diff.js';
import { printedForm } from '../../platform/host/values.js';
import { hasSecretName, maskText, REDACTED } from './mask-text.js';
import type { Secrecy } from './secrecy.js';

const PRINTED_KEY = /([\w-]{1,64})'?\]?(?::| =>) /g;
/**
 * Long, without spaces, with letters and digits. Under a key named just `key`, such text is a secret and not a name.
 */
const RANDOM = /^(?=.*\d)(?=.*[a-z])[\w+/=:-]{20,}$/i;

/** A copy of `value` that is safe to print. `node` is where it came from, and `keys` start at the top of the config. */
export function redact(value: unknown, keys: Keys, node: Node | undefined, secrecy: Secrecy): unknown {
  if (isList(value) || isMapping(value)) {
    // YAML reads an unquoted {password} as a key with no value.
    const children = isMapping(value) ? Object.values(value) : [];
    if (
      keys.length > 0 &&
      children.length > 0 &&
      children.every((child) => child === null) &&
      secrecy.isSecret(keys, node)
    )
      return REDACTED;
    // A schema may have turned one leaf into a mapping or list, whose parts all come from that leaf.
    const source = (key: Key): Node | undefined => (node?.kind === 'leaf' ? node : childNode(node, key));
    const copy = mapValues(value, (child, key) => redact(child, [...keys, key], source(key), secrecy)) as Mapping;
    // A key that may have been cut from a secret is left out, since keys are printed as they are.
    const cut = keysCutFromText(node);
    if (cut.size > 0 && Object.values(copy).includes(REDACTED))
      for (const key of cut) if (copy[key] === null) delete copy[key];
    return copy;
  }
  if (value === null || value === undefined) return value;
  if (secrecy.isSecret(keys, node, value)) return REDACTED;

  const isUrl = builtInType(value) === 'URL';
  const text = isUrl ? (value as URL).href : typeof value === 'string' ? value : printedForm(value);
  if (text === undefined) return REDACTED;
  const isExempt = secrecy.isExempt(keys);
  const masked = isExempt
    ? text
    : maskText(
        text,
        keys.some((key) => /web.?hook/i.test(String(key))),
      );
  const isMadeBySchema = node?.kind !== 'leaf' || node.value !== value;
  if (isMadeBySchema && typeof value !== 'boolean' && secrecy.texts.areIn(masked)) return REDACTED;
  if (isExempt) return value;
  if (isObject(value) && !isUrl) return masked !== text || hasSecretName(text, PRINTED_KEY) ? REDACTED : value;
  if (/^keys?$/i.test(String(keys.findLast((key) => !isIndex(key)))) && RANDOM.test(text)) return REDACTED;
  return masked === text ? value : masked;
}

export function holdsSecret(value: unknown, keys: Keys, node: Node | undefined, secrecy: Secrecy): boolean {
  return differingKeys(value, redact(value, keys, node, secrecy)).length > 0;
}
