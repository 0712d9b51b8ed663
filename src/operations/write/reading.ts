import {
  builtInType,
  childNode,
  childValue,
  entriesOf,
  instanceComparer,
  isBlank,
  isCollection,
  isInstance,
  isList,
  type Key,
  type Keys,
  leavesOf,
  type Node,
  nodeAt,
  type Pipeline,
  quietly,
  type Store,
  toValue,
  unwrap,
  valueAt,
} from '#core';
import { type Outputs, outputsAt, overDefaultList, presetNode, type Shape } from '#features/schema';
import { holdsSecret, type Secrecy, secrecyOf } from '#features/secrets';
import { isTemplate } from '../../common/template.js';
import { outputsOf, schemasOf } from '../../features/schema/options.js';
import { unlessItThrows } from '../../platform/host/built-in.js';

interface Found extends Pick<Reading, 'keys' | 'value' | 'node'> {
  /**
   * The node after references are expanded. If the schema split one leaf into several keys, each of them has that leaf.
   */
  readonly resolved: Node | undefined;
  readonly shape: Shape | undefined;
  readonly outputs: Outputs | undefined;
  /** Whether it is a default, or a part of one, that is different each time. */
  readonly isGenerated?: boolean;
}

const MAX_ITEMS_COMPARED = 1000;

const isSameInstance = instanceComparer(undefined, undefined);

/** Whether a value is one that was read. It may have been through JSON, which makes text of a `URL` or a `Date`. */
export function isSameAsRead(given: unknown, read: unknown): boolean {
  const candidate = unwrap(given);
  if (isCollection(read)) {
    const [ours, theirs] = [entriesOf(candidate), entriesOf(read)].map(
      (all) => all.filter(([, child]) => child !== undefined).length,
    );
    return (
      isCollection(candidate) &&
      isList(candidate) === isList(read) &&
      ours === theirs &&
      entriesOf(read).every(([key, child]) => isSameAsRead(childValue(candidate, key), child))
    );
  }
  if (!isInstance(read) || Object.is(candidate, read)) return Object.is(candidate, read);
  if (isInstance(candidate)) return isSameInstance(candidate, read);
  const json = unlessItThrows(() => JSON.parse(JSON.stringify(read)) as unknown);
  return json !== undefined && isSameAsRead(candidate, json);
}

/** The value that a program reads at one key, together with the node that the layers have there. */
export class Reading {
  readonly keys: Keys;
  readonly value: unknown;
  /** Before references are expanded and the schema runs. Undefined if no layer has the key. */
  readonly node: Node | undefined;
  private readonly children = new Map<string, Reading>();

  private constructor(
    private readonly found: Found,
    private readonly secrecy: Secrecy,
  ) {
    ({ keys: this.keys, value: this.value, node: this.node } = found);
  }

  /** Reads a section through one pipeline. If validation fails, the values come straight from the layers. */
  static ofSection(store: Store, pipeline: Pipeline, name: string): Reading | undefined {
    const unitName = store.unitOf(name);
    const unit = quietly(() => store.build(unitName, pipeline)) ?? quietly(() => pipeline.unit(unitName));
    if (!unit) return undefined;
    const inner = [name].slice(unit.at.length);
    const value = valueAt('value' in unit ? unit.value : unit.tree && toValue(unit.tree), inner);
    const { tree } = pipeline.merge(name);
    const schema = schemasOf(store.settings).of(name);
    const outputs = inner.length === 0 ? outputsOf(unit) : outputsAt(outputsOf(unit), name);
    const found = {
      keys: [name],
      value,
      node: tree && schema?.shape ? overDefaultList(tree, schema.shape, [name]) : tree,
      resolved: nodeAt(unit.tree, inner),
      shape: schema?.shape,
      outputs,
    };
    return new Reading(found, secrecyOf(unit));
  }

  get isSecret(): boolean {
    return holdsSecret(this.value, this.keys, this.found.resolved, this.secrecy);
  }

