// It must be safe to write back what was read. A program reads final values, but a file holds `${API_KEY}`,
// `!file key.pem` and `30s`. So inside a mapping or list, an unchanged value is written in the form that it has in its
// source file.

import {
  checkDepth,
  childNode,
  childValue,
  type ConfigFile,
  emptyMap,
  entriesOf,
  groupBy,
  isCollection,
  isInstance,
  isList,
  isMapping,
  type Keys,
  type Mapping,
  NO_LAYER,
  type Node,
  type Pipeline,
  type Store,
  toValue,
  unwrap,
} from '#core';
import { includedPath } from '#features/includes';
import { REDACTED } from '#features/secrets';
import { flatten } from '../../common/flatten.js';
import { isSecretPath } from '../../common/secret-name.js';
import { escapeTemplate, isTemplate } from '../../common/template.js';
import { interpolates } from '../../features/references/options.js';
import { tagsOf } from '../../formats/options.js';
import { dirname, relative, sep } from '../../platform/host/path.js';
import { withCurrentValues } from './keep-changes.js';
import { OtherLayers } from './other-layers.js';
import type { Reading } from './reading.js';
import { type Views, viewsAt, viewsOfSection } from './section-views.js';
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
export const COPIES_SECRET = `this would copy a secret into this file; ${ADVICE}`;
export const HIDES_SECRET = `this would put ${REDACTED} in the place of a secret; ${ADVICE}`;
const LIST_CHANGED =
  'the file has other items here than those that were read; reload the config, or end the override, and change the list again';

/** Turns a program's values into the nodes that one file should have. Paths start at the top of the file. */
export class WriteBack {
  /** Each value that the caller gave inside a mapping or list, in the form for the file. */
  readonly nested: { readonly path: Keys; readonly node: Node }[] = [];
  private readonly otherLayers: OtherLayers;
  private sections: Views | null | undefined;
  private texts: Map<string, [Keys, unknown][]> | undefined;

  constructor(
    private readonly store: Store,
    private readonly editor: Editor,
    private readonly target: ConfigFile,
    private readonly name: string,
    /** A pass over the files as they are under the lock. */
    private readonly now: Pipeline,
  ) {
    this.otherLayers = new OtherLayers(editor, target, name, now);
  }

  /** Converts a value whose path the caller gave explicitly. Undefined if nothing needs to be written. */
  named(input: unknown, path: Keys): Node | undefined {
    const value = unwrap(input);
    if (!isCollection(value)) return this.scalar(value, path);
    const current = this.upToDate(value, path);
    const place = { path, own: this.editor.nodeAt(path), isInList: !isMapping(value), isNeeded: true };
    return current === undefined ? undefined : this.noted(this.convert(current, this.readingsAt(path), place), path);
  }

  /** Converts a value that `save` has found in a runtime mapping, which may be a copy of what the config had there. */
  inside(value: unknown, path: Keys, isWrittenBack: boolean): Node | undefined {
    if (!isWrittenBack && !isCollection(value)) return this.noted(this.scalar(value, path), path);
    const place = { path, own: this.editor.nodeAt(path), isInList: !isWrittenBack, isNeeded: !isWrittenBack };
    const current = isWrittenBack ? this.upToDate(value, path) : value;
    return current === undefined ? undefined : this.noted(this.convert(current, this.readingsAt(path), place), path);
  }

  /**
   * Whether a mapping looks like a copy of what the config has at the path: that has several keys, and the mapping has
   * all of them.
   */
  isCopy(mapping: Mapping, path: Keys): boolean {
    const keys = entriesOf(this.viewsAt(path)?.loaded.value).filter(([, child]) => child !== undefined);
    return keys.length > 1 && keys.every(([key]) => Object.hasOwn(mapping, key));
  }

  /** Converts a new item for the list at a path. */
  item(input: unknown, path: Keys): Node {
    const value = unwrap(input);
    if (!isCollection(value)) return this.toLiteralNode(value, path);
    return this.noted(this.convertItem(value, -1, this.readingsAt(path), path), path);
  }

