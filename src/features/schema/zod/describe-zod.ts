// Every zod 4 schema, zod/mini's too, keeps its definition in `_zod.def` for libraries to walk, so zod is never imported.
// Its JSON Schema would lose preprocess steps, marks and defaults, and would be built whole at every start.

import { childValue, type Key, type Mapping } from '#core';
import { loadSchemaAdapters } from '#on-demand';
import { isAccepted, typeOf } from '../../../common/shapes.js';
import type { Branch, Describe, Preset, SchemaRunner, StandardSchema } from '../description.js';
import { marksOf } from '../marks.js';
import { type Definition, syntheticSchema, type Zod } from './zod-definition.js';
import { followedBy, isForCollection, pipedTo, precededBy, refinementsOf, runnerOf } from './zod-steps.js';

const ANYTHING = syntheticSchema({ type: 'unknown' });

/** `input` is what the schema accepts. `all` adds the steps after a pipe, because a mark counts on any step. */
type Side = 'input' | 'all';

/** The schema in zod 4's form, if it is zod's or valibot's. */
export function asZod(schema: StandardSchema): Zod | undefined {
  if ((schema as Partial<Zod>)._zod?.def) return schema as unknown as Zod;
  const { fromZod3, fromValibot } = loadSchemaAdapters();
  return fromZod3(schema) ?? fromValibot(schema);
}

export function endsInPipe(schema: unknown): boolean {
  const { def } = (schema as Zod)._zod;
  if (def.type === 'pipe') return def.in._zod.def.type !== 'transform' || endsInPipe(def.out);
  return def.type === 'transform' || (def.type !== 'lazy' && def.innerType !== undefined && endsInPipe(def.innerType));
}

/** The type of a bare string, number or boolean schema. Most keys have one, and need no description. */
export function plainZodType(schema: unknown): string | undefined {
  const type = (schema as Partial<Zod> | undefined)?._zod?.def.type;
  return type === 'string' || type === 'number' || type === 'boolean' ? type : undefined;
}

export function describeZod(side: Side): Describe {
  return (part) => {
    const schema = part as Zod;
    const parts: Zod[] = [];
    const branches = open(schema, side, parts, runnerOf(schema));
    const caught = parts.find((each) => each._zod.def.type === 'catch')?._zod.def.innerType;
    return {
      branches,
      preset: presetOf(schema, new Set()),
      isOptional: schema._zod.def.type === 'optional',
      catches: caught && runnerOf(caught),
      marks: () => marksOf(parts.map(metaOf)),
      runAlone: runnerOf(schema),
    };
  };
}

/** `parts` collects each schema on the way. */
function open(schema: Zod, side: Side, parts: Zod[], runAlone: SchemaRunner): Branch[] {
  const branches = openType(schema, side, parts, runAlone);
  const refinements = branches.some(isForCollection) && refinementsOf(schema._zod.def);
  return refinements ? followedBy(branches, runnerOf(schema, 'parse'), refinements) : branches;
}

function openType(schema: Zod, side: Side, parts: Zod[], runAlone: SchemaRunner): Branch[] {
  const { def, innerType } = schema._zod;
  if (def.type === 'lazy' && parts.includes(schema)) return [];
  parts.push(schema);
  const inner = (child: Zod, by = runAlone): Branch[] => open(child, side, parts, by);
  switch (def.type) {
    case 'union':
      return def.options.flatMap((option) => inner(option, runnerOf(option)).map((branch) => ({ option, ...branch })));
    case 'intersection': {
      const right = inner(def.right);
      const isSealed = endsInPipe(def.left) || endsInPipe(def.right);
      return inner(def.left).flatMap((left) => right.map((each) => ({ ...bothBranches(left, each), isSealed })));
    }
    case 'pipe':
      if (side === 'all') return [...inner(def.in), ...inner(def.out)];
      if (takesAnything(def.in) && (def.transform || def.out._zod.def.type === 'transform'))
        return [{ takesText: true, runAlone }];
      if (def.in._zod.def.type === 'transform') return precededBy(inner(def.out), runnerOf(def.in), runnerOf(def.out));
      return takesAnything(def.in) ? inner(def.out) : followedBy(inner(def.in), runnerOf(def.in), pipedTo(def));
    case 'refined':
      return followedBy(inner(def.innerType), runnerOf(def.innerType), runnerOf(def.out));
    case 'nullable':
      return [...inner(def.innerType), { types: ['null'], values: [null], runAlone }];
    case 'catch':
      return followedBy(inner(def.innerType), runnerOf(def.innerType), (value) => ({ value })).map((branch) => ({
        ...branch,
        values: undefined,
      }));
    case 'lazy':
      return inner(innerType as Zod);
    default:
      return def.innerType
        ? inner(def.innerType)
        : [{ ...toBranch(def), runAlone, isSumOfParts: isSumOfParts(schema) }];
  }
}

