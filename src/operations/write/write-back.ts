// It must be safe to write back what was read. A program reads final values, but a file holds `${API_KEY}`,
// `!file key.pem` and `30s`. So inside a mapping or list, an unchanged value is written in the form that it has in its
// source file.

import {
  checkDepth,
  childNode,
  childValue,
  type ConfigError,
  type ConfigFile,
  emptyMap,
  entriesOf,
  groupBy,
  isBase,
  isCollection,
  isList,
  isMapping,
  type Keys,
  type Mapping,
  NO_LAYER,
  type Node,
  type Origin,
  Pipeline,
  type Store,
  toValue,
  unwrap,
} from '#core';
import { includedPath } from '#features/includes';
import { REDACTED } from '#features/secrets';
import { flatten } from '../../common/flatten.js';
import { isSecretPath } from '../../common/secret-name.js';
import { escapeTemplate, isTemplate } from '../../common/template.js';
import { inherits } from '../../features/inheritance/options.js';
import { interpolates } from '../../features/references/options.js';
import { tagsOf } from '../../formats/options.js';
import { dirname, relative, sep } from '../../platform/host/path.js';
import { Reading } from './reading.js';
import type { Editor } from './text/editor.js';
import { toWritable } from './writable.js';

/**
 * Where a value is written. `own` is the node that the file has there now. Inside a list, no other layer can supply a
 * key.
 */
interface Place {
  readonly path: Keys;
  readonly own: Node | undefined;
  readonly isInList: boolean;
  /** Whether the value must be written, as a list item must. */
  readonly isNeeded?: boolean;
}

const ADVICE = 'use file.append to add an item, or set only the key that changes';

/** Turns a program's values into the nodes that one file should have. Paths start at the top of the file. */
export class WriteBack {
  private sections: readonly Reading[] | undefined;
  private texts: Map<string, [Keys, unknown][]> | undefined;

  constructor(
    private readonly store: Store,
    private readonly editor: Editor,
    private readonly target: ConfigFile,
    private readonly name: string,
  ) {}

  /** Converts a value whose path the caller gave explicitly. Undefined if nothing needs to be written. */
  named(input: unknown, path: Keys): Node | undefined {
    const value = unwrap(input);
    if (isCollection(value) || (typeof value === 'string' && value.includes(REDACTED)))
      return this.convert(value, this.readingsAt(path), {
        path,
        own: this.editor.nodeAt(path),
        isInList: !isMapping(value),
        isNeeded: true,
      });
    return this.toLiteralNode(value, path);
  }

  /**
   * Converts a value from inside a mapping. A value that was set individually is written even if another layer already
   * has it.
   */
  inside(value: unknown, path: Keys, isWrittenBack: boolean): Node | undefined {
    const place = { path, own: this.editor.nodeAt(path), isInList: !isWrittenBack, isNeeded: !isWrittenBack };
    return this.convert(value, this.readingsAt(path), place);
  }

  /**
   * Whether a mapping looks like a copy of what the config has at the path: that has several keys, and the mapping has
   * all of them.
   */
  isCopy(mapping: Mapping, path: Keys): boolean {
    const keys = entriesOf(this.readingsAt(path)[0]?.value).filter(([, child]) => child !== undefined);
    return keys.length > 1 && keys.every(([key]) => Object.hasOwn(mapping, key));
  }

  /** Converts a new item for the list at a path. */
  item(input: unknown, path: Keys): Node {
    const value = unwrap(input);
    if (!isCollection(value)) return this.toLiteralNode(value, path);
    return this.convertItem(value, -1, this.readingsAt(path), path);
  }

  /**
   * What the config has at a path: first without the runtime values, which may themselves be copies of what was read,
   * and then with them, if there are any.
   */
  private readingsAt(path: Keys): Reading[] {
    const { store, name } = this;
    this.sections ??= [new Pipeline(store.settings, store.inventory, []), store.visiblePipeline()]
      .filter(({ overrides }, index) => index === 0 || overrides.some(({ values }) => Object.keys(values).length > 0))
      .flatMap((pipeline) => Reading.ofSection(store, pipeline, name) ?? []);
    return this.sections.map((section) => section.at([...this.target.at, ...path].slice(1)));
  }

