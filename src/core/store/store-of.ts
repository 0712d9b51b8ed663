import { problem } from '../errors.js';
import { isObject } from '../tree/plain.js';
import type { Store } from './store.js';

/** Reading this symbol from a config returns its store, whichever build of the package made the config. */
export const STORE = Symbol.for('yamlfold.store');

export function storeOf(config: unknown): Store {
  const store = isObject(config) ? (config as { [STORE]?: Store })[STORE] : undefined;
  if (!store) throw problem('USAGE', 'expected a config, as createConfig returns it');
  return store;
}