  /** A value as it is given. */
  toLiteralNode(value: unknown, path: Keys): Node {
    const { settings } = this.store;
    const [tags, { limits }] = [tagsOf(settings), settings];
    const escape = interpolates(settings) ? escapeTemplate : undefined;
    return toWritable(value, [...this.target.at, ...path], { tags, limits, isExact: true, escape });
  }

  /** One value is written as it is given, unless it is a secret that a reference or a tag in a file already gives. */
  private scalar(value: unknown, path: Keys): Node | undefined {
    const readings = typeof value === 'string' || isInstance(value) ? this.readingsAt(path) : [];
    const [reading] = readings;
    const { node } = reading ?? {};
    const isIndirect =
      node && (node.written ?? isTemplate(node)) && !this.otherLayers.isAbove((node.written ?? node).origin);
    if (isIndirect && reading?.equals(value) && reading.isSecret)
      return this.asWritten(node, reading, { path, own: this.editor.nodeAt(path), isInList: true });
    this.refuseRedacted(value, readings, path);
    return this.toLiteralNode(value, path);
  }

  private upToDate(value: unknown, path: Keys): unknown {
    const views = this.viewsAt(path);
    const onConflict = (keys: Keys): never => {
      throw this.editor.refusal(keys.slice(this.target.at.length), LIST_CHANGED);
    };
    return views ? withCurrentValues(value, views, onConflict) : value;
  }

  private noted<T extends Node | undefined>(node: T, path: Keys): T {
    if (node) this.nested.push({ path, node });
    return node;
  }

  private viewsAt(path: Keys): Views | undefined {
    if (this.sections === undefined) this.sections = viewsOfSection(this.store, this.name, this.now) ?? null;
    return this.sections ? viewsAt(this.sections, [...this.target.at, ...path].slice(1)) : undefined;
  }

  /** What the config has at a path: first in its files, and then with the runtime values, if there are any. */
  private readingsAt(path: Keys): Reading[] {
    const { now, loaded, seen } = this.viewsAt(path) ?? {};
    return now ? (seen && seen !== loaded ? [now, seen] : [now]) : [];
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
    if (same && !isCollection(same.value) && same.holdsGenerated) return this.toLiteralNode(same.value, path);
    if (same?.isPiece && same.isSecret) throw this.editor.refusal(path, COPIES_SECRET);
    // A mapping that is unchanged as a whole is still taken key by key, if one of them may be a generated default.
    const hasGenerated = isCollection(value) && same !== undefined && same.holdsGenerated;
    if (same?.node && !hasGenerated) return this.asWritten(same.node, same, place);
    // The schema produced this value and will produce it again, so the file stays as it is.
    if (same && !same.isPiece && !place.isNeeded && !hasGenerated) return own;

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
    this.refuseRedacted(value, readings, path);
    return this.toLiteralNode(value, path);
  }

  /** The secret may be in a higher layer, and so still be there after the write. */
  private refuseRedacted(value: unknown, readings: readonly Reading[], path: Keys): void {
    if (typeof value !== 'string' || !value.includes(REDACTED)) return;
    if (readings.some((each) => each.isSecret) || (readings[0]?.value === undefined && isSecretPath(path)))
      throw this.editor.refusal(path, HIDES_SECRET);
  }

  private convertList(given: readonly unknown[], readings: readonly Reading[], { path, own }: Place): Node {
    const [read] = readings;
    // Items that a higher file appends stay there, and so do those that `!append` finds in a lower file.
    const higher = read ? this.otherLayers.itemsAppendedAbove(read) : [];
    const items = higher.reduce((rest, item) => {
      const index = rest.findLastIndex((each) => item.equals(each));
      return index < 0 ? rest : rest.toSpliced(index, 1);
    }, given);
    const lower =
      own?.kind === 'list' && own.directive === 'append' && isList(read?.value)
        ? read.value.length - own.items.length - higher.length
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
      throw this.editor.refusal(path, COPIES_SECRET);
    if (own?.directive === 'append' || (!isInList && this.otherLayers.willSupply(origin, path, own))) return own;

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
   * Finds a secret elsewhere in this section with the same last key and value, as happens when its parent entry is
   * renamed.
   */
  private movedSecret(value: unknown, path: Keys): Reading | undefined {
    const section = this.sections?.now;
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
