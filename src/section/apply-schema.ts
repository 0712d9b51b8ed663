import type { Issue } from '../error.js';
import { droppedKeys } from '../schema/dropped-keys.js';
import { runOnNothing, runSchema } from '../schema/run-schema.js';
import type { Schema } from '../schema/schema.js';
import { settle } from '../schema/settle.js';
import { Secrecy } from '../secrets/secrecy.js';
import type { Node } from '../tree/node.js';
import type { MergedSection } from './merged-section.js';
import { schemaError } from './schema-error.js';

/** Runs a section's schema. `tree` is the draft's, with its unquoted text read as the schema wants it. */
export function applySchema(
  draft: MergedSection,
  schema: Schema,
): { tree: Node | undefined; output: unknown; warnings: Issue[] } {
  const { name, inputs, tree: written } = draft;
  const { shape } = schema;
  const tree = written && settle(written, shape, [name]);
  const result = tree ? runSchema(name, tree, schema) : runOnNothing(name, schema, inputs.hasWholeFiles);
  if (result.issues) {
    const files = inputs.searched;
    throw schemaError(result.issues, { name, tree, written, shape, secrecy: new Secrecy(draft), files });
  }
  return { tree, output: result.value, warnings: written ? droppedKeys(written, result.value, shape, [name]) : [] };
}
