import { attempt, throwAll } from '../error.js';
import type { FileSet } from '../files/file-set.js';
import { type LoadedSection, refresh } from '../section/section.js';
import type { Pipeline } from '../store/pipeline.js';
import type { Store } from '../store/store.js';
import { type Change, diff } from '../tree/diff.js';
import { type Mapping, setKey } from '../tree/plain.js';

export function loadedNames({ slots }: Store): string[] {
  return [...slots.values()].filter(({ inputs, section }) => inputs && section).map(({ name }) => name);
}

/** Builds the sections of these names. Nothing changes until the returned function is called, which also installs `files`. */
export function prepareSwap(
  store: Store,
  pipeline: Pipeline,
  names: readonly string[],
  files: FileSet = pipeline.input.files,
): () => Change[] {
  const { has } = pipeline.input;
  const before: Mapping = {};
  const results = [...new Set(names)].sort().map((name) => {
    const slot = store.slot(name);
    // An override that nobody has read yet is no change of this swap.
    if (slot.inputs && slot.section) attempt(() => store.sharedSection(name));
    if (slot.section) setKey(before, name, slot.section.value);
    return has(name) ? attempt(() => refresh(pipeline.draft(name), slot.section)) : undefined;
  });
  const sections = throwAll(results).filter((section): section is LoadedSection => section !== undefined);

  return () => {
    store.keep(pipeline, sections);
    store.answers = pipeline.input.answers();
    store.invalidate([...pipeline.read.keys()]);
    for (const name of new Set([...names, ...pipeline.read.keys()])) {
      if (has(name)) continue;
      store.clear(name);
      store.slot(name).section = undefined;
    }
    store.files = files;
    for (const section of sections) store.publish(section);
    const after = Object.fromEntries(sections.map(({ name, value }) => [name, value]));
    const changes = diff(before, after);
    if (changes.length > 0) for (const watcher of [...store.watchers]) watcher.notify({ before, after });
    return changes;
  };
}
