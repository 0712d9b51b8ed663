import { type Keys, Pipeline, type Store } from '#core';
import { Reading } from './reading.js';

/** What a config has at one key, in three views. */
export interface Views {
  /** What the files say now, read under the lock. */
  readonly now: Reading;
  /** What the config had loaded. */
  readonly loaded: Reading;
  /** That with the runtime values and overrides, as the caller has seen it. */
  readonly seen: Reading;
}

/** `current` is a pass over the files as they are under the lock. Undefined if the section cannot be read in any view. */
export function viewsOfSection(store: Store, name: string, current: Pipeline): Views | undefined {
  const visible = store.visiblePipeline();
  const loaded = Reading.ofSection(store, new Pipeline(store.settings, store.inventory), name);
  const seen = visible.overrides.names.length > 0 ? Reading.ofSection(store, visible, name) : undefined;
  const now = Reading.ofSection(store, current, name) ?? loaded ?? seen;
  return now && { now, loaded: loaded ?? now, seen: seen ?? loaded ?? now };
}

export function viewsAt({ now, loaded, seen }: Views, keys: Keys): Views {
  return { now: now.at(keys), loaded: loaded.at(keys), seen: seen.at(keys) };
}
