import { ConfigError, displayFile, type Issue, summarize } from '../error.js';
import type { SchemaIssue } from '../schema/description.js';
import { unknownKey } from '../schema/dropped-keys.js';
import { keysOf, mayBeTypeMismatch, withoutUnions } from '../schema/issues.js';
import { type Shape, shapeAt } from '../schema/shape.js';
import { holdsSecret } from '../secrets/redact.js';
import { scrubMessage } from '../secrets/scrub-message.js';
import type { Secrecy } from '../secrets/secrecy.js';
import { deepestNode, type Node, nodeAt, toValue } from '../tree/node.js';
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

/** Puts a schema's complaints in their places, and takes the values out of them. */
export function schemaError(issues: readonly SchemaIssue[], failure: Failure): ConfigError {
  const placed = issues.flatMap(withoutUnions).flatMap((issue) => place(issue, failure));
  return new ConfigError('INVALID', placed, summarize(placed, printPath([failure.name])));
}

function place(issue: SchemaIssue, { name, tree, written, shape, secrecy, files }: Failure): Issue | Issue[] {
  const keys = keysOf(issue);
  const node = nodeAt(tree, keys) ?? nodeAt(written, keys);
  const { code, keys: unknownKeys } = issue as { code?: unknown; keys?: unknown };
  if (node?.kind === 'map' && code === 'unrecognized_keys' && isList(unknownKeys)) {
    const known = shapeAt(shape, keys)?.keys ?? [];
    return unknownKeys.map((key) => unknownKey('unknown key', [name, ...keys], node, String(key), known));
  }

  const { node: deepest, depth } = deepestNode(tree, keys);
  const holder = node ?? deepest;
  const at = [name, ...(node ? keys : keys.slice(0, depth))];
  // A key that is missing has no value to quote, and its mapping may be large.
  const isSecret =
    holder !== undefined &&
    (holder === node || holder.kind === 'leaf') &&
    holdsSecret(toValue(holder), at, holder, secrecy);
  // The schema took a secret apart, so both its path and its message may hold a piece of it.
  if (isSecret && holder.kind === 'leaf' && (!node || code === 'unrecognized_keys'))
    return { message: 'the schema refuses a part of this secret', path: printPath(at), origin: holder.origin };

  const path = printPath([name, ...keys]);
  const message = scrubMessage(issue, holder, isSecret, secrecy).replace(/^Invalid input: /, '');
  // A leaf above the key was taken apart by the schema, so it is at fault.
  if (node || holder?.kind === 'leaf') return { message, path, origin: holder?.origin };

  const what = mayBeTypeMismatch(issue) && /^(?:Invalid|Required)/.test(issue.message) ? 'required' : message;
  const where = files.length > 0 ? `looked in ${files.map(displayFile).join(', ')}` : 'the section has no file';
  return { message: `${what}; ${where}`, path, origin: undefined };
}