  private convert(input: unknown, readings: readonly Reading[], place: Place): Node | undefined {
    const value = unwrap(input);
    const { path, own } = place;
    checkDepth(path.length);
    const [stored, overridden] = readings.map((each) => (each.equals(value) ? each : undefined));
    // A runtime mapping or list may contain values that were read from the config, so its children are converted one by
    // one.
    const same =
      stored ??
      this.movedSecret(value, path) ??
      (isCollection(value) && overridden?.node?.kind !== 'leaf' ? undefined : overridden);
    if (same?.isPiece && same.isSecret) throw this.copiesSecret(path);
    if (same?.node) return this.asWritten(same.node, same, place);
    // The schema produced this value and will produce it again, so the file stays as it is.
    if (same && !same.isPiece && !place.isNeeded) return own;

    if (isList(value)) return this.convertList(value, readings, place);
    if (isMapping(value)) {
      const entries = Object.entries(value).filter(([, child]) => child !== undefined);
      const isWrittenBack = entries.some(([key, child]) =>
        readings.some((each) => each.child(key).equals(unwrap(child))),
      );
      const convert = ([key, child]: [string, unknown]): [string, Node | undefined] => [
        key,
        this.convert(
          child,
          readings.map((each) => each.child(key)),
          inside(place, key),
        ),
      ];
      const isUnread = (key: string): boolean => isWrittenBack && childValue(readings[0]?.value, key) === undefined;
      return mappingOf(entries.map(convert), place, isUnread);
    }
    const hidesSecret =
      readings.some((each) => each.isSecret) || (readings[0]?.value === undefined && isSecretPath(path));
    if (typeof value === 'string' && value.includes(REDACTED) && hidesSecret)
      throw this.editor.refusal(path, `this would put ${REDACTED} in the place of a secret; ${ADVICE}`);
    return this.toLiteralNode(value, path);
  }

  private convertList(items: readonly unknown[], readings: readonly Reading[], { path, own }: Place): Node {
    // Items that `!append` finds in a lower file stay there.
    const [read] = readings;
    const lower =
      own?.kind === 'list' && own.directive === 'append' && isList(read?.value)
        ? read.value.length - own.items.length
        : 0;
    const appends =
      lower > 0 &&
      items.length >= lower &&
      items.slice(0, lower).every((item, index) => read?.child(index).equals(item));
    const start = appends ? lower : 0;
    const nodes = Array.from(items.slice(start), (item, index) =>
      this.convertItem(item, start + index, readings, path),
    );
    return { kind: 'list', items: nodes, origin: NO_LAYER, directive: appends ? 'append' : undefined };
  }

  private convertItem(item: unknown, index: number, lists: readonly Reading[], path: Keys): Node {
    const at = [...path, Math.max(index, 0)];
    const readings = lists.map((list) => list.itemLike(unwrap(item), index));
    return (
      this.convert(item, readings, { path: at, own: undefined, isInList: true, isNeeded: true }) ?? emptyMap(NO_LAYER)
    );
  }

  /**
   * Converts a node of the layers to the form for this file. Undefined if another layer will continue to supply the
   * value.
   */
  private asWritten(node: Node, reading: Reading, place: Place): Node | undefined {
    const { path, own, isInList } = place;
    const { origin } = node.written ?? node;
    if (node.kind === 'map' && !node.written && node.text === undefined) {
      const entries = [...node.entries].map(([key, child]): [string, Node | undefined] => [
        key,
        this.asWritten(child, reading.child(key), inside(place, key)),
      ]);
      return mappingOf(entries, place, () => true);
    }
    const isInPlainFile = origin.kind === 'file' && origin.line !== undefined;
    const isWhole = node.kind === 'leaf' || node.text !== undefined;
    const isOutside = isWhole && !node.written && origin.kind !== 'runtime' && origin.kind !== 'default';
    if (isOutside && (node.isSecret === true || (!isInPlainFile && !isTemplate(node) && reading.holdsSecretIn(node))))
      throw this.copiesSecret(path);
    if (own?.directive === 'append' || (!isInList && this.staysElsewhere(origin, place))) return own;

    if (node.written) return this.withPathFromHere(node.written);
    if (node.kind === 'list' && !isWhole) {
      const itemOf = (item: Node, index: number): Node =>
        this.asWritten(item, reading.child(index), { path: [...path, index], own: undefined, isInList: true }) ??
        emptyMap(NO_LAYER);
      return { kind: 'list', items: node.items.map(itemOf), origin };
    }
    if (node.kind === 'leaf' && (isInPlainFile || isTemplate(node))) return node;
    return this.toLiteralNode(node.kind === 'leaf' ? (node.withUnit ?? node.value) : toValue(node), path);
  }

