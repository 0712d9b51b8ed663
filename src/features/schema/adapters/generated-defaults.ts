import { childValue, isCollection, isList, type Keys, mapValues, printPath, setKey } from '#core';
import type { Shape, UserSchema } from '#features/schema';
import { shapeAt } from '../../../common/shapes.js';
import { isDeepStrictEqual } from '../../../platform/host/values.js';

/**
 * For a schema that describes itself only as JSON Schema, such as arktype's. If a default differs between two
 * descriptions of the schema, a function generates it. Such a default is generated here, once, and passed to the schema
 * as input, so that it can survive reloads.
 */
export function withGeneratedDefaults(
  input: unknown,
  schema: UserSchema,
  kept: ReadonlyMap<string, unknown> | undefined,
  generated: Map<string, unknown>,
): unknown {
  let secondShape: Shape | undefined;
  const fill = (value: unknown, shape: Shape | undefined, keys: Keys): unknown => {
    if (!isCollection(value) || shape?.branches.length !== 1) return value;
    const filled = mapValues(value, (child, key) => fill(child, shape.child(key), [...keys, key]));
    for (const key of isList(value) ? [] : shape.keys) {
      const preset = childValue(value, key) === undefined && shape.child(key)?.preset;
      if (!preset) continue;
      const path = printPath([...keys, key]);
      const defaultValue =
        kept?.get(path) ?? shapeAt((secondShape ??= schema.describe('input')), [...keys, key])?.preset?.read();
      if (!kept?.has(path) && isDeepStrictEqual(defaultValue, preset.read())) continue;
      generated.set(path, defaultValue);
      setKey(filled, key, defaultValue);
    }
    return filled;
  };
  return fill(input, schema.shape, []);
}
