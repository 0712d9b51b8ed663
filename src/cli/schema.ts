import { childValue, isList, isMapping, type Key, type Keys, type Mapping, mapValues, type Settings } from '#core';
import type { Shape } from '#features/schema';
import { describeJsonSchema } from '#features/schema/adapters';
import { holdsSecret, Secrecy } from '#features/secrets';
import { inherits } from '../features/inheritance/options.js';
import { interpolates } from '../features/references/options.js';
import { schemasOf } from '../features/schema/options.js';
import { unquotedValue } from '../formats/text/scalar.js';
import { writeGenerated } from '../platform/disk/generated.js';
import { dirname, join, resolve, stemName } from '../platform/host/path.js';
import type { Context } from './context.js';
import { jsonSchemasOf } from './declared-json-schema.js';
import { type Outline, outlineOf, type ScalarType } from './outline.js';
import { toJson } from './values.js';

export interface SchemaFlags {
  readonly out?: string;
}

const DRAFT = 'http://json-schema.org/draft-07/schema#';
const JSON_TYPES: Partial<Record<ScalarType, string>> = { bigint: 'number', Date: 'string', Uint8Array: 'string' };
/** These keywords are dropped, because an overlay holds only some keys, and `!append` only some items. */
const PRESENCE_KEYWORDS = /^(?:required|minProperties|minItems|dependencies|dependentRequired)$/;

export async function schemaCommand(context: Context, { out }: SchemaFlags): Promise<void> {
  const { settings, catalog } = (await context.openShared()).pipeline();
  const { keys: inFiles } = await outlineOf(context);
  const declared = jsonSchemasOf(schemasOf(settings));
  const schemas = [...new Set([...(settings.validator?.names ?? []), ...inFiles.keys()])].sort().map((name) => {
    const outline = inFiles.get(name)?.outline;
    const own = declared(name);
    const secrecy = new Secrecy(settings, [name]);
    const described = own ?? (outline ? fromOutline(outline) : {});
    const shared = new SharedSchemas(described);
    const others = catalog.hasWholeFiles
      ? [...overlayForms(settings), ...otherSpellings(described, own)]
      : [{ type: 'null' }];
    const root = orOverlay(relax(described, [name], { settings, secrecy, shared, root: own }) as Mapping, others);
    const definitions = { ...(root.definitions as Mapping | undefined), ...shared.definitions };
    return [name, { ...root, $schema: DRAFT, definitions }] as const;
  });
  const whole = catalog.hasWholeFiles ? wholeSchema(schemas, schemasOf(settings).whole?.shape) : undefined;
  if (out === undefined) return context.out.lines([toJson(whole ?? Object.fromEntries(schemas))]);

  const stems = settings.layout
    ? ['config']
    : settings.locations
        .filter(({ isFile }) => isFile)
        .map(({ path, listFiles }) => stemName(listFiles ? dirname(path) : path));
  const own = schemas.filter(([name]) => !whole || catalog.filesOf(name).length > 0);
  for (const [name, schema] of [...own, ...[...new Set(stems)].map((stem) => [stem, whole] as const)]) {
    const file = join(out, `${name.replace(/[/\\]/g, '_')}.schema.json`);
    writeGenerated(resolve(file), `${toJson(schema)}\n`);
    context.out.lines([`Wrote ${file}`]);
  }
}

/**
 * Combines the schemas of the sections into one, with a property for each. Their `$ref`s must then start at that
 * property.
 */
