import { childValue, isIndex, type Key, TypoFinder } from '#core';
import { isAccepted } from '../../common/shapes.js';
import type { Branch, Describe, Description, Preset, SchemaResult, SchemaRunner, ValueType } from './description.js';
import { type KeyMarks, marksOf } from './marks.js';

/** A lazy schema can create new parts without end. A schema with more parts is assumed to have a secret mark. */
const MAX_PARTS_SEARCHED = 5000;

/**
 * What a schema accepts at one path, in the same form for every library. For a union, it combines all the branches
 * until one is chosen.
 */
export class Shape {
  /** Undefined where the schema takes anything, or something that YAML has no type for. */
  readonly types: ReadonlySet<ValueType> | undefined;
  private children: Map<unknown, Shape> | undefined;
  private hasMarkInside: boolean | undefined;
  private ownMarks: KeyMarks | undefined;
  private names: string[] | undefined;
  private spelling: TypoFinder | undefined;

  constructor(
    private readonly descriptions: readonly Description[],
    private readonly describe: Describe,
    readonly branches: readonly Branch[] = descriptions.flatMap((each) => each.branches),
  ) {
    const isKnown = branches.length > 0 && branches.every(({ types }) => types);
    this.types = isKnown ? new Set(branches.flatMap(({ types = [] }) => types)) : undefined;
  }

  get preset(): Preset | undefined {
    return this.descriptions.find(({ preset }) => preset)?.preset;
  }

  get catches(): SchemaRunner | undefined {
    return this.descriptions.find(({ catches }) => catches)?.catches;
  }

  get isPreprocessed(): boolean {
    return this.branches.some(({ isPreprocessed }) => isPreprocessed);
  }

  /** The keys that the schema names. */
  get keys(): readonly string[] {
    return (this.names ??= [...new Set(this.branches.flatMap(({ named = {} }) => Object.keys(named)))]);
  }

  get typoFinder(): TypoFinder {
    return (this.spelling ??= new TypoFinder(this.keys));
  }

  /** Whether a key of this mapping must be set. */
  requires(key: Key): boolean {
    const child = this.child(key);
    if (!child || child.preset) return false;
    return child.canRunAlone ? !child.isOptional : this.branches.some(({ required }) => required?.includes(key));
  }

  /** The type of the empty value to use for a section that no layer sets. Undefined if the section stays unset. */
  typeWhenUnset(isKeyOfWholeFile: boolean): 'object' | 'array' | undefined {
    // In a whole file, an unset section is like a missing key. In a directory, it is like an empty file.
    if (this.preset || (isKeyOfWholeFile && isAccepted(this.runAlone(undefined)))) return undefined;
    return (['object', 'array'] as const).find((type) => this.takes(type));
  }

  /** Whether the key may be left unset. This is assumed for a schema that cannot be run alone. */
  get isOptional(): boolean {
    const allowsNothing = this.descriptions.some(({ isOptional }) => isOptional);
    return allowsNothing || !this.canRunAlone || this.preset !== undefined || isAccepted(this.runAlone(undefined));
  }

  /** Whether it takes a mapping, and nothing else but null. */
  get isMapping(): boolean {
    return this.types?.has('object') === true && this.types.size === (this.types.has('null') ? 2 : 1);
  }

  /** All that the schema takes, if it is only literals and enums. */
  get values(): unknown[] | undefined {
    return this.branches.every(({ values }) => values) ? this.branches.flatMap(({ values = [] }) => values) : undefined;
  }

  get marks(): KeyMarks {
    return (this.ownMarks ??= marksOf(this.descriptions.map((each) => each.marks())));
  }

  /** Whether `.meta({ secret: true })` marks this place. */
  get isSecret(): boolean {
    return this.marks.secret === true;
  }

  /** Whether any key inside this one is marked as secret. */
  get holdsSecret(): boolean {
    if (this.hasMarkInside !== undefined) return this.hasMarkInside;
    const found = new Set(this.branches.flatMap(schemasIn));
    for (const schema of found) {
      const description = this.describe(schema);
      if (description.marks().secret || found.size > MAX_PARTS_SEARCHED) return (this.hasMarkInside = true);
      for (const inner of description.branches.flatMap(schemasIn)) found.add(inner);
    }
    return (this.hasMarkInside = false);
  }

  /** Whether this part of the schema can be run alone, as zod's parts can. */
  get canRunAlone(): boolean {
    return this.descriptions.every(({ runAlone }) => runAlone);
  }

  /** Undefined if the schema threw. */
  runAlone(value: unknown): SchemaResult | undefined {
    const results = this.descriptions.map(({ runAlone }) => runAlone?.(value));
    return results.find(isAccepted) ?? results[0];
  }

  takes(type: ValueType): boolean {
    return this.branches.length === 0 || this.branches.some((branch) => branchTakes(branch, type));
  }

  /** Whether the schema has a fixed list of keys, and this key is not in it. */
  lacks(key: Key): boolean {
    if (childValue(this.branches[0]?.named, key) !== undefined) return false;
    const mappings = this.branches.filter((branch) => branchTakes(branch, 'object'));
    return mappings.length > 0 && mappings.every((branch) => branch.named && schemaAt(branch, key) === undefined);
  }

  /** Whether the schema is strict, and would report this key as unknown. */
  refuses(key: Key): boolean {
    const mappings = this.branches.filter((branch) => branchTakes(branch, 'object'));
    return mappings.length > 0 && !this.child(key) && mappings.every((each) => each.isStrict && !each.isPreprocessed);
  }

  /** The same place, with only some of its branches. */
  narrowedTo(branches: readonly Branch[]): Shape {
    if (branches.length === this.branches.length) return this;
    const narrowed = new Shape(this.descriptions, this.describe, branches);
    narrowed.children = this.children ??= new Map();
    return narrowed;
  }

  /** The shape of one of the schemas in its branches. */
  of(schema: unknown): Shape {
    return new Shape([this.describe(schema)], this.describe);
  }

  child(key: Key): Shape | undefined {
    const schemas = this.branches.map((branch) => schemaAt(branch, key)).filter((schema) => schema !== undefined);
    if (schemas.length === 0) return undefined;
    if (schemas.length > 1) return new Shape([...new Set(schemas)].map(this.describe), this.describe);
    const children = (this.children ??= new Map<unknown, Shape>());
    if (!children.has(schemas[0])) children.set(schemas[0], this.of(schemas[0]));
    return children.get(schemas[0]);
  }
}

export function branchTakes({ types }: Branch, type: ValueType): boolean {
  // A bigint is passed to a number schema too, so that it is rejected there and not silently rounded.
  return !types || types.includes(type) || (type === 'bigint' && types.includes('number'));
}

export function schemaAt({ types, named, items, rest, restAt }: Branch, key: Key): unknown {
  if (named && Object.hasOwn(named, key)) return named[key];
  if (types?.[0] === 'array' && types.length === 1 && !isIndex(key)) return undefined;
  return childValue(items, key) ?? restAt?.(key) ?? rest;
}

function schemasIn({ named = {}, items = [], rest }: Branch): unknown[] {
  return [...Object.values(named), ...items, rest].filter((schema) => schema !== undefined);
}