/** Only zod 4's own schemas have a version. The other libraries have other rules for a key that is missing. */
function isSumOfParts({ _zod: { def, version } }: Zod): boolean {
  const keepsKeys =
    def.type === 'record' &&
    def.mode !== 'loose' &&
    plainZodType(def.keyType) === 'string' &&
    !def.keyType._zod.def.checks?.length;
  return version !== undefined && (def.type === 'object' || def.type === 'array' || keepsKeys);
}

function toBranch(def: Definition): Branch {
  switch (def.type) {
    case 'string':
    case 'number':
    case 'boolean':
    case 'null':
      return { types: [def.type] };
    case 'bigint':
      return def.coerce ? {} : { types: ['bigint'] };
    case 'template_literal':
      return { types: ['string'] };
    case 'literal':
    case 'enum': {
      const values = (def.values ?? Object.values(def.entries)).filter((value) => value !== undefined);
      return { types: values.map(typeOf), values };
    }
    case 'object': {
      const isStrict = def.catchall?._zod.def.type === 'never';
      return { types: ['object'], named: def.shape, rest: isStrict ? undefined : def.catchall, isStrict };
    }
    case 'record':
      return recordBranch(def);
    case 'array':
      return { types: ['array'], rest: def.element };
    case 'tuple':
      return { types: ['array'], items: def.items, rest: def.rest ?? undefined };
    case 'never':
    case 'undefined':
    case 'void':
      return { types: [] };
    default:
      // A Map or a Set has a `valueType`, which may carry a mark.
      return { rest: def.valueType };
  }
}

function recordBranch({ keyType, valueType, mode }: Definition): Branch {
  const keys = open(keyType, 'input', [], runnerOf(keyType)).filter(({ types }) => types?.length !== 0);
  const named = Object.fromEntries(keys.flatMap(({ values = [] }) => values).map((key) => [String(key), valueType]));
  const isStrict = mode !== 'loose' && keys.every(({ values }) => values);
  const runAlone = runnerOf(keyType);
  // A loose record keeps a key that does not match its key schema, and does not validate its value.
  const matches = (key: Key): boolean => isAccepted(runAlone(String(key))) || isAccepted(runAlone(Number(key)));
  const restAt = mode === 'loose' ? (key: Key): unknown => (matches(key) ? valueType : ANYTHING) : undefined;
  return { types: ['object'], named, rest: isStrict ? undefined : valueType, restAt, isRecord: true, isStrict };
}

function bothBranches(a: Branch, b: Branch): Branch {
  const named = { ...a.named, ...b.named };
  for (const key of Object.keys(named)) named[key] = bothSchemas(childValue(a.named, key), childValue(b.named, key));
  const rest = bothSchemas(a.rest, b.rest);
  return {
    ...b,
    ...a,
    named: (a.named ?? b.named) && named,
    rest,
    isStrict: false,
    steps: undefined,
    isSumOfParts: false,
  };
}

function bothSchemas(a: unknown, b: unknown): unknown {
  if (!a || !b) return a ?? b;
  const [left, right] = [a as Zod, b as Zod];
  const run: Zod['_zod']['run'] = ({ value }, context) => {
    const [first, second] = [left, right].map((each) => each._zod.run({ value, issues: [] }, context));
    return { value: first?.value, issues: [...(first?.issues ?? []), ...(second?.issues ?? [])] };
  };
  return { _zod: { def: { type: 'intersection', left, right }, run } };
}

function presetOf(schema: Zod, seen: Set<Zod>): Preset | undefined {
  const { def, innerType } = schema._zod;
  if (seen.has(schema)) return undefined;
  const inner = (child: Zod | undefined): Preset | undefined => child && presetOf(child, seen.add(schema));
  switch (def.type) {
    case 'default':
    case 'prefault':
      return { read: () => def.defaultValue, isInput: def.type === 'prefault' };
    case 'union':
      return inner(def.options.find((option) => option._zod.optin !== undefined || takesAnything(option)));
    case 'intersection':
      return inner(def.left) ?? inner(def.right);
    case 'pipe':
      return inner(def.in) ?? inner(def.out);
    default:
      return inner(def.innerType ?? innerType);
  }
}

function takesAnything({ _zod: { def } }: Zod): boolean {
  return def.type === 'any' || def.type === 'unknown';
}

/** Before zod 4.2 a copy of zod may have a registry of its own, and a translated schema is in none. */
export function metaOf(schema: Zod): Mapping | undefined {
  const { __zod_globalRegistry: registry } = globalThis as {
    __zod_globalRegistry?: { get(schema: Zod): Mapping | undefined };
  };
  const isShared = (schema._zod.version?.minor ?? 0) >= 2;
  return !isShared && schema.meta ? schema.meta() : registry?.get(schema);
}