function wholeSchema(sections: readonly (readonly [string, Mapping])[], shape: Shape | undefined): Mapping {
  const properties = sections
    .filter(([name]) => !shape?.refuses(name))
    .map(([name, schema]) => {
      const pointer = `#/properties/${encodeURIComponent(name.replaceAll('~', '~0').replaceAll('/', '~1'))}`;
      const move = (value: unknown, key?: Key): unknown => {
        if (key === '$ref' && typeof value === 'string' && /^#(?:\/|$)/.test(value)) return pointer + value.slice(1);
        return isList(value) || isMapping(value) ? mapValues(value, move) : value;
      };
      return [name, move(Object.fromEntries(Object.entries(schema).filter(([key]) => key !== '$schema')))];
    });
  const strictness = shape?.branches.every(({ isStrict }) => isStrict) && {
    additionalProperties: false,
    patternProperties: { '^\\$schema$': {} },
  };
  return { $schema: DRAFT, type: ['object', 'null'], properties: Object.fromEntries(properties), ...strictness };
}

function fromOutline(outline: Outline): Mapping {
  if (outline.isUnknown || outline.isFromVariable) return {};
  const { scalars, items, keys, mappings } = outline;
  const types = new Set([...scalars].map((type) => JSON_TYPES[type] ?? type));
  if (items) types.add('array');
  if (mappings > 0) types.add('object');
  return {
    type: types.size === 1 ? [...types][0] : [...types].sort(),
    items: items && fromOutline(items),
    properties:
      mappings > 0 ? Object.fromEntries([...keys].map(([key, child]) => [key, fromOutline(child.outline)])) : undefined,
  };
}

/** Turns the schema of a merged value into the schema of any one of its files. */
function relax(
  schema: unknown,
  keys: Keys,
  scope: { settings: Settings; secrecy: Secrecy; shared: SharedSchemas; root: Mapping | undefined },
): unknown {
  if (isList(schema)) return schema.map((each) => relax(each, keys, scope));
  if (!isMapping(schema)) return schema;
  const others = overlayForms(scope.settings);
  const value = (child: unknown, key: Key): unknown => {
    if (isList(child)) return child.map(value);
    if (!isMapping(child)) return child;
    const name = [child.type ?? 'value'].flat().map(String).join('-or-');
    const relaxed = relax(child, [...keys, key], scope) as Mapping;
    return scope.shared.refer(name, orOverlay(relaxed, [...others, ...otherSpellings(child, scope.root)]));
  };

  const result: Mapping = {};
  for (const [keyword, part] of Object.entries(schema)) {
    if (PRESENCE_KEYWORDS.test(keyword) || part === undefined) continue;
    if (keyword === 'properties') result.properties = mapValues(part as Mapping, value);
    else if (/^(?:items|additionalItems|additionalProperties)$/.test(keyword)) result[keyword] = value(part, 0);
    else if (/^(?:definitions|\$defs)$/.test(keyword))
      result[keyword] = mapValues(part as Mapping, (each) => relax(each, keys, scope));
    // With no required keys, a value may fit several branches.
    else if (/^(?:anyOf|oneOf|allOf)$/.test(keyword)) result[keyword.replace('one', 'any')] = relax(part, keys, scope);
    else if (keyword !== 'default' || !holdsSecret(part, keys, undefined, scope.secrecy)) result[keyword] = part;
  }
  if (inherits(scope.settings) && isMapping(result.properties))
    result.properties.inherit ??= { type: ['string', 'null'] };
  return result;
}

/**
 * Allows unquoted text that yamlfold reads differently from an editor: `1.10` for a string, and `yes` for a boolean.
 */
function otherSpellings(schema: Mapping, root: Mapping | undefined): Mapping[] {
  if (!root) return [];
  return describeJsonSchema(root)(schema).branches.flatMap(({ types, values }): Mapping[] => {
    if (types?.includes('boolean'))
      return [{ type: 'string', pattern: '^([Yy][Ee][Ss]|[Nn][Oo]|[Oo][Nn]|[Oo][Ff][Ff])$' }];
    if (!types?.includes('string')) return [];
    if (!values) return [{ type: ['number', 'boolean'] }];
    const read = values
      .map((value) => unquotedValue(String(value), '1.2'))
      .filter((value) => typeof value !== 'string');
    return read.length > 0 ? [{ enum: read }] : [];
  });
}

/**
 * Deduplicates schemas. Otherwise a file with thousands of similar entries would give a schema that validators cannot
 * compile.
 */
class SharedSchemas {
  readonly definitions: Mapping = {};
  private readonly names = new Map<string, string | undefined>();

  constructor(private readonly root: Mapping) {}

  /** The schema itself the first time, and a reference to it from then on. */
  refer(stem: string, schema: Mapping): Mapping {
    const text = JSON.stringify(schema);
    if (text === '{}') return schema;
    if (!this.names.has(text)) {
      this.names.set(text, undefined);
      return schema;
    }
    let name = this.names.get(text);
    if (name === undefined) {
      const isTaken = stem in this.definitions || childValue(this.root.definitions, stem) !== undefined;
      this.names.set(text, (name = isTaken ? `${stem}-${Object.keys(this.definitions).length}` : stem));
      this.definitions[name] = schema;
    }
    return { $ref: `#/definitions/${name}` };
  }
}

function orOverlay(schema: Mapping, others: readonly Mapping[]): Mapping {
  const { $schema, definitions, $defs, description, ...rest } = schema;
  return Object.keys(rest).length === 0
    ? schema
    : { $schema, description, anyOf: [rest, ...others], definitions, $defs };
}

/** The forms that a file may use for any value, whatever its type. */
function overlayForms(settings: Settings): Mapping[] {
  // A blank key is null, and to an editor what follows !reset is a string.
  const others: Mapping[] = [
    { type: 'null' },
    { type: 'string', pattern: `^(null|~)?$${interpolates(settings) ? '|\\$\\{' : ''}` },
  ];
  if (inherits(settings)) others.push({ type: 'object', required: ['inherit'], maxProperties: 1 });
  return others;
}
