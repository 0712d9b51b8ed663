import type { AnyConfig } from '../config/typed.js';
import { Directory } from '../disk/scan.js';
import { attempt, type ConfigError, problem, throwAll } from '../error.js';
import type { FileLayer } from '../layers/files.js';
import { refresh, type Section } from '../section/section.js';
import type { Sources } from '../section/sources.js';
import type { Pipeline } from '../store/pipeline.js';
import { type Store, storeOf } from '../store/store.js';
import { type Change, diff } from '../tree/diff.js';
import { printPath } from '../tree/path.js';
import { type Mapping, setKey } from '../tree/plain.js';

/** Rereads the loaded sections and swaps in all of them, or throws and changes nothing. Returns what changed. */
export function reload(config: AnyConfig): Change[] {
  return prepareReload(storeOf(config))();
}

/** Reads and validates, and returns the function that makes the swap. */
export function prepareReload(store: Store): () => Change[] {
  const { catalog, slots } = store;
  catalog.requireDirectory();
  const { sections: files } = catalog.list();
  const has = (name: string): boolean => files.has(name) || store.isDeclared(name);
  const pipeline = store.pipeline({ has, remembered: () => undefined });

  const losses = [...slots.values()].map(
    ({ name, sources }) => sources && attempt(() => refuseLoss(name, sources, pipeline.sources(name))),
  );
  throwAll(losses);
  const subscribed = [...store.watchers].flatMap((watcher) => watcher.names());
  return prepareSwap(store, pipeline, [...loadedNames(store), ...subscribed], has);
}

export function loadedNames({ slots }: Store): string[] {
  return [...slots.values()].filter(({ sources, section }) => sources && section).map(({ name }) => name);
}

/** Builds the sections of these names. Nothing changes until the returned function is called. */
export function prepareSwap(
  store: Store,
  pipeline: Pipeline,
  names: readonly string[],
  has: (name: string) => boolean,
): () => Change[] {
  const before: Mapping = {};
  const results = [...new Set(names)].sort().map((name) => {
    const slot = store.slot(name);
    // An override that nobody has read yet is no change of this swap.
    if (slot.sources && slot.section) attempt(() => store.sharedSection(name));
    if (slot.section) setKey(before, name, slot.section.value);
    return has(name) ? attempt(() => refresh(pipeline.draft(name), slot.section)) : undefined;
  });
  const sections = throwAll(results).filter((section): section is Section => section !== undefined);

  return () => {
    store.keep(pipeline, sections);
    store.invalidate([...pipeline.read.keys()]);
    for (const name of new Set([...names, ...pipeline.read.keys()])) {
      if (has(name)) continue;
      store.clear(name);
      store.slot(name).section = undefined;
    }
    for (const section of sections) store.publish(section);
    const after = Object.fromEntries(sections.map(({ name, value }) => [name, value]));
    const changes = diff(before, after);
    if (changes.length > 0) for (const watcher of [...store.watchers]) watcher.notify({ before, after });
    return changes;
  };
}

/** A deploy or an editor can take a file away for a moment. That is never read as "use the defaults". */
function refuseLoss(name: string, old: Sources, next: Sources): void {
  const loss = (message: string, file: string): ConfigError =>
    problem('READ', message, printPath([name]), { kind: 'file', file });
  const gone = old.directories.find((directory) => !new Directory(directory).exists());
  if (gone !== undefined) throw loss('the directory has vanished', gone);

  const isBase = ({ file, trees }: FileLayer): boolean =>
    file.profile === undefined && !file.isLocal && trees.length > 0;
  const base = old.files.find(isBase)?.file;
  if (base && !next.files.some((layer) => isBase(layer) && layer.file.directory === base.directory)) {
    throw loss('the base file has vanished or is empty; if that is meant, clear() the section', base.path);
  }
}
