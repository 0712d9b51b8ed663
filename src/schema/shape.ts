import { childValue, isIndex, isList, isMapping, type Key, type Keys, type Mapping, valueAt } from '../tree/plain.js';

export type ValueType = 'string' | 'number' | 'boolean' | 'null' | 'array' | 'object';

export function typeOf(value: unknown): ValueType {
  if (value === null) return 'null';
  if (typeof value === 'bigint') return 'number';
  return isList(value) ? 'array' : (typeof value as ValueType);
}

/** What a schema wants at one place, read from its JSON Schema. A union is the sum of its branches. */
export class Shape {
  /** Undefined where the schema takes anything, or something that JSON Schema cannot name. */
  readonly types: ReadonlySet<ValueType> | undefined;
  /** Each JSON Schema that applies here, with references and unions opened. */
  private readonly parts: Mapping[] = [];
  private readonly branches: Mapping[] = [];
  private children: Map<unknown, Shape> | undefined;

  constructor(
    schemas: readonly unknown[],
    private readonly root: Mapping,
  ) {
    for (const schema of schemas) this.open(schema);
    const types = this.branches.map(typesOf);
    this.types = types.length === 0 || types.includes(undefined) ? undefined : new Set(types.flat() as ValueType[]);
  }

  get default(): unknown {
    return this.parts.find((part) => 'default' in part)?.default;
  }

  /** Whether zod's `.meta({ secret: true })` marks this place. */
  get isSecret(): boolean {
    return this.parts.some((part) => part.secret === true);
  }

  /** The keys that the schema names. */
  get keys(): string[] {
    return [
      ...new Set(this.branches.flatMap(({ properties }) => (isMapping(properties) ? Object.keys(properties) : []))),
    ];
  }

  /** Whether every branch that takes a mapping has a place for the key. */
  declares(key: string): boolean {
    const open = this.branches.filter((branch) => isMapping(branch.properties));
    return open.every((branch) => childSchema(branch, key) !== undefined);
  }

  /** Whether the schema is strict, and has no place for the key. */
  refuses(key: Key): boolean {
    const mappings = this.branches.filter((branch) => typesOf(branch)?.includes('object') ?? true);
    return mappings.length > 0 && !this.child(key) && mappings.every((branch) => branch.additionalProperties === false);
  }

  child(key: Key): Shape | undefined {
    const schemas = this.branches.map((branch) => childSchema(branch, key)).filter((schema) => schema !== undefined);
    if (schemas.length !== 1) return schemas.length === 0 ? undefined : new Shape(schemas, this.root);
    const child = (this.children ??= new Map()).get(schemas[0]) as Shape | undefined;
    if (child) return child;
    const shape = new Shape(schemas, this.root);
    this.children.set(schemas[0], shape);
    return shape;
  }

  private open(given: unknown): void {
    const schema = given === true ? {} : given;
    if (!isMapping(schema) || this.parts.includes(schema)) return;
    this.parts.push(schema);
    const inner = [schema.anyOf, schema.oneOf, schema.allOf].filter(isList).flat();
    if (typeof schema.$ref === 'string') inner.push(valueAt(this.root, pointerKeys(schema.$ref)));
    if (inner.length === 0 || 'type' in schema) this.branches.push(schema);
    for (const each of inner) this.open(each);
  }
}

export function shapeAt(root: Shape | undefined, keys: Keys): Shape | undefined {
  return keys.reduce((shape, key) => shape?.child(key), root);
}

/** The schema's default for a key, which may be part of the default of a mapping above it. */
export function defaultAt(root: Shape | undefined, keys: Keys): unknown {
  for (let depth = keys.length; depth >= 0; depth--) {
    const value = valueAt(shapeAt(root, keys.slice(0, depth))?.default, keys.slice(depth));
    if (value !== undefined) return value;
  }
  return undefined;
}

function pointerKeys(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

function typesOf(schema: Mapping): ValueType[] | undefined {
  if (schema.type !== undefined) {
    return [schema.type].flat().map((type) => (type === 'integer' ? 'number' : (type as ValueType)));
  }
  if ('const' in schema) return [typeOf(schema.const)];
  return isList(schema.enum) ? schema.enum.map(typeOf) : undefined;
}

function childSchema(schema: Mapping, key: Key): unknown {
  const { properties, additionalProperties, items, additionalItems } = schema;
  const item = isList(items) ? (childValue(items, key) ?? additionalItems) : items;
  return (childValue(properties, key) ?? (isIndex(key) ? item : undefined) ?? additionalProperties) || undefined;
}
