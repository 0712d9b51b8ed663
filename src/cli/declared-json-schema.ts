import type { ConfigSchemas } from '../schema/config-schemas.js';
import { describeJsonSchema } from '../schema/describe-json-schema.js';
import { schemaAt } from '../schema/shape.js';
import type { Mapping } from '../tree/plain.js';

const WHOLE = 'whole-config';

/** Returns a function that gives the JSON Schema which the application's schema has for a section, if it has one. */
export function jsonSchemasOf(schemas: ConfigSchemas): (name: string) => Mapping | undefined {
  const root = schemas.whole?.toJsonSchema();
  const branches = root ? describeJsonSchema(root)(root).branches : [];
  return (name) => {
    const shape = schemas.of(name)?.shape;
    if (!shape?.types) return undefined;
    const parts = branches.flatMap((branch) => schemaAt(branch, name) ?? []) as Mapping[];
    if (root && parts.length > 0) return cutOut(parts.length === 1 ? (parts[0] as Mapping) : { anyOf: parts }, root);
    return schemas.sections.get(name)?.toJsonSchema();
  };
}

/** A part of a JSON Schema as one of its own, with all that its references need. */
function cutOut(part: Mapping, { definitions, ...root }: Mapping): Mapping {
  const text = JSON.stringify({ ...part, definitions });
  if (!JSON.stringify(part).includes('"$ref":')) return part;
  const all = text.includes('"$ref":"#"') ? { ...(definitions as Mapping), [WHOLE]: root } : definitions;
  const moved = JSON.stringify({ ...part, definitions: all }).replaceAll(
    '"$ref":"#"',
    `"$ref":"#/definitions/${WHOLE}"`,
  );
  return JSON.parse(moved) as Mapping;
}
