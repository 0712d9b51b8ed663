import { problem } from '../error.js';
import type { Limits } from '../tree/limits.js';
import { type Node, toNode, toValue } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { childValue, isList, isMapping, type Keys, type Mapping, unwrap } from '../tree/plain.js';

/** Values that a program has set, by section. */
export interface Overrides {
  readonly name: 'config.runtime' | 'override' | 'withOverrides';
  readonly values: Mapping;
}

export function runtimeLayers(section: string, overrides: readonly Overrides[], limits: Limits): Node[] {
  return overrides.flatMap(({ name, values }) => {
    const value = childValue(values, section);
    if (value === undefined) return [];
    return toNode(value, { origin: { kind: 'runtime', name }, limits, keys: [section], patches: true });
  });
}

/** Checks a value that a program sets at `keys`, and copies it so that it stays the caller's own. */
export function adopt(given: unknown, keys: Keys, limits: Limits): unknown {
  const value = unwrap(given);
  if (keys.length === 0) {
    if (!isMapping(value)) throw problem('USAGE', 'overrides are an object with a key for each section');
    const sections = Object.entries(value).filter(([, section]) => section !== undefined);
    return Object.fromEntries(sections.map(([name, section]) => [name, adopt(section, [name], limits)]));
  }
  const origin = { kind: 'runtime' } as const;
  if (keys.length === 1 && !isMapping(value) && !isList(value)) {
    throw problem('USAGE', 'a section is a mapping or a list', printPath(keys), origin);
  }
  return toValue(toNode(value, { origin, limits, keys }));
}
