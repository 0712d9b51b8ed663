import { printPath, problem } from '#core';
import { BASE_UNITS } from '../marks.js';
import { metaOf } from './describe-zod.js';
import { type Definition, mixedVersions, type Zod } from './zod-definition.js';

export interface Survey {
  readonly hasEnv: boolean;
  readonly hasDeprecated: boolean;
}

/** For a schema that cannot be surveyed. */
export const MAY_HAVE_ANY: Survey = { hasEnv: true, hasDeprecated: true };

/** A lazy schema can make new parts for ever. */
const MOST_PARTS = 100_000;

/**
 * One quick look at every part of a schema, without describing them. It throws for a part that cannot work, and tells
 * which of the marks that act on a load are there.
 */
export function surveyZod(root: Zod): Survey {
  const keyOf = new Map([[root, '']]);
  const found = { hasEnv: false, hasDeprecated: false };
  for (const schema of keyOf.keys()) {
    if (!schema._zod) throw mixedVersions();
    if (keyOf.size > MOST_PARTS) return MAY_HAVE_ANY;
    const meta = metaOf(schema);
    if (meta?.env) found.hasEnv = true;
    if (meta?.deprecated) found.hasDeprecated = true;
    const { def, innerType } = schema._zod;
    if (def.type === 'string' || def.type === 'number' || def.type === 'boolean') continue;
    const key = keyOf.get(schema) as string;
    if (def.type === 'default') refuseTextAsAmount(def, key);
    const inner = [innerType, def.innerType, def.in, def.out, def.left, def.right, def.element, def.valueType];
    for (const each of [...inner, def.catchall, def.rest, ...(def.options ?? []), ...(def.items ?? [])])
      if (each) keyOf.set(each, key);
    for (const name in def.shape) keyOf.set(def.shape[name] as Zod, name);
  }
  return found;
}

/** Zod's `default` skips the schema, so the text would be the value. Only TypeScript users are told by the compiler. */
function refuseTextAsAmount(def: Definition, key: string): void {
  let inner = def.innerType;
  while (inner._zod?.def.type === 'optional' || inner._zod?.def.type === 'nullable') inner = inner._zod.def.innerType;
  const typeName = inner._zod?.def.type === 'pipe' && metaOf(inner)?.typeName;
  if (typeof typeName !== 'string' || !(typeName in BASE_UNITS) || typeof def.defaultValue !== 'string') return;
  const where = key === '' ? '' : ` of ${printPath([key])}`;
  throw problem(
    'USAGE',
    `the default${where} is text, which .default() does not read as a ${typeName}; use .prefault()`,
  );
}
