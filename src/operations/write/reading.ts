import {
  childNode,
  childValue,
  entriesOf,
  instanceComparer,
  isList,
  type Key,
  type Keys,
  type Node,
  nodeAt,
  type Pipeline,
  quietly,
  type Store,
  toValue,
  valueAt,
} from '#core';
import { type Outputs, outputsAt, overDefaultList, presetNode, type Shape } from '#features/schema';
import { holdsSecret, type Secrecy, secrecyOf } from '#features/secrets';
import { isSameData } from '../../common/same.js';
import { isTemplate } from '../../common/template.js';
import { outputsOf, schemasOf } from '../../features/schema/options.js';

interface Found extends Pick<Reading, 'keys' | 'value' | 'node'> {
  /**
   * The node after references are expanded. If the schema split one leaf into several keys, each of them has that leaf.
   */
  readonly resolved: Node | undefined;
  readonly shape: Shape | undefined;
  readonly outputs: Outputs | undefined;
}

const MAX_ITEMS_COMPARED = 1000;

const isSame = (a: unknown, b: unknown): boolean => isSameData(a, b, instanceComparer(undefined, undefined));

/** The value that a program reads at one key, together with the node that the layers have there. */
export class Reading {
  readonly keys: Keys;
  readonly value: unknown;
  /** Before references are expanded and the schema runs. Undefined if no layer has the key. */
  readonly node: Node | undefined;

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
      node: tree,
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

  equals(candidate: unknown): boolean {
    return this.value !== undefined && isSame(candidate, this.value);
  }

  child(key: Key): Reading {
    const { keys, node, resolved, shape, outputs } = this.found;
    const { contents } = this;
    const inLayers = isTemplate(node) ? resolved : node;
    const parent = !shape
      ? inLayers
      : inLayers
        ? overDefaultList(inLayers, shape, keys)
        : presetNode(shape, keys, () => undefined);
    const isAligned = parent?.kind !== 'list' || !isList(contents) || parent.items.length === contents.length;
    const found = {
      keys: [...keys, key],
      value: childValue(contents, key),
      node: isAligned ? childNode(parent, key) : undefined,
      resolved: resolved?.kind === 'leaf' ? resolved : childNode(resolved, key),
      shape: shape?.child(key),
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
    if (isSame(candidate, items[index])) return this.child(index);
    const likeness = (item: unknown): number =>
      isSame(candidate, item)
        ? Infinity
        : entriesOf(candidate).filter(([key, child]) => isSame(child, childValue(item, key))).length;
    const scores = items.map(likeness);
    const best = Math.max(...scores);
    return this.child(best > (scores[index] ?? 0) ? scores.indexOf(best) : index);
  }
}
