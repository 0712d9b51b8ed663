import {
  blank,
  childNode,
  type ConfigError,
  groupBy,
  isIndex,
  type Key,
  type Keys,
  NO_LAYER,
  type Node,
  printPath,
  problem,
  quietly,
  topOfSections,
} from '#core';
import type { Shape } from '#features/schema';
import { closestKeys, squeezed } from '../../common/name-words.js';
import type { OtherKnownKeys } from './other-known-keys.js';
import type { Variable } from './variable.js';

/** A key, with what the lower layers and the schema have there. */
export interface Spot {
  readonly keys: Keys;
  readonly node: Node | undefined;
  /** The node whose type counts: this one, or for a new item of a list, its last item. */
  readonly model?: Node | undefined;
  readonly shape: Shape | undefined;
}

/** Finds the key that a variable means, among those of the files and the schema. It walks from the top of the config. */
export class Matcher {
  private readonly indexes = new Map<object, Map<string, string[]>>();
  private readonly top: Spot;

  constructor(
    sections: readonly string[],
    private readonly otherKeys?: OtherKnownKeys,
  ) {
    const node = topOfSections(sections.map((name) => [name, blank(NO_LAYER)]));
    this.top = { keys: [], node, model: node, shape: undefined };
  }

  /** The name of the section that a variable is meant for, whether or not it exists. */
  sectionOf(variable: Variable): string {
    return String(this.step(variable, this.top, false)[1]);
  }

  /** Like `sectionOf`, for warnings: undefined if the name matches two sections. Loading reports that as an error. */
  onlySectionOf(variable: Variable): string | undefined {
    return quietly(() => this.sectionOf(variable));
  }

  /** The variable in the form that applies, and its spot. The walk ends early at a key for which `isRefused` holds. */
  find(given: Variable, section: Spot, isOpaque: boolean, isRefused: (shape: Shape, key: Key) => boolean): Match {
    let [variable] = this.step(given, this.top, false);
    let spot: Spot = { ...section, model: section.node };
    let newAt: number | undefined;
    while (spot.keys.length < given.keys.length) {
      const { keys, node, model, shape } = spot;
      let key: Key;
      [variable, key] = this.step(given, spot, isOpaque);
      const last = model?.kind === 'list' ? model.items.at(-1) : undefined;
      spot = {
        keys: [...keys, key],
        node: childNode(node, key),
        model: childNode(model, key) ?? last,
        shape: shape?.child(key),
      };
      if (!spot.node && shape && isRefused(shape, key)) return { variable, spot, refusedBy: shape };
      if (!spot.node && !shape?.keys.includes(String(key)) && !this.defaultKeyLike(keys, shape, key))
        newAt ??= keys.length;
    }
    return { variable, spot, newAt };
  }

  private step(given: Variable, spot: Spot, isOpaque: boolean): [Variable, Key] {
    const { node, keys, shape } = spot;
    const literal = keys.length === given.keys.length - 1 ? given.literally : undefined;
    const variable = literal && this.matches(spot, literal.keys.at(-1) as string).length > 0 ? literal : given;
    const part = variable.keys[keys.length] as string;
    const refusal = (message: string, at = keys): ConfigError =>
      problem('INVALID', message, printPath(at), given.origin);
    if (part === '' && keys.length > 0) throw refusal('the name has an empty part');
    // A mapping may replace a value such as `ssl: true`, if the schema allows a mapping there.
    const types = shape?.types;
    const isReplaceable = types ? types.has('object') || (types.has('array') && isIndex(part)) : isOpaque;
    if (node?.kind === 'leaf' && node.value !== null && !isReplaceable)
      throw refusal('a key is set inside a value that is not a mapping');
    if (node?.kind === 'list') {
      if (isIndex(part)) return [variable, Number(part)];
      throw refusal('a key is set inside a list, which takes an index');
    }
    const names = this.matches(spot, part);
    if (!variable.ignoresCase && names.includes(part)) return [variable, part];
    if (names.length < 2) return [variable, names[0] ?? (variable.ignoresCase ? part.toLowerCase() : part)];
    const paths = names.map((name) => printPath([...keys, name]));
    throw refusal(`the name matches both ${paths.join(' and ')}`, [...keys, names[0] as string]);
  }

  /** The keys that differ from `part` only in letter case, `_`, `-` and `.`. */
  private matches({ keys, model, shape }: Spot, part: string): readonly string[] {
    const among = (owner: object, names: Iterable<string>): string[] => {
      if (!this.indexes.has(owner)) this.indexes.set(owner, groupBy(names, squeezed));
      return this.indexes.get(owner)?.get(squeezed(part)) ?? [];
    };
    const inFiles = model?.kind === 'map' ? among(model, model.entries.keys()) : [];
    const found = [...new Set([...inFiles, ...(shape ? among(shape, shape.keys) : [])])];
    return found.length > 0 ? closestKeys(found, part) : [this.defaultKeyLike(keys, shape, part) ?? []].flat();
  }

  private defaultKeyLike(keys: Keys, shape: Shape | undefined, part: Key): string | undefined {
    return shape?.branches.some(({ rest }) => rest) ? this.otherKeys?.inDefault(keys).get(squeezed(part)) : undefined;
  }
}

interface Match {
  readonly variable: Variable;
  readonly spot: Spot;
  /** The schema of the mapping that does not allow the key. */
  readonly refusedBy?: Shape;
  /** The position of the first key that neither a lower layer nor the schema has. */
  readonly newAt?: number | undefined;
}
