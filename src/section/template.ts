import { quietly } from '../error.js';
import { childrenOf, type Leaf, type Node } from '../tree/node.js';
import { parsePath } from '../tree/path.js';
import type { Keys } from '../tree/plain.js';

export interface Reference {
  readonly name: string;
  /** Undefined for a variable. */
  readonly keys: Keys | undefined;
  /** Whether empty counts as not set, as it does after `:-`, `:?` and `:+`. */
  readonly refusesEmpty: boolean;
  readonly fallback?: readonly Part[];
  /** What stands in its place if it is set, after `:+` and `+`. */
  readonly alternative?: readonly Part[];
  readonly message?: string;
}

export type Part = string | Reference;

export const MOST_NESTED = 32;
const VARIABLE = /([A-Za-z_]\w*)(:?[-?+]|(?=\}))/y;
const PATH = /((?:[\p{L}\p{N}_@/.-]|\[(?:\d+|"(?:[^"\\]|\\.){0,1024}"|'[^']{0,1024}')\]){1,1024})(:[-?+]|(?=\}))/uy;

/** Only what a person wrote in a config file is a template. Text from outside or from a tag never is. */
export function isTemplate(node: Node | undefined): boolean {
  return (
    node?.kind === 'leaf' &&
    (node.origin.kind === 'file' || (node.origin.kind === 'source' && node.origin.file !== undefined)) &&
    !node.isLiteral &&
    !node.recipe &&
    typeof node.value === 'string' &&
    node.value.includes('${')
  );
}

/** A template says nothing about a key's type, but the value that it replaced may. */
export function belowTemplates(node: Node | undefined): Node | undefined {
  let below = node;
  while (isTemplate(below)) below = below?.replaced;
  return below;
}

/** The reference, if a template is nothing else. */
export function loneReference(template: Leaf): Reference | undefined {
  const [only, other] = parseTemplate(template.value as string) ?? [];
  return typeof only === 'object' && other === undefined ? only : undefined;
}

export function escapeTemplate(text: string): string {
  return text.replaceAll('${', () => '$${');
}

/** Undefined if defaults nest too deep. What is not a well-formed reference stays text, and `onKept` hears of it. */
export function parseTemplate(text: string, onKept?: (inside: string) => void): Part[] | undefined {
  const closers = matchBraces(text);
  let isTooDeep = false;

  const parse = (start: number, end: number, depth: number): Part[] => {
    const parts: Part[] = [];
    let from = start;
    isTooDeep ||= depth > MOST_NESTED;
    for (let at = start; at < end && !isTooDeep; at++) {
      if (text[at] !== '$' || text[at + 1] !== '{') continue;
      const close = closers.get(at + 1);
      if (at > from && text[at - 1] === '$') {
        parts.push(text.slice(from, at - 1));
        from = at;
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

export function templatesIn(node: Node, keys: Keys): [Keys, Leaf][] {
  return isTemplate(node)
    ? [[keys, node as Leaf]]
    : [...childrenOf(node)].flatMap(([key, child]) => templatesIn(child, [...keys, key]));
}

/** Each reference in a template, those inside its defaults too. */
export function referencesIn(template: Leaf): Reference[] {
  const inside = (parts: readonly Part[] = []): Reference[] =>
    parts.flatMap((part) => (typeof part === 'string' ? [] : [part, ...inside(part.fallback ?? part.alternative)]));
  return inside(parseTemplate(template.value as string));
}

/** The name of each variable that a tree refers to, with the keys of the template. */
export function variablesOf(node: Node, keys: Keys): [name: string, keys: Keys][] {
  return templatesIn(node, keys).flatMap(([at, leaf]) =>
    referencesIn(leaf)
      .filter((reference) => !reference.keys)
      .map(({ name }): [string, Keys] => [name, at]),
  );
}
