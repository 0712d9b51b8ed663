import { ConfigError, displayFile, type Issue, summarize } from '../error.js';
import { unknownKey } from '../schema/dropped-keys.js';
import { keysOf, mayBeTypeMismatch } from '../schema/run-schema.js';
import type { SchemaIssue } from '../schema/schema.js';
import { type Shape, shapeAt } from '../schema/shape.js';
import { SHORTEST_TELLING_TEXT } from '../secrets/redact.js';
import type { Secrecy } from '../secrets/secrecy.js';
import { deepestNode, leavesOf, type Node, nodeAt } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { isList } from '../tree/plain.js';

export interface Failure {
  readonly name: string;
  /** What the schema was given. */
  readonly tree: Node | undefined;
  /** The same with its blank keys, which have a line to point to. */
  readonly written: Node | undefined;
  readonly secrecy: Secrecy;
  readonly shape: Shape | undefined;
  /** The files in which a missing key could have been. */
  readonly files: readonly string[];
}

const HIDDEN = '[value]';

/** Puts a schema's complaints in their places, and takes the values out of them. */
export function schemaError(issues: readonly SchemaIssue[], failure: Failure): ConfigError {
  const placed = issues.flatMap((issue) => place(issue, failure));
  return new ConfigError('INVALID', placed, summarize(placed, printPath([failure.name])));
}

function place(issue: SchemaIssue, { name, tree, written, shape, secrecy, files }: Failure): Issue | Issue[] {
  const keys = keysOf(issue);
  const node = nodeAt(tree, keys) ?? nodeAt(written, keys);
  const { code, keys: unknownKeys } = issue as { code?: unknown; keys?: unknown };
  if (node && code === 'unrecognized_keys' && isList(unknownKeys)) {
    const known = shapeAt(shape, keys)?.keys ?? [];
    return unknownKeys.map((key) => unknownKey('unknown key', [name, ...keys], node, String(key), known));
  }

  const path = printPath([name, ...keys]);
  const holder = node ?? deepestNode(tree, keys).node;
  const message = hide(issue.message, holder ? textsToHide(issue, holder, secrecy) : []).replace(
    /^Invalid input: /,
    '',
  );
  // A leaf above the key was taken apart by the schema, so it is at fault.
  if (node || holder?.kind === 'leaf') return { message, path, origin: holder?.origin };

  const what = mayBeTypeMismatch(issue) && /^(?:Invalid|Required)/.test(issue.message) ? 'required' : message;
  const where = files.length > 0 ? `looked in ${files.map(displayFile).join(', ')}` : 'the section has no file';
  return { message: `${what}; ${where}`, path, origin: undefined };
}

// Valibot, zod 3 and people's own messages quote the input.
function textsToHide(issue: SchemaIssue, holder: Node, secrecy: Secrecy): string[] {
  const { code, expected, minimum, maximum, requirement } = issue as unknown as Record<string, unknown>;
  // These are zod's own words about a type, and a large mapping with many of them would take long to search.
  if (code === 'invalid_type' && /^Invalid input: expected \w+, received \w+$/.test(issue.message)) return [];
  const rules = [expected, minimum, maximum, requirement].map(String);
  return leavesOf(holder)
    .flatMap(({ value, unquoted, text }) => (value === null ? [] : [text ?? unquoted ?? '', textOf(value)]))
    .filter((text) => !rules.includes(text) && (holder.kind === 'leaf' || text.length >= SHORTEST_TELLING_TEXT))
    .concat(secrecy.texts.filter((text) => text.length >= SHORTEST_TELLING_TEXT));
}

function textOf(value: unknown): string {
  try {
    return String(value);
  } catch {
    return '';
  }
}

function hide(message: string, texts: readonly string[]): string {
  const lowered = message.toLowerCase();
  const present = texts
    .flatMap((text) => [text.trim(), JSON.stringify(text).slice(1, -1)])
    .filter((text) => text !== '' && lowered.includes(text.toLowerCase()))
    .sort((a, b) => b.length - a.length);
  if (present.length === 0) return message;
  if (present.some((text) => text.length > 1000)) return 'the schema refuses the value';
  const patterns = [...new Set(present)].map((text) => {
    const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    return text.length < SHORTEST_TELLING_TEXT ? `(?<!\\w)${literal}(?!\\w)` : literal;
  });
  return message.replace(new RegExp(patterns.join('|'), 'gi'), HIDDEN);
}
