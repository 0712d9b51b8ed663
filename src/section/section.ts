import { isDeepStrictEqual } from 'node:util';
import { type Issue, plainProblem } from '../error.js';
import { freeze, type SameInstance } from '../tree/freeze.js';
import { leavesOf, type Node, toValue } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { builtInType, isObject } from '../tree/plain.js';
import { coerce } from './coerce.js';
import { schemaError } from './schema-error.js';
import type { Schema } from './schema.js';
import { droppedKeys } from './unknown-keys.js';
import { validateTree } from './validate.js';

/** All layers of one name, merged and resolved, before the schema has seen them. */
export interface Draft {
  readonly name: string;
  /** Undefined if no layer says anything. */
  readonly tree: Node | undefined;
  readonly files: readonly string[];
  readonly warnings: readonly Issue[];
}

export interface Section extends Draft {
  /** What users read: the schema's output, deeply frozen. */
  readonly value: object;
}

/** Validates and freezes a draft. Whatever is the same as in `previous` keeps its identity. */
export function finish(draft: Draft, schema: Schema | undefined, previous: Section | undefined): Section {
  const { name, tree } = draft;
  const { output, warnings } = schema
    ? applySchema(draft, schema)
    : { output: tree ? toValue(tree) : {}, warnings: [] };
  if (!isObject(output)) {
    const path = printPath([name]);
    throw plainProblem('INVALID', `${path}: a section is a mapping or a list, but its schema gave neither`, path);
  }
  const value = freeze(output, previous?.value, sameInstance(tree)) as object;
  return { ...draft, value, warnings: [...draft.warnings, ...warnings] };
}

function applySchema({ name, tree, files }: Draft, schema: Schema): { output: unknown; warnings: Issue[] } {
  const { shape } = schema;
  const input = tree && coerce(tree, shape);
  const result = validateTree(name, input, schema);
  if (result.issues) throw schemaError(result.issues, { name, tree, shape, files });
  return { output: result.value, warnings: tree ? droppedKeys(tree, result.value, shape, [name]) : [] };
}

/**
 * A schema makes its Dates and URLs anew on each run. Only built-in types are compared, because another class may
 * differ in private fields, and an instance that a program set is always that very instance.
 */
function sameInstance(tree: Node | undefined): SameInstance {
  let setByProgram: Set<unknown> | undefined;
  return (next, previous) => {
    const type = builtInType(next);
    if (!/^(?:Date|URL|RegExp|Uint8Array|Map|Set)$/.test(type) || !isDeepStrictEqual(next, previous)) return false;
    if (type === 'URL' && (next as URL).href !== (previous as URL).href) return false;
    const leaves = setByProgram || !tree ? [] : leavesOf(tree).filter(({ origin }) => origin.kind === 'runtime');
    setByProgram ??= new Set(leaves.map(({ value }) => value));
    return !setByProgram.has(next);
  };
}
