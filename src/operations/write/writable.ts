import {
  builtInType,
  isInstance,
  isObject,
  type Keys,
  type Limits,
  mapChildren,
  type Node,
  type Origin,
  overLimit,
  printPath,
  problem,
  toNode,
} from '#core';
import type { Tags } from '../../formats/text/tag.js';
import { copyOfBytes } from '../../platform/host/values.js';

export interface WritableOptions {
  readonly tags: Tags;
  readonly limits: Limits;
  /**
   * Whether to throw for a class instance that would not be read back as an instance, instead of converting it to plain
   * data.
   */
  readonly isExact: boolean;
  /** Whether a function, which a code file may give, is shown by its name. */
  readonly namesFunctions?: boolean;
  /** Protects a string from interpolation. */
  readonly escape?: (text: string) => string;
}

const origin: Origin = { kind: 'runtime' };

/** Turns a program's value into the nodes that its YAML would parse to, before any tag's function has run. */
export function toWritable(value: unknown, keys: Keys, options: WritableOptions): Node {
  const { limits } = options;
  const convert = (node: Node, at: Keys): Node => {
    if (node.kind !== 'leaf') return mapChildren(node, (child, key) => convert(child, [...at, key]));
    if (typeof node.value === 'string') return { ...node, value: options.escape?.(node.value) ?? node.value };
    if (node.value === null || /^(?:number|bigint|boolean)$/.test(typeof node.value)) return node;
    if (at.length > limits.depth) throw overLimit(limits, 'depth', at);
    return fromInstance(node.value, at, options);
  };
  return convert(toNode(value, { origin, limits, keys }), keys);
}

function fromInstance(value: unknown, keys: Keys, options: WritableOptions): Node {
  for (const [name, tag] of options.tags) {
    if (!tag.class || !tag.dump || !(value instanceof tag.class)) continue;
    const plain = tag.dump(value);
    if (isInstance(plain))
      throw problem('USAGE', `the dump function of ${name} must return plain data`, printPath(keys), origin);
    // What follows a tag is never interpolated, and a scalar there is read as a string.
    return {
      ...toWritable(isObject(plain) ? plain : String(plain), keys, { ...options, escape: undefined }),
      tag: name,
    };
  }
  if (options.namesFunctions && /^(?:function|symbol)$/.test(typeof value))
    return { kind: 'leaf', value: nameOf(value), origin };
  const type = builtInType(value);
  if (type === 'Uint8Array') return { kind: 'leaf', value: copyOfBytes(value as Uint8Array), origin };
  if (type === 'Date' && !Number.isNaN(Number(value))) return { kind: 'leaf', value: new Date(Number(value)), origin };
  if (!options.isExact && (isObject(value) || value === undefined))
    return toWritable(nearestPlain(value), keys, options);
  const message = isObject(value)
    ? 'an instance needs a tag with class and dump in yaml.tags'
    : `YAML has no ${typeof value}`;
  throw problem('USAGE', `cannot be written: ${message}`, printPath(keys), origin);
}

function nameOf(value: unknown): string {
  return typeof value === 'function' ? `[Function: ${value.name || 'anonymous'}]` : String(value);
}

function nearestPlain(value: object | undefined): unknown {
  if (value === undefined) return null;
  const type = builtInType(value);
  if (type === 'Map') return Object.fromEntries(value as Map<string, unknown>);
  if (type === 'Set') return [...(value as Set<unknown>)];
  if (type === 'RegExp') return (value as RegExp).toString();
  const json: unknown = (value as { toJSON?: () => unknown }).toJSON?.();
  return json === undefined || isInstance(json) ? { ...value } : json;
}
