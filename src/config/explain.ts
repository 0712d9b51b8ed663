import { explainLeaf, type Explanation } from '../section/explain.js';
import { redact } from '../section/redact.js';
import { flatten } from '../tree/flatten.js';
import { deepestNode } from '../tree/node.js';
import { parsePath, type Path } from '../tree/path.js';
import { entriesOf, isList } from '../tree/plain.js';
import { aBoolean, fields } from './check-options.js';
import { find, notFound } from './lookup.js';
import { storeOf } from './store.js';
import type { AnyConfig } from './typed.js';

export interface ExplainOptions {
  /** Shows secrets. */
  reveal?: boolean;
}

/** For each leaf under a path: its value, where that came from, and the values that it won over. */
export function explain(config: AnyConfig, path: Path = [], options: ExplainOptions = {}): Explanation[] {
  const store = storeOf(config);
  fields({ reveal: aBoolean })(options, 'options');
  const keys = path === '' ? [] : parsePath(path);
  if (keys.length === 0) return store.names().flatMap((name) => explain(config, [name], options));
  const value = find(store, keys);
  if (value === undefined) throw notFound(store, keys);

  const section = store.section(String(keys[0]));
  // An index prints as [0], however it was asked for.
  const start = keys.map((key, depth) =>
    depth > 0 && isList(find(store, keys.slice(0, depth))) ? Number(key) : String(key),
  );
  const shown = options.reveal
    ? value
    : redact(value, start, deepestNode(section.tree, start.slice(1)).node, section.secrecy);
  const leaves = entriesOf(shown).length === 0 ? [[]] : flatten(shown).map(([inner]) => inner);
  return leaves.map((inner) => explainLeaf(section, [...start, ...inner], options.reveal ?? false));
}