  /**
   * A value from an environment variable, from `defaults`, from a higher file or through `inherit` is not copied into
   * the file.
   */
  private staysElsewhere({ kind, name, file }: Origin, { path, own }: Place): boolean {
    const { store, editor, target } = this;
    if (kind !== 'file') return kind !== 'runtime' && (kind !== 'default' || name !== undefined);
    if (!own && inherits(store.settings) && editor.nodeAt([...path.slice(0, -1), 'inherit'])) return true;
    if (file === target.path) return false;
    const source = store.inventory.layers.get(this.name)?.files.find((layer) => layer.file.path === file)?.file;
    return own !== undefined || (source !== undefined && !target.isLocal && !isBase(source));
  }

  /**
   * Finds a secret elsewhere in this section with the same last key and value, as happens when its parent entry is
   * renamed.
   */
  private movedSecret(value: unknown, path: Keys): Reading | undefined {
    const [section] = this.sections ?? [];
    if (typeof value !== 'string' || !section) return undefined;
    this.texts ??= groupBy(flatten(section.value), ([, leaf]) => (typeof leaf === 'string' ? leaf : []));
    const [keys] = this.texts.get(value)?.find(([each]) => each.at(-1) === path.at(-1)) ?? [];
    const twin = keys && section.at(keys);
    const isPlain =
      twin?.node?.origin.kind === 'file' && !isTemplate(twin.node) && !twin.node.written && !twin.node.isSecret;
    return twin?.node && twin.isSecret && !isPlain ? twin : undefined;
  }

  /** The path of an `!include` or `!file` is relative to the file that has it. */
  private withPathFromHere(node: Node): Node {
    const [from, tags] = [node.origin.file ?? '', tagsOf(this.store.settings)];
    const included =
      !tags.has(node.tag ?? '') && dirname(from) !== dirname(this.target.path) && includedPath(node, from);
    if (!included) return node;
    const value = relative(dirname(this.target.path), included).split(sep).join('/');
    return { kind: 'leaf', value, tag: node.tag, origin: node.origin };
  }

  private toLiteralNode(value: unknown, path: Keys): Node {
    const { settings } = this.store;
    const [tags, { limits }] = [tagsOf(settings), settings];
    const escape = interpolates(settings) ? escapeTemplate : undefined;
    return toWritable(value, [...this.target.at, ...path], { tags, limits, isExact: true, escape });
  }

  private copiesSecret(path: Keys): ConfigError {
    return this.editor.refusal(path, `this would copy a secret into the file from where it is kept; ${ADVICE}`);
  }
}

function inside({ path, own, isInList }: Place, key: string): Place {
  return { path: [...path, key], own: childNode(own, key), isInList };
}

/** The file keeps those of its keys that a program cannot have read, such as an `inherit` or a `!reset`. */
function mappingOf(
  input: readonly [string, Node | undefined][],
  { own }: Place,
  isUnread: (key: string) => boolean,
): Node | undefined {
  const entries = new Map(input.filter((entry): entry is [string, Node] => entry[1] !== undefined));
  if (entries.size === 0 && input.length > 0 && !own) return undefined;
  if (own?.kind === 'map' && !own.tag)
    for (const [key, child] of own.entries) if (!entries.has(key) && isUnread(key)) entries.set(key, child);
  return { kind: 'map', entries, origin: NO_LAYER };
}
