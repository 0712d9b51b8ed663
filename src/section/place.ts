import { dirname } from 'node:path';
import { attempt, ConfigError, displayOrigin, type Issue, problem, throwAll } from '../error.js';
import type { Outside } from '../layers/outside.js';
import type { Layer, Setting } from '../layers/setting.js';
import { fromText } from '../schema/from-text.js';
import type { Schema } from '../schema/schema.js';
import { type Limits, overLimit } from '../tree/limits.js';
import { mergeNodes } from '../tree/merge.js';
import { type Node, patchDirective } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { isIndex, type Keys } from '../tree/plain.js';
import { inherit } from './inherit.js';
import { Matcher, sectionOf, type Spot } from './match.js';
import type { Sources } from './sources.js';
import { belowTemplates } from './template.js';

export interface PlaceOptions {
  readonly limits: Limits;
  readonly schemas: ReadonlyMap<string, Schema>;
  readonly inherit: boolean;
  readonly interpolate: boolean;
}

interface Placed {
  readonly keys: Keys;
  readonly node: Node;
}

/** Adds the settings that are meant for a section to what its files say. `names` lists all sections. */
export function withSettings(
  sources: Sources,
  name: string,
  outside: Outside,
  names: () => readonly string[],
  options: PlaceOptions,
): Sources {
  const own = outside.layers.map((layer) =>
    layer.filter((setting) => !setting.isBare && sectionOf(setting, [name]) && sectionOf(setting, names()) === name),
  );
  const placer = new Placer(name, outside, options);
  const tree = own.reduce((lower, layer) => placer.lay(lower, layer), sources.tree);
  throwAll(placer.errors);
  const secrets = own.flat().filter(({ origin }) => origin.kind === 'secret');
  const directories = [...sources.directories, ...secrets.map(({ origin }) => dirname(origin.file as string))];
  return { ...sources, tree, variables: outside.variables, directories, warnings: placer.warnings };
}

/** Lays text from outside over the files of one section. */
export class Placer {
  readonly errors: ConfigError[] = [];
  readonly warnings: Issue[] = [];

  constructor(
    private readonly name: string,
    private readonly outside: Outside,
    private readonly options: PlaceOptions,
  ) {}

  lay(base: Node | undefined, layer: Layer): Node | undefined {
    let tree = base;
    for (const batch of inOrder(layer)) {
      const placed = this.place(tree, batch);
      const merged = placed.length === 0 ? tree : attempt(() => mergeNodes(tree, nest(placed, 1), [this.name]));
      if (merged instanceof ConfigError) this.errors.push(merged);
      else tree = merged;
    }
    return tree;
  }

  /** Finds each setting's key and gives its text a type. */
  place(tree: Node | undefined, settings: Layer): Placed[] {
    const { name, options } = this;
    // An heir's keys count as its own. Broken inheritance is reported later, if no higher layer mends it.
    const known = tree && options.inherit ? attempt(() => inherit(tree, name, options.limits).tree) : tree;
    const schema = options.schemas.get(name);
    const root = { keys: [name], node: known instanceof ConfigError ? tree : known, shape: schema?.shape };
    const matcher = new Matcher(root, schema !== undefined && !schema.shape);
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

  private read({ content, origin, isSecret }: Setting, { keys, model, shape }: Spot): Node | undefined {
    const { name, options } = this;
    const schema = options.schemas.get(name);
    const isInFile = typeof content !== 'string';
    if (isInFile && content.file === '') return undefined;
    const text = isInFile ? this.outside.readSecret(content.file, keys, origin) : content;
    const below = options.interpolate ? belowTemplates(model) : model;
    // A schema that cannot tell its types has the last word, when it runs.
    const isLenient = schema !== undefined && !schema.shape && keys.length > 1;
    return fromText(text, {
      keys,
      origin,
      shape,
      below,
      limits: options.limits,
      isSecret: isInFile || isSecret,
      isLenient,
    });
  }
}

/**
 * Batches of settings whose paths have one length. Earlier items of a list go first, so that later ones find their place.
 * Then short paths do, so that `APP_DB__POOL__MAX` meets the keys and types that `APP_DB__POOL` brought.
 */
function inOrder(layer: Layer): Setting[][] {
  const indexesOf = ({ keys }: Setting): string =>
    keys.map((key) => (isIndex(key) ? key.padStart(9, '0') : '')).join('');
  const sorted = layer
    .map((setting) => ({ setting, indexes: indexesOf(setting) }))
    .sort((a, b) =>
      a.indexes === b.indexes ? a.setting.keys.length - b.setting.keys.length : a.indexes < b.indexes ? -1 : 1,
    );
  const batches: Setting[][] = [];
  for (const { setting } of sorted) {
    if (batches.at(-1)?.[0]?.keys.length === setting.keys.length) batches.at(-1)?.push(setting);
    else batches.push([setting]);
  }
  return batches;
}

/** One tree for nodes whose paths have the same length. */
function nest(placed: readonly Placed[], depth: number): Node {
  const first = placed[0] as Placed;
  if (depth === first.keys.length) return first.node;
  const groups = new Map<string, Placed[]>();
  for (const each of placed) {
    const key = String(each.keys[depth]);
    if (!groups.get(key)?.push(each)) groups.set(key, [each]);
  }
  const entries = new Map([...groups].map(([key, group]) => [key, nest(group, depth + 1)]));
  return { kind: 'map', entries, origin: first.node.origin, directive: patchDirective(entries) };
}
