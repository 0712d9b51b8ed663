import { attempt, combine, ConfigError, type Issue, problem, throwAll } from '../error.js';
import { droppedKeys } from '../schema/dropped-keys.js';
import { deprecatedKeys } from '../schema/marked-keys.js';
import { withRequiredMappings } from '../schema/required-mappings.js';
import { runOnNothing, runSchema } from '../schema/run-schema.js';
import type { Schema } from '../schema/schema.js';
import { settle } from '../schema/settle.js';
import type { Node } from '../tree/node.js';
import { parsePath, printPath } from '../tree/path.js';
import { isMapping } from '../tree/plain.js';
import { schemaError } from './schema-error.js';
import type { Unit } from './unit.js';

/** Runs a unit's schema. The tree that comes back has its text read as the schema wants it. */
export function applySchema(
  unit: Unit,
  schema: Schema,
): { tree: Node | undefined; output: unknown; warnings: Issue[] } {
  const { at, sections, tree: written } = unit;
  const { shape } = schema;
  const errors = sections.flatMap((section) => section.errors);
  const outcome = attempt(() => {
    const filled = at.length === 0 ? withRequiredMappings(written, shape) : written;
    const tree = filled && settle(filled, shape, at);
    const isKeyOfWholeFile = sections.some(({ layers }) => layers.hasWholeFiles);
    const result = tree ? runSchema(at, tree, schema) : runOnNothing(at, schema, isKeyOfWholeFile);
    if (result.issues) throw schemaError(result.issues, unit, tree);
    return { tree, output: result.value };
  });
  if (outcome instanceof ConfigError)
    throw errors.length === 0 ? outcome : combine([...errors, ...apartFrom(errors, outcome)]);
  throwAll(errors);
  if (at.length === 0 && !isMapping(outcome.output))
    throw problem('USAGE', 'the output of options.schema must be a mapping');
  if (!written) return { ...outcome, warnings: [] };
  const dropped = droppedKeys(written, outcome.output, shape, at);
  return {
    ...outcome,
    warnings: schema.activeMarks ? [...dropped, ...deprecatedKeys(written, schema.activeMarks, at)] : dropped,
  };
}

/** A key whose value could not be read is missing too, which needs no second message. */
function apartFrom(errors: readonly ConfigError[], { code, issues }: ConfigError): ConfigError[] {
  const failed = new Set(errors.flatMap((error) => error.issues.map(({ path }) => path)));
  const isKnown = ({ path }: Issue): boolean =>
    path !== '' && parsePath(path).some((_, depth, keys) => failed.has(printPath(keys.slice(0, depth + 1))));
  const others = issues.filter((issue) => !isKnown(issue));
  return others.length === 0 ? [] : [new ConfigError(code, others)];
}
