import { attempt, ConfigError, displayOrigin, type Issue, type Origin, problem } from '../error.js';
import { fromText, fromTextAs } from '../schema/from-text.js';
import { takesMapping } from '../schema/run-schema.js';
import type { Schema } from '../schema/schema.js';
import { shapeAt } from '../schema/shape.js';
import { type Limits, overLimit } from '../tree/limits.js';
import { mergeNodes } from '../tree/merge.js';
import { nest, type Placed } from '../tree/nest.js';
import { emptyMap, isBlank, mapChildren, type Node, type SecretMark } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { isIndex, type Keys } from '../tree/plain.js';
import type { VariableSet } from '../variables/variable-set.js';
import type { Variable, VariableLayer } from '../variables/variable.js';
import { inherit } from './inherit.js';
import { Matcher, type Spot } from './match.js';
import { belowTemplates } from './template.js';

export interface MergerOptions {
  readonly limits: Limits;
  readonly schemas: ReadonlyMap<string, Schema>;
  readonly inherit: boolean;
  readonly interpolate: boolean;
  readonly includeRoots: readonly string[] | undefined;
}

/** Lays text from outside over the files of one section. */
export class VariableMerger {
  readonly errors: ConfigError[] = [];
  readonly warnings: Issue[] = [];

  constructor(
    private readonly name: string,
    private readonly outside: VariableSet,
    private readonly options: MergerOptions,
  ) {}

  lay(base: Node | undefined, layer: VariableLayer): Node | undefined {
    let tree = base;
    for (const batch of inOrder(layer.filter(({ isBare }) => !isBare || !this.isMapping(base)))) {
      const placed = this.place(tree, batch);
      const merged = placed.length === 0 ? tree : attempt(() => mergeNodes(tree, nest(placed, 1), [this.name]));
      if (merged instanceof ConfigError) this.errors.push(merged);
      else tree = merged;
    }
    return tree;
  }

  /** The text of a `!file` takes its type as a secret file's does, which needs the layers below it. */
  typeIncludedText(tree: Node | undefined): Node | undefined {
    const shape = this.options.schemas.get(this.name)?.shape;
    const visit = (node: Node, keys: Keys): Node | undefined => {
      const { origin, text, replaced } = node;
      if (origin.kind !== 'secret' || text === undefined)
        return mapChildren(node, (child, key) => visit(child, [...keys, key]));
      const typed = this.type(
        text,
        { keys, node: replaced, model: replaced, shape: shapeAt(shape, keys.slice(1)) },
        origin,
        true,
      );
      return typed ? mergeNodes(replaced, typed, keys) : replaced;
    };
    return tree && this.options.includeRoots ? visit(tree, [this.name]) : tree;
  }

  /** Finds each setting's key and gives its text a type. */
  place(tree: Node | undefined, settings: VariableLayer): Placed[] {
    const { name, options } = this;
    // An heir's keys count as its own. Broken inheritance is reported later, if no higher layer mends it.
    const known = tree && options.inherit ? attempt(() => inherit(tree, name, options.limits).tree) : tree;
    const schema = options.schemas.get(name);
    const root = { keys: [name], node: known instanceof ConfigError ? tree : known, shape: schema?.shape };
    const matcher = new Matcher(root, schema?.isOpaque ?? false);
    const placed = new Map<string, Placed>();
    for (const given of settings) {
      const failure = attempt(() => {
        if (given.keys.length > options.limits.depth) throw overLimit(options.limits, 'depth', [name], given.origin);
        const found = matcher.find(given);
        if ('message' in found) return void this.warnings.push(found);
        const node = this.read(found.setting, found.spot);
        if (!node) return;
        const path = printPath(found.spot.keys);
        const rival = placed.get(path)?.node.origin;
        if (rival) throw problem('CONFLICT', `${displayOrigin(rival)} sets this too; keep one`, path, given.origin);
        placed.set(path, { keys: found.spot.keys, node });
      });
      if (failure) this.errors.push(failure);
    }
    return [...placed.values()];
  }

  /** Whether the section is one, by its layers so far or else by its schema. */
  private isMapping(tree: Node | undefined): boolean {
    const schema = this.options.schemas.get(this.name);
    if (tree && !(isBlank(tree) && schema)) return tree.kind === 'map';
    return !schema || takesMapping(schema);
  }

  private read({ content, origin, isSecret, as }: Variable, spot: Spot): Node | undefined {
    const { keys } = spot;
    if (typeof content !== 'string' && 'node' in content) return content.node;
    const isInFile = typeof content !== 'string';
    if (isInFile && content.file === '') return undefined;
    const text = isInFile ? this.outside.readSecret(content.file, keys, origin) : content;
    const mark = isInFile || isSecret;
    if (as) return fromTextAs(as, text, { keys, origin, limits: this.options.limits, isSecret: mark });
    const isEmptySection =
      keys.length === 1 && origin.kind !== 'source' && !spot.model && !spot.shape?.types && this.isMapping(undefined);
    return this.type(text, isEmptySection ? { ...spot, model: emptyMap(origin) } : spot, origin, mark);
  }

  private type(
    text: string,
    { keys, model, shape }: Spot,
    origin: Origin,
    isSecret: SecretMark | undefined,
  ): Node | undefined {
    const { limits, interpolate, schemas } = this.options;
    const schema = schemas.get(this.name);
    const below = interpolate ? belowTemplates(model) : model;
    const isLenient = schema?.isOpaque && (keys.length > 1 || below?.kind !== 'map');
    return fromText(text, { keys, origin, shape, below, limits, isSecret, isLenient });
  }
}

/**
 * Batches of settings whose paths have one length. Earlier items of a list go first, so that later ones find their place.
 * Then short paths do, so that `APP_DB__POOL__MAX` meets the keys and types that `APP_DB__POOL` brought.
 */
function inOrder(layer: VariableLayer): Variable[][] {
  const indexesOf = ({ keys }: Variable): string =>
    keys.map((key) => (isIndex(key) ? key.padStart(9, '0') : '')).join('');
  const sorted = layer
    .map((setting) => ({ setting, indexes: indexesOf(setting) }))
    .sort((a, b) =>
      a.indexes === b.indexes ? a.setting.keys.length - b.setting.keys.length : a.indexes < b.indexes ? -1 : 1,
    );
  const batches: Variable[][] = [];
  for (const { setting } of sorted) {
    if (batches.at(-1)?.[0]?.keys.length === setting.keys.length) batches.at(-1)?.push(setting);
    else batches.push([setting]);
  }
  return batches;
}
