import { plainProblem } from '../error.js';
import { deepestNode, type Node, toValue } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { isList, isObject, type Keys, type Mapping, setKey, valueAt } from '../tree/plain.js';
import { otherReadings } from './coerce.js';
import { isJsonLike } from './read-as.js';
import type { Schema, SchemaIssue, SchemaResult } from './schema.js';
import { shapeAt } from './shape.js';

const TYPE_MISMATCH = /^invalid_(?:type|union|union_discriminator|value|literal|enum_value)$/;

export function keysOf({ path = [] }: SchemaIssue): Keys {
  return path
    .map((part) => (isObject(part) ? part.key : part))
    .map((key) => (typeof key === 'number' ? key : String(key)));
}

/** Standard Schema does not say why a value failed, but zod's `code` and valibot's `kind` do. */
export function mayBeTypeMismatch(issue: SchemaIssue): boolean {
  const { code, kind } = issue as { code?: unknown; kind?: unknown };
  return typeof code === 'string' ? TYPE_MISMATCH.test(code) : kind !== 'validation';
}

/**
 * Runs the schema over a tree. Where the schema could not tell its type beforehand (zod/mini, valibot, a bigint, a
 * union), text that it refuses is offered again in its other readings.
 */
export function validateTree(name: string, tree: Node | undefined, schema: Schema): SchemaResult {
  const input = tree ? toValue(tree) : emptyInput(schema);
  const untried = new Map<string, unknown[]>();
  for (;;) {
    const result = run(name, schema, input);
    const retried = new Set<string>();
    for (const issue of result.issues?.filter(mayBeTypeMismatch) ?? []) {
      const blamed = keysOf(issue);
      const { node: leaf, depth } = deepestNode(tree, blamed);
      if (leaf?.kind !== 'leaf') continue;
      const keys = blamed.slice(0, depth);
      const path = printPath(keys);
      // A complaint about a part of a leaf is about its reading only if that split it at its commas.
      const isSplit = leaf.text !== undefined && !isJsonLike(leaf.text);
      if (depth < blamed.length && !isSplit) continue;
      if (retried.has(path) || shapeAt(schema.shape, keys)?.types?.size === 1) continue;
      if (!untried.has(path)) {
        // The first reading comes last again, so that the error that remains is about what was written.
        const others = otherReadings(leaf);
        untried.set(path, others.length === 0 ? [] : [...others, leaf.value]);
      }
      const readings = untried.get(path) as unknown[];
      if (readings.length === 0) continue;
      put(input, keys, readings.shift());
      retried.add(path);
    }
    if (retried.size === 0) return result;
  }
}

function emptyInput({ shape }: Schema): unknown {
  if (shape?.default !== undefined) return undefined;
  return shape?.types?.has('array') && !shape.types.has('object') ? [] : {};
}

function put(input: unknown, keys: Keys, value: unknown): void {
  const parent = valueAt(input, keys.slice(0, -1)) as Mapping;
  const key = keys.at(-1) as string;
  if (value === undefined && !isList(parent)) delete parent[key];
  else setKey(parent, key, value);
}

// What a schema throws is not passed on, not even as a cause: `new URL(text)` and its like quote their input.
function run(name: string, { standard }: Schema, input: unknown): SchemaResult {
  let result: SchemaResult | Promise<SchemaResult> | undefined;
  try {
    result = standard['~standard'].validate(input);
  } catch {
    result = undefined;
  }
  if (result && !('then' in result)) return result;
  result?.then(undefined, () => undefined);
  const message =
    'the schema threw, or is asynchronous; config is read synchronously, and a check must report an issue';
  throw plainProblem('INVALID', `${printPath([name])}: ${message}`, printPath([name]));
}
