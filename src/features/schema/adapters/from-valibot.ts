// A valibot schema is a plain object, whose members are public.

import { abandonIfPromise, type Mapping, mapValues } from '#core';
import {
  type RunResult,
  type SchemaResult,
  type StandardSchema,
  syntheticSchema,
  type Translation,
  type Zod,
} from '#features/schema';
import { prefault, translate } from './translate.js';

interface Valibot extends StandardSchema, Record<'wrapped' | 'item' | 'key' | 'value', Valibot> {
  readonly kind: string;
  readonly type: string;
  readonly pipe?: readonly (Valibot & { readonly description?: string; readonly metadata?: Mapping })[];
  readonly literal: unknown;
  readonly options: Valibot[];
  readonly entries: Record<string, Valibot>;
  readonly items: Valibot[];
  readonly rest?: Valibot;
  readonly default?: unknown;
  readonly fallback?: unknown;
  getter(input: undefined): Valibot;
  '~run'(dataset: { typed?: true; value: unknown }, config: object): Partial<RunResult>;
}

/** Undefined for a schema of another library. */
export function fromValibot(schema: StandardSchema): Zod | undefined {
  const { vendor } = schema['~standard'] as { vendor?: string };
  if (vendor !== 'valibot' || (schema as Partial<Valibot>).kind !== 'schema') return undefined;
  return translate(schema as Valibot, { define, run, meta });
}

function run(schema: Valibot, value: unknown): RunResult {
  const result = schema['~standard'].validate(value);
  if (abandonIfPromise(result)) throw new Error('the schema is asynchronous');
  return result.issues ? { value, issues: result.issues } : { value: result.value, issues: [] };
}

function meta({ pipe = [] }: Valibot): Mapping {
  const actions = pipe.filter(({ kind }) => kind === 'metadata');
  return Object.assign(
    {},
    ...actions.map(({ description, metadata }) => metadata ?? (description && { description })),
  ) as Mapping;
}

function define(schema: Valibot, inner: (schema: Valibot) => Zod): Translation {
  const { type, pipe, options } = schema;
  // A pipe has a copy of each member of its first schema, so the fallback may be that one's.
  if (schema.fallback !== undefined && schema.fallback !== pipe?.[0]?.fallback)
    return { type: 'catch', innerType: inner(withoutFallback(schema)) };
  if (pipe) {
    const steps = pipe.filter(({ kind }) => kind === 'schema' || kind === 'transformation');
    const parts = steps.map((step) => (step.kind === 'schema' ? inner(step) : transformOf(step)));
    return {
      type: 'piped',
      innerType: parts.reduce((first, next) => syntheticSchema({ type: 'pipe', in: first, out: next })),
    };
  }
  switch (type) {
    case 'literal':
      return { type, values: [schema.literal] };
    case 'picklist':
    case 'enum':
      return { type: 'enum', values: options };
    case 'object':
    case 'strict_object':
    case 'loose_object':
    case 'object_with_rest': {
      const others = { strict_object: 'never', loose_object: 'unknown' }[type as string];
      const catchall = schema.rest ? inner(schema.rest) : others ? syntheticSchema({ type: others }) : undefined;
      return {
        type: 'object',
        shape: mapValues(schema.entries, (each) => inner(each as Valibot)) as Mapping,
        catchall,
      };
    }
    case 'record':
      return { type, keyType: inner(schema.key), valueType: inner(schema.value) };
    case 'array':
      return { type, element: inner(schema.item) };
    case 'tuple':
    case 'strict_tuple':
    case 'loose_tuple':
    case 'tuple_with_rest':
      return { type: 'tuple', items: schema.items.map(inner), rest: schema.rest && inner(schema.rest) };
    case 'union':
    case 'variant':
      return { type: 'union', options: options.map(inner) };
    case 'intersect':
      return {
        type,
        innerType: options.map(inner).reduce((left, right) => syntheticSchema({ type: 'intersection', left, right })),
      };
    case 'lazy':
      return lazyOf(schema, inner);
    default:
      return schema.wrapped ? wrapperOf(schema, inner(schema.wrapped)) : { type };
  }
}

/** valibot does not keep the schema that it has wrapped. But a fallback that is a function is told of that schema's issues. */
function withoutFallback(schema: Valibot): Valibot {
  const validate = (given: unknown): SchemaResult => {
    let issues: RunResult['issues'] | undefined;
    const fallback = (refused: RunResult): unknown => (issues = refused.issues);
    const { value } = schema['~run'].call({ ...schema, fallback }, { value: given }, {});
    return issues ? { issues } : { value };
  };
  return { ...schema, fallback: undefined, '~standard': { validate } };
}

function transformOf(action: Valibot): Zod {
  return syntheticSchema({ type: 'transform' }, (input) => {
    const { value, issues = [] } = action['~run']({ typed: true, value: input }, {});
    return { value, issues };
  });
}

/** A getter that chooses a schema by the input value cannot be called in advance. */
function lazyOf(schema: Valibot, inner: (schema: Valibot) => Zod): Translation {
  return schema.getter.length === 0 ? { type: 'lazy', innerType: inner(schema.getter(undefined)) } : { type: 'custom' };
}

function wrapperOf({ type, default: preset }: Valibot, wrapped: Zod): Translation {
  if (type === 'nullable' || type.startsWith('non_')) return { type, innerType: wrapped };
  const innerType = type === 'nullish' ? syntheticSchema({ type: 'nullable', innerType: wrapped }) : wrapped;
  if (preset === undefined) return { type: 'optional', innerType };
  return prefault(innerType, () => (typeof preset === 'function' ? (preset as () => unknown)() : preset));
}
