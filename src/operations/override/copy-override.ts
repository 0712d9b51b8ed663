import {
  isCollection,
  isMapping,
  type Keys,
  mapChildren,
  type Node,
  printPath,
  problem,
  reset,
  type Store,
  toNode,
  toValue,
  UNSET,
  unwrap,
} from '#core';

/** Checks a value that a program sets at `keys`, and copies it so that the config and the caller do not share it. */
export function copyOverride(input: unknown, keys: Keys, store: Store): unknown {
  const value = unwrap(input);
  if (keys.length === 0) {
    if (!isMapping(value)) throw problem('USAGE', 'overrides must be an object with a key for each section');
    const sections = Object.entries(value).filter(([, section]) => section !== undefined);
    return Object.fromEntries(sections.map(([name, section]) => [name, copyOverride(section, [name], store)]));
  }
  const origin = { kind: 'runtime' } as const;
  // Programs keep references to the object of such a section, and an object cannot turn into a scalar.
  if (
    keys.length === 1 &&
    !isCollection(value) &&
    value !== UNSET &&
    store.pipeline().catalog.filesOf(String(keys[0])).length > 0
  )
    throw problem('USAGE', 'a section that has its own file must be a mapping or a list', printPath(keys), origin);
  const withUnset = (node: Node): Node =>
    node.directive === 'reset' ? { ...reset(origin), value: UNSET } : mapChildren(node, withUnset);
  return toValue(withUnset(toNode(value, { origin, limits: store.settings.limits, keys })));
}
