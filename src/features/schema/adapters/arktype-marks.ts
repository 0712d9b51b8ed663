// arktype leaves what `.configure()` adds out of its JSON Schema. Its own `json` has it, so the marks are copied from there.
import { groupBy, isList, isMapping, type Mapping, mapValues, valueAt } from '#core';
import type { StandardSchema } from '#features/schema';
import { pointerKeys } from './describe-json-schema.js';

/** Returns the JSON Schema as it is for a schema of another library. */
export function withArktypeMarks(jsonSchema: Mapping, schema: StandardSchema): Mapping {
  const { vendor } = schema['~standard'] as { vendor?: string };
  return vendor === 'arktype'
    ? (withMarks(jsonSchema, [(schema as { json?: unknown }).json], jsonSchema, []) as Mapping)
    : jsonSchema;
}

/** `types` are all that arktype has at this place. `above` are the references that have been followed to it. */
function withMarks(jsonSchema: unknown, types: readonly unknown[], root: Mapping, above: readonly unknown[]): unknown {
  const parts = types.flatMap(opened);
  if (!isMapping(jsonSchema) || parts.length === 0) return jsonSchema;
  const metas = parts.flatMap(({ meta }) => (isMapping(meta) ? [meta] : []));
  const own = metas.flatMap((meta) =>
    Object.entries(meta).filter(([name]) => !(name in jsonSchema) && name !== 'description'),
  );
  const isSecret = metas.some(({ secret }) => secret === true);
  return {
    ...withMarksInside(jsonSchema, parts, root, above),
    ...Object.fromEntries(own),
    ...(isSecret && { secret: true }),
  };
}

function withMarksInside(
  jsonSchema: Mapping,
  parts: readonly Mapping[],
  root: Mapping,
  above: readonly unknown[],
): Mapping {
  const { $ref, ...result } = jsonSchema;
  // A definition may be shared by places with different marks, so this place gets a copy of it.
  if (typeof $ref === 'string') {
    const target = valueAt(root, pointerKeys($ref));
    if (above.includes($ref) || !isMapping(target)) return jsonSchema;
    return withMarksInside({ ...target, ...result }, parts, root, [...above, $ref]);
  }
  const listed = (name: string): Mapping[] => parts.flatMap((part) => [part[name]].flat().filter(isMapping));
  const inner = (schema: unknown, types: readonly unknown[]): unknown => withMarks(schema, types, root, above);
  const byKey = groupBy([...listed('required'), ...listed('optional')], ({ key }) => String(key));
  const items = parts.flatMap(({ sequence }) =>
    isMapping(sequence) ? [sequence, sequence.variadic, ...[sequence.prefix].flat()] : [],
  );

  const { properties, additionalProperties, anyOf } = result;
  if (isMapping(properties))
    result.properties = mapValues(properties, (each, key) =>
      inner(
        each,
        (byKey.get(String(key)) ?? []).map(({ value }) => value),
      ),
    );
  if (additionalProperties)
    result.additionalProperties = inner(
      additionalProperties,
      listed('index').map(({ value }) => value),
    );
  if (result.items)
    result.items = isList(result.items) ? result.items.map((each) => inner(each, items)) : inner(result.items, items);
  // The two do not list a union's branches in one order, so each branch that has a key gets all marks of that key.
  if (isList(anyOf))
    result.anyOf = anyOf.map((each) => (isMapping(each) ? withMarksInside(each, parts, root, above) : each));
  return result;
}

/** A type, with the branches of a union and the steps of a pipe. */
function opened(type: unknown): Mapping[] {
  if (isList(type)) return type.flatMap(opened);
  return isMapping(type) ? [type, ...[type.branches, type.morphs, type.in].flatMap(opened)] : [];
}
