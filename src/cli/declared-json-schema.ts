import { type Key, type Mapping, mapValues, toValue } from '#core';
import { presetNode, schemaAt, type Shape } from '#features/schema';
import { describeJsonSchema } from '#features/schema/adapters';
import type { ConfigSchemas } from '../features/schema/options.js';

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
    return schemas.sections.get(name)?.toJsonSchema() ?? fromShape(shape, []);
  };
}

/** Turns a part of a JSON Schema into a standalone schema, with the definitions that its `$ref`s need. */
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

/** For a library that cannot generate a JSON Schema. `above` lists the parent shapes, to stop at a recursive schema. */
function fromShape(shape: Shape | undefined, above: readonly string[]): Mapping {
  const signature = JSON.stringify([shape?.keys, [...(shape?.types ?? [])]]);
  if (!shape?.types || above.filter((each) => each === signature).length > 2) return {};
  const inner = (branchShape: Shape, key: Key): Mapping => fromShape(branchShape.child(key), [...above, signature]);
  const options = shape.branches.map((branch): Mapping => {
    const { types = [], values, named, items, rest, isStrict } = branch;
    const branchShape = shape.narrowedTo([branch]);
    const names = [...new Set(types.map((type) => (type === 'bigint' ? 'integer' : type)))];
    const type = names.length === 1 ? names[0] : names;
    if (type === 'array')
      return { type, items: items ? items.map((_, index) => inner(branchShape, index)) : inner(branchShape, 0) };
    if (type !== 'object') return { type, enum: values };
    const properties = named && mapValues(named, (_, key) => inner(branchShape, key));
    return { type, properties, additionalProperties: isStrict ? false : rest ? inner(branchShape, '\0') : undefined };
  });
  const preset = shape.preset && presetNode(shape, [], () => undefined);
  return {
    ...(options.length === 1 ? options[0] : { anyOf: options }),
    description: shape.marks.description,
    default: preset && toValue(preset),
  };
}
