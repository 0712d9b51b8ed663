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
  /** With references expanded. Inside a leaf that the schema took apart, it is that leaf. */
  readonly resolved: Node | undefined;
  readonly shape: Shape | undefined;
  readonly outputs: Outputs | undefined;
}

const MOST_ITEMS_COMPARED = 1000;

const isSame = (a: unknown, b: unknown): boolean => isSameData(a, b, instanceComparer(undefined, undefined));

/** What the config reads at one key, beside what the layers have there. */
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

  /** A section as one pass reads it. If the schema refuses it, the values are those of the layers. */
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

  /** Whether it is a piece of one value of a layer. */
  get isPiece(): boolean {
    return !this.node && this.found.resolved?.kind === 'leaf';
  }

  /** Its keys or items. A transform may have sorted or filtered a list, so the items are those from before that. */
  private get contents(): unknown {
    const own = this.found.outputs?.inside?.outputs;
    return isList(this.value) && isList(own) ? own : this.value;
  }

  equals(given: unknown): boolean {
    return this.value !== undefined && isSame(given, this.value);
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

  /** Whether a node that stands here is a secret, before the schema has made anything of it. */
  holdsSecretIn(node: Node): boolean {
    return this.isSecret || holdsSecret(toValue(node), this.keys, node, this.secrecy);
  }

  /** The item of this list that a given one is, or was made from. Items move, so its index is only a hint. */
  itemLike(given: unknown, index: number): Reading {
    const { contents } = this;
    const items = isList(contents) && contents.length <= MOST_ITEMS_COMPARED ? contents : [];
    if (isSame(given, items[index])) return this.child(index);
    const likeness = (item: unknown): number =>
      isSame(given, item)
        ? Infinity
        : entriesOf(given).filter(([key, child]) => isSame(child, childValue(item, key))).length;
    const scores = items.map(likeness);
    const best = Math.max(...scores);
    return this.child(best > (scores[index] ?? 0) ? scores.indexOf(best) : index);
  }
}
