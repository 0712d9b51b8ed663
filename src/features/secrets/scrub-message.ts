import { isList, isObject, leavesOf, type Mapping, type Node } from '#core';
import type { SchemaIssue } from '#features/schema';
import type { Secrecy } from './secrecy.js';
import { MIN_SECRET_LENGTH } from './secret-texts.js';

const HIDDEN = '[value]';
const LONGEST_SOUGHT = 1000;
/**
 * zod's default messages, which never quote the value. Hiding a word in them would reveal that the secret contains it.
 */
const STOCK_MESSAGE =
  /^(?:Invalid input: expected \w+, received \w+|Too (?:small|big): expected \w+ to (?:be|have) [<>=]+-?[\d.]+(?: characters| items)?|Invalid (?:input|URL|UUID|email address))$/;
const REFUSED = 'the schema rejects the value';

/**
 * A schema's message without the value that it is about. Valibot, zod 3 and people's own messages quote their input.
 * `holder` is the node at fault, and `isSecret` says whether any of it is secret.
 */
export function scrubMessage(
  issue: SchemaIssue,
  holder: Node | undefined,
  isSecret: boolean,
  secrecy: Secrecy,
): string {
  const { message } = issue;
  const { input, received, expected, minimum, maximum, requirement, values, options } = issue as unknown as Mapping;
  if (!holder || STOCK_MESSAGE.test(message)) return message;

  const own = leavesOf(holder).flatMap((leaf) =>
    leaf.value === null ? [] : [asText(leaf.text ?? leaf.unquoted), asText(leaf.value)],
  );
  // The value as an earlier step transformed it, before a later step rejected it. For a wrong type, zod 3 puts the name
  // of the type in `received`, not the value.
  const isTypeName = (issue as { code?: unknown }).code === 'invalid_type';
  const made = [input, isTypeName ? undefined : received].flatMap((each) =>
    isObject(each) ? [] : asText(each).replace(/^"|"$/g, ''),
  );
  const rules = [expected, minimum, maximum, requirement].map(asText);
  const exact = [...own.filter((text) => holder.kind === 'leaf' || text.length >= MIN_SECRET_LENGTH), ...made].filter(
    (text) => !rules.includes(text),
  );
  const secrets = [...secrecy.texts.foundIn(message), ...(isSecret ? exact : [])];
  const lowered = message.toLowerCase();
  if ([...exact, ...secrets].some((text) => text.length > LONGEST_SOUGHT && lowered.includes(text.toLowerCase())))
    return REFUSED;

  // The list of allowed values comes from the schema, so it stays visible even if the value is similar to one of them.
  const choices = [values, options].find(isList)?.map(asText) ?? [];
  const listed = [
    choices.map((each) => `"${each}"`).join('|'),
    choices.map((each) => `'${each}'`).join(' | '),
    /^\(?"/.test(rules[0] ?? '') ? rules[0] : '',
  ];
  const kept = listed.find((each) => each && message.includes(each));
  const at = kept ? message.indexOf(kept) : message.length;
  const scrub = (part: string): string => {
    const rest = hide(hide(part, exact, 'g'), secrets, 'gi');
    return isSecret ? hidePieces(rest, own) : rest;
  };
  return scrub(message.slice(0, at)) + (kept ?? '') + scrub(message.slice(at + (kept?.length ?? 0)));
}

function asText(value: unknown): string {
  try {
    // eslint-disable-next-line @typescript-eslint/no-base-to-string -- It is the text that a message would have made.
    return value === undefined || value === null ? '' : String(value);
  } catch {
    return '';
  }
}

function hide(message: string, texts: readonly string[], flags: string): string {
  const lowered = message.toLowerCase();
  const present = texts
    .flatMap((text) => [text.trim(), JSON.stringify(text).slice(1, -1)])
    .filter((text) => text !== '' && lowered.includes(text.toLowerCase()))
    .sort((a, b) => b.length - a.length);
  if (present.length === 0) return message;
  const patterns = [...new Set(present)].map((text) => {
    const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    return text.length < MIN_SECRET_LENGTH ? `(?<!\\w)${literal}(?!\\w)` : literal;
  });
  const pattern = new RegExp(patterns.join('|'), flags);
  return message
    .split(HIDDEN)
    .map((part) => part.replace(pattern, HIDDEN))
    .join(HIDDEN);
}

/** Hides each word that is a piece of a secret, because a message may quote just one item or field of it. */
function hidePieces(message: string, secrets: readonly string[]): string {
  const whole = secrets.join('\n').toLowerCase();
  const words = new Set(whole.split(/[^\p{L}\p{N}]+/u));
  const isPiece = (word: string): boolean =>
    words.has(word) || (word.length >= MIN_SECRET_LENGTH && whole.includes(word));
  return message.replace(/\[value\]|[\p{L}\p{N}]+/gu, (word) => (isPiece(word.toLowerCase()) ? HIDDEN : word));
}
