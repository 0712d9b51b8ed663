import { BASE_UNITS, mistakeInMarks } from '../marks.js';
import { metaOf } from './describe-zod.js';
import { type Definition, mixedVersions, type Zod } from './zod-definition.js';

export interface Survey {
  readonly hasEnv: boolean;
  readonly hasDeprecated: boolean;
  readonly hasCatch: boolean;
  readonly hasMistakenMark: boolean;
  readonly hasTextAsAmount?: boolean;
}

/** For a schema that cannot be surveyed. */
export const MAY_HAVE_ANY: Survey = { hasEnv: true, hasDeprecated: true, hasCatch: true, hasMistakenMark: true };

/** A lazy schema can create new parts without end. */
const MAX_PARTS = 100_000;

/**
 * A fast walk over every part of a schema, which builds no descriptions. It throws for a part that cannot work, and
 * reports whether any part has an `env` or `deprecated` mark.
 */
export function surveyZod(root: Zod): Survey {
  const parts = new Set([root]);
  const found = {
    hasEnv: false,
    hasDeprecated: false,
    hasCatch: false,
    hasMistakenMark: false,
    hasTextAsAmount: false,
  };
  for (const schema of parts) {
    if (!schema._zod) throw mixedVersions();
    if (parts.size > MAX_PARTS) return MAY_HAVE_ANY;
    const meta = metaOf(schema);
    if (meta?.env) found.hasEnv = true;
    if (meta && mistakeInMarks(meta)) found.hasMistakenMark = true;
    if (meta?.deprecated ?? meta?.deprecationMessage) found.hasDeprecated = true;
    const { def, innerType } = schema._zod;
    if (def.type === 'string' || def.type === 'number' || def.type === 'boolean') continue;

    if (def.type === 'catch') found.hasCatch = true;
    if (def.type === 'default' && hasTextAsAmount(def)) found.hasTextAsAmount = true;
    const inner = [innerType, def.innerType, def.in, def.out, def.left, def.right, def.element, def.valueType];
    for (const each of [...inner, def.catchall, def.rest, ...(def.options ?? []), ...(def.items ?? [])])
      if (each) parts.add(each);
    for (const name in def.shape) parts.add(def.shape[name] as Zod);
  }
  return found;
}

function hasTextAsAmount(def: Definition): boolean {
  let inner = def.innerType;
  while (inner._zod?.def.type === 'optional' || inner._zod?.def.type === 'nullable') inner = inner._zod.def.innerType;
  const typeName = inner._zod?.def.type === 'pipe' && metaOf(inner)?.typeName;
  return typeof typeName === 'string' && typeName in BASE_UNITS && typeof def.defaultValue === 'string';
}
