// The grammar of `${...}`, in config files and in dotenv files.

import { type Keys, parsePath, quietly } from '#core';

export interface Reference {
  readonly name: string;
  /** Undefined for a variable. */
  readonly keys: Keys | undefined;
  /** Whether empty counts as not set, as it does after `:-`, `:?` and `:+`. */
  readonly refusesEmpty: boolean;
  readonly fallback?: readonly Part[];
  /** The replacement that is used if the reference is set, written after `:+` or `+`. */
  readonly alternative?: readonly Part[];
  readonly message?: string;
}

export type Part = string | Reference;

export const MAX_TEMPLATE_DEPTH = 32;
const VARIABLE = /([A-Za-z_]\w*)(:?[-?+]|(?=\}))/y;
const PATH = /((?:[\p{L}\p{N}_@/.-]|\[(?:\d+|"(?:[^"\\]|\\.){0,1024}"|'[^']{0,1024}')\]){1,1024})(:[-?+]|(?=\}))/uy;

const BARE_NAME = /[A-Za-z_]\w*/y;

export interface TemplateOptions {
  /** Called for each `${...}` that is not a well-formed reference, and so stays text. */
  readonly onKept?: (inside: string) => void;
  /** In a dotenv file, `$NAME` is a reference too, and the escape is `\$`. */
  readonly isDotenv?: boolean;
}

/** What replaces a reference: its own value, or other parts. Undefined means that the reference is an error. */
export function outcomeOf(
  { refusesEmpty, fallback, alternative }: Reference,
  state: 'set' | 'empty' | 'not set',
): 'value' | readonly Part[] | undefined {
  const isSet = state === 'set' || (state === 'empty' && !refusesEmpty);
  if (alternative) return isSet ? alternative : [];
  return isSet ? 'value' : fallback;
}

/** Undefined if defaults nest too deep. */
export function parseTemplate(text: string, { onKept, isDotenv }: TemplateOptions = {}): Part[] | undefined {
  const closers = matchBraces(text);
  let isTooDeep = false;

  const parse = (start: number, end: number, depth: number): Part[] => {
    const parts: Part[] = [];
    let from = start;
    isTooDeep ||= depth > MAX_TEMPLATE_DEPTH;
    for (let at = start; at < end && !isTooDeep; at++) {
      if (text[at] !== '$' || (text[at + 1] !== '{' && !isDotenv)) continue;
      const close = closers.get(at + 1);
      BARE_NAME.lastIndex = at + 1;
      const [bare] = BARE_NAME.exec(text) ?? [];
      if (at > from && text[at - 1] === (isDotenv ? '\\' : '$')) {
        parts.push(text.slice(from, at - 1));
        from = at;
      } else if (bare) {
        parts.push(text.slice(from, at), { name: bare, keys: undefined, refusesEmpty: false });
        [at, from] = [at + bare.length, at + bare.length + 1];
      } else if (close !== undefined && text[at + 2] === '{') {
        at = close;
      } else if (close !== undefined) {
        const head = parseHead(text, at + 2);
        if (!head || head.end > close) {
          onKept?.(text.slice(at + 2, Math.min(close, at + 200)));
          continue;
        }
        const { name, keys, operator } = head;
        const fallback = operator.endsWith('-') ? parse(head.end, close, depth + 1) : undefined;
        const alternative = operator.endsWith('+') ? parse(head.end, close, depth + 1) : undefined;
        const message = operator.endsWith('?') ? text.slice(head.end, close) : undefined;
        parts.push(text.slice(from, at), {
          name,
          keys,
          refusesEmpty: operator.startsWith(':'),
          fallback,
          alternative,
          message,
        });
        [at, from] = [close, close + 1];
      }
    }
    return [...parts, text.slice(from, end)].filter((part) => part !== '');
  };
  const parts = parse(0, text.length, 0);
  return isTooDeep ? undefined : parts;
}

function matchBraces(text: string): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '{') open.push(at);
    else if (text[at] === '}' && open.length > 0) closers.set(open.pop() as number, at);
  }
  return closers;
}

function parseHead(
  text: string,
  start: number,
): { name: string; keys?: Keys; operator: string; end: number } | undefined {
  VARIABLE.lastIndex = PATH.lastIndex = start;
  const variable = VARIABLE.exec(text);
  const path = PATH.exec(text);
  // `${my-db.host}` is a path, and `${HOST-db.internal}` is a variable with a default.
  const isPath = path && /[.[]/.test(path[1] as string) && !(variable && !/[a-z]/.test(variable[1] as string));
  const [whole, name, operator] = (isPath ? path : variable) ?? [];
  if (whole === undefined || name === undefined || operator === undefined) return undefined;
  const keys = isPath ? quietly(() => parsePath(name)) : undefined;
  return isPath && !keys ? undefined : { name, keys, operator, end: start + whole.length };
}
