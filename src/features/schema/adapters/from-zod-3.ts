// Zod 3 keeps each schema's definition in `_def`, and no longer changes.

import { isList, type Mapping, mapValues } from '#core';
import { mixedVersions, type SchemaIssue, syntheticSchema, type Translation, type Zod } from '#features/schema';
import { prefault, translate } from './translate.js';

interface Zod3 {
  readonly _def: Record<
    'innerType' | 'type' | 'schema' | 'in' | 'out' | 'left' | 'right' | 'keyType' | 'valueType' | 'catchall',
    Zod3
  > & {
    readonly typeName: string;
    readonly description?: string;
    readonly coerce?: boolean;
    readonly value: unknown;
    readonly values: unknown[] | Mapping;
    readonly unknownKeys: string;
    readonly options: Zod3[];
    readonly items: Zod3[];
    readonly rest: Zod3 | null;
    readonly effect: { readonly type: string } & Record<
      'transform' | 'refinement',
      (value: unknown, context: object) => unknown
    >;
    shape(): Record<string, Zod3>;
    getter(): Zod3;
    defaultValue(): unknown;
  };
  safeParse(value: unknown): { data?: unknown; error?: { issues: SchemaIssue[] } };
}

/** Undefined for a schema of another library. */
export function fromZod3(schema: object): Zod | undefined {
  if (typeof (schema as Partial<Zod3>)._def?.typeName !== 'string') return undefined;
  return translate(schema as Zod3, {
    define,
    meta: ({ _def: { description } }) => ({ description }),
    run(each, value) {
      const { data, error } = each.safeParse(value);
      return { value: data, issues: error?.issues ?? [] };
    },
  });
}

function define({ _def: def }: Zod3, inner: (schema: Zod3) => Zod): Translation {
  if (typeof def.typeName !== 'string') throw mixedVersions();
  const type = def.typeName.slice('Zod'.length).toLowerCase();
  switch (type) {
    case 'literal':
      return { type, values: [def.value] };
    case 'enum':
    case 'nativeenum':
      return { type: 'enum', values: valuesOf(def.values) };
    case 'object': {
      const hasCatchall = def.unknownKeys === 'strict' || def.catchall._def.typeName !== 'ZodNever';
      const others = def.unknownKeys === 'passthrough' ? syntheticSchema({ type: 'unknown' }) : undefined;
      const shape = mapValues(def.shape(), (each) => inner(each as Zod3)) as Mapping;
      return { type, shape, catchall: hasCatchall ? inner(def.catchall) : others };
    }
    case 'record':
      return { type, keyType: inner(def.keyType), valueType: inner(def.valueType) };
    case 'array':
      return { type, element: inner(def.type) };
    case 'tuple':
      return { type, items: def.items.map(inner), rest: def.rest && inner(def.rest) };
    case 'union':
    case 'discriminatedunion':
      return { type: 'union', options: def.options.map(inner) };
    case 'intersection':
      return { type, left: inner(def.left), right: inner(def.right) };
    case 'default':
      return prefault(inner(def.innerType), () => def.defaultValue());
    case 'lazy':
      return { type, innerType: inner(def.getter()) };
    case 'branded':
      return { type, innerType: inner(def.type) };
    case 'pipeline':
      return { type: 'pipe', in: inner(def.in), out: inner(def.out) };
    case 'effects':
      return effectOf(def, inner(def.schema));
    default:
      return { type, coerce: def.coerce, innerType: def.innerType && inner(def.innerType) };
  }
}

function effectOf({ effect }: Zod3['_def'], schema: Zod): Translation {
  const isRefinement = effect.type === 'refinement';
  const step = syntheticSchema({ type: 'transform' }, (input) => {
    const issues: SchemaIssue[] = [];
    const context = { path: [], addIssue: (issue: SchemaIssue) => issues.push(issue) };
    const result = (isRefinement ? effect.refinement : effect.transform)(input, context);
    return { value: isRefinement ? input : result, issues };
  });
  if (isRefinement) return { type: 'refined', innerType: schema, out: step };
  return effect.type === 'transform'
    ? { type: 'pipe', in: schema, out: step }
    : { type: 'pipe', in: step, out: schema };
}

/** A TypeScript enum of numbers also maps each number back to its name. */
function valuesOf(values: unknown[] | Mapping): unknown[] {
  return isList(values) ? values : Object.values(values).filter((value) => typeof values[String(value)] !== 'number');
}