  /** Whether the value is only a part of one leaf of a layer, which the schema split up. */
  get isPiece(): boolean {
    return !this.node && this.found.resolved?.kind === 'leaf';
  }

  /** Its keys or items. A transform may have sorted or filtered a list, so the items are those from before that. */
  private get contents(): unknown {
    const beforeTransform = this.found.outputs?.inside?.outputs;
    return isList(this.value) && isList(beforeTransform) ? beforeTransform : this.value;
  }

  /** Whether the schema made it, and will make another at the next start. */
  get isGenerated(): boolean {
    return this.found.isGenerated ?? false;
  }

  /** Whether it is or has a generated default that YAML can hold. */
  get holdsGenerated(): boolean {
    const { value, node } = this;
    if (!isCollection(value)) return this.isGenerated && (!isInstance(value) || builtInType(value) === 'Date');
    const isFromText = node?.kind === 'leaf' || node?.text !== undefined || node?.written !== undefined;
    return !isFromText && entriesOf(value).some(([key]) => this.child(key).holdsGenerated);
  }

  get hasRuntimeValues(): boolean {
    return this.node !== undefined && leavesOf(this.node).some(({ origin }) => origin.name === 'config.runtime');
  }

  equals(candidate: unknown): boolean {
    return this.value !== undefined && isSameAsRead(candidate, this.value);
  }

  /** Whether a value equals this one, or has one of its keys with an equal value. */
  isLike(candidate: unknown): boolean {
    return likenessOf(candidate, this.value) > 0;
  }

  child(key: Key): Reading {
    if (!this.children.has(String(key))) this.children.set(String(key), this.readChild(key));
    return this.children.get(String(key)) as Reading;
  }

  private readChild(key: Key): Reading {
    const { keys, node, resolved, shape, outputs } = this.found;
    const { contents } = this;
    const inLayers = isTemplate(node) ? resolved : node;
    const parent = inLayers ?? (shape && presetNode(shape, keys, () => undefined));
    const isAligned = parent?.kind !== 'list' || !isList(contents) || parent.items.length === contents.length;
    const [own, ownShape] = [isAligned ? childNode(parent, key) : undefined, shape?.child(key)];
    let isGenerated = this.isGenerated;
    if (ownShape && (!own || isBlank(own))) presetNode(ownShape, keys, () => (isGenerated = true));
    const found = {
      keys: [...keys, key],
      value: childValue(contents, key),
      isGenerated,
      node: own && ownShape ? overDefaultList(own, ownShape, keys) : own,
      resolved: resolved?.kind === 'leaf' ? resolved : childNode(resolved, key),
      shape: ownShape,
      outputs: outputsAt(outputs, key),
    };
    return new Reading(found, this.secrecy);
  }

  at(keys: Keys): Reading {
    return keys.reduce((reading: Reading, key) => reading.child(key), this);
  }

  /** Whether a node at this key holds a secret, either before or after the schema transforms it. */
  holdsSecretIn(node: Node): boolean {
    return this.isSecret || holdsSecret(toValue(node), this.keys, node, this.secrecy);
  }

  /**
   * Finds the item of this list that `candidate` equals or is most similar to. Items can move, so `index` is only a hint.
   */
  itemLike(candidate: unknown, index: number): Reading {
    const { contents } = this;
    const items = isList(contents) && contents.length <= MAX_ITEMS_COMPARED ? contents : [];
    if (isSameAsRead(candidate, items[index])) return this.child(index);
    const scores = items.map((item) => likenessOf(candidate, item));
    const best = Math.max(...scores);
    return this.child(best > (scores[index] ?? 0) ? scores.indexOf(best) : index);
  }
}

function likenessOf(candidate: unknown, item: unknown): number {
  if (isSameAsRead(candidate, item)) return Infinity;
  return entriesOf(candidate).filter(([key, child]) => isSameAsRead(child, childValue(item, key))).length;
}
