import { type ConfigError, type Issue, problem } from '../error.js';
import type { Shape } from '../schema/shape.js';
import { looseName } from '../tree/loose-name.js';
import { childNode, type Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { isIndex, type Key, type Keys } from '../tree/plain.js';
import { didYouMean } from '../tree/spelling.js';
import type { Variable } from '../variables/variable.js';

/** A key of a section, with what the lower layers and the schema have there. */
export interface Spot {
  readonly keys: Keys;
  readonly node: Node | undefined;
  /** The node whose type counts: this one, or for a new item of a list, its last item. */
  readonly model?: Node | undefined;
  readonly shape: Shape | undefined;
}

/** Finds the key that a setting means, among those of the files and the schema. */
export class Matcher {
  private readonly indexes = new Map<object, Map<string, string[]>>();

  constructor(
    private readonly root: Spot,
    private readonly hasOpaqueSchema: boolean,
  ) {}

  /** The setting in the form that applies, and its spot; or a warning, if the schema has no room for it. */
  find(given: Variable): { setting: Variable; spot: Spot } | Issue {
    const { literally } = given;
    let setting = given;
    let spot: Spot = { ...this.root, model: this.root.node };
    for (let depth = 1; depth < given.keys.length; depth++) {
      const isLast = depth === given.keys.length - 1;
      if (literally && isLast && this.matches(spot, literally.keys[depth] as string).length > 0) setting = literally;
      const key = this.keyFor(setting, setting.keys[depth] as string, spot);
      const { keys, node, model, shape } = spot;
      const last = model?.kind === 'list' ? model.items.at(-1) : undefined;
      spot = {
        keys: [...keys, key],
        node: childNode(node, key),
        model: childNode(model, key) ?? last,
        shape: shape?.child(key),
      };
      if (!spot.node && shape?.refuses(key)) {
        const message = `the schema has no such key, so it is ignored${didYouMean(String(key), shape.keys)}`;
        return { message, path: printPath(spot.keys), origin: setting.origin };
      }
    }
    return { setting, spot };
  }

  private keyFor(setting: Variable, part: string, spot: Spot): Key {
    const { node, keys, shape } = spot;
    const refusal = (message: string): ConfigError => problem('INVALID', message, printPath(keys), setting.origin);
    if (part === '') throw refusal('the name has an empty part');
    // `ssl: true` may give way to a mapping, if the schema has room for one.
    const isReplaceable = shape?.types
      ? shape.types.has('object') || (shape.types.has('array') && isIndex(part))
      : this.hasOpaqueSchema;
    if (node?.kind === 'leaf' && node.value !== null && !isReplaceable)
      throw refusal('a key is set inside a value that is not a mapping');
    if (node?.kind === 'list') {
      if (isIndex(part)) return Number(part);
      throw refusal('a key is set inside a list, which takes an index');
    }
    return chooseName(setting, part, this.matches(spot, part), keys) ?? (setting.isLoose ? part.toLowerCase() : part);
  }

  private matches({ model: node, shape }: Spot, part: string): string[] {
    const inFiles = node?.kind === 'map' ? this.lookUp(node, () => node.entries.keys(), part) : [];
    const inSchema = shape ? this.lookUp(shape, () => shape.keys, part) : [];
    return [...new Set([...inFiles, ...inSchema])];
  }

  private lookUp(owner: object, names: () => Iterable<string>, part: string): string[] {
    let index = this.indexes.get(owner);
    if (!index) {
      this.indexes.set(owner, (index = new Map<string, string[]>()));
      for (const name of names()) index.set(looseName(name), [...(index.get(looseName(name)) ?? []), name]);
    }
    return index.get(looseName(part)) ?? [];
  }
}

/** The section that a setting is meant for. */
export function sectionOf(setting: Variable, names: readonly string[]): string | undefined {
  const part = setting.keys[0] as string;
  return chooseName(
    setting,
    part,
    names.filter((name) => looseName(name) === looseName(part)),
    [],
  );
}

/** Picks one of the names that differ from `part` only in letter case, `_` and `-`. */
function chooseName(setting: Variable, part: string, names: readonly string[], parent: Keys): string | undefined {
  if (!setting.isLoose && names.includes(part)) return part;
  if (names.length < 2) return names[0];
  const paths = names.map((name) => printPath([...parent, name]));
  throw problem('INVALID', `the name matches both ${paths.join(' and ')}`, paths[0], setting.origin);
}
