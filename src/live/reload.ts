import { join } from 'node:path';
import type { AnyConfig } from '../config/typed.js';
import { Directory } from '../disk/scan.js';
import { attempt, problem, throwAll } from '../error.js';
import { type ConfigFile, type FileLayer, isBase, isWhole } from '../layers/config-file.js';
import type { FileSet } from '../layers/file-set.js';
import { isFetched } from '../layers/remote-source.js';
import type { Inputs } from '../section/inputs.js';
import { refresh, type Section } from '../section/section.js';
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
export function prepareReload(store: Store, answers = store.fetched()): () => Change[] {
  const { catalog, slots } = store;
  catalog.requireLocation();
  const files = store.freshFiles();
  // A whole file that has been read counts as loaded, whichever of its sections were.
  if (store.files.hasParsed) refuseLostFiles(store.files.wholeLayers(), files.wholeLayers(), '');
  const has = (name: string): boolean => store.isDeclared(name) || files.has(name) || isFetched(answers, name);
  const fetchedNames = answers.flatMap((answer) => [...(answer?.sections.keys() ?? [])]);
  const declared = [
    ...store.settings.schemas.keys(),
    ...[...store.overrides].flatMap(({ values }) => Object.keys(values)),
  ];
  const names = (): string[] => [...new Set([...declared, ...files.names(), ...fetchedNames])];
  const pipeline = store.pipeline({ has, files, names, answers: () => answers, remembered: () => undefined });

  const losses = [...slots.values()].map(
    ({ name, inputs }) => inputs && attempt(() => refuseLoss(name, inputs, pipeline)),
  );
  throwAll(losses);
  if (answers !== store.answers) refuseInvalidAnswers(store, pipeline);
  const subscribed = [...store.watchers].flatMap((watcher) => watcher.names());
  return prepareSwap(store, pipeline, [...loadedNames(store), ...subscribed]);
}

/** A source's mistake in a section that nobody has read yet would otherwise wait there for its first read. */
function refuseInvalidAnswers(store: Store, next: Pipeline): void {
  const changed = next.input
    .answers()
    .flatMap((answer, index) => (answer === store.answers?.[index] ? [] : [answer, store.answers?.[index]]));
  const loaded = loadedNames(store);
  const names = [...new Set(changed.flatMap((answer) => [...(answer?.sections.keys() ?? [])]))];
  const failures = names
    .filter((name) => !loaded.includes(name) && next.input.has(name))
    .map((name) => {
      const failure = attempt(() => void next.section(name, undefined));
      if (!failure || failure.issues.some(({ origin }) => origin?.kind === 'source')) return failure;
      const wasValid =
        store.answers && store.has(name) && !attempt(() => void store.pipeline().section(name, undefined));
      return wasValid && failure;
    });
  throwAll(failures);
}

export function loadedNames({ slots }: Store): string[] {
  return [...slots.values()].filter(({ inputs, section }) => inputs && section).map(({ name }) => name);
}

/** Builds the sections of these names. Nothing changes until the returned function is called. */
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
  const sections = throwAll(results).filter((section): section is Section => section !== undefined);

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

/** A deploy or an editor can take a file away for a moment. That is never read as "use the defaults". */
function refuseLoss(name: string, old: Inputs, pipeline: Pipeline): void {
  const path = printPath([name]);
  const gone = old.directories.find((directory) => !new Directory(directory).exists());
  if (gone !== undefined) throw problem('READ', 'the directory has vanished', path, { kind: 'file', file: gone });
  // A section may leave a whole file, as any key may.
  refuseLostFiles(old.files, [...pipeline.inputs(name).files, ...pipeline.input.files.wholeLayers()], path);
}

/** Of the base files that give one path, the lowest must stay, and so must the lowest encrypted one. */
function refuseLostFiles(old: readonly FileLayer[], next: readonly FileLayer[], path: string): void {
  const bases = (layers: readonly FileLayer[]): ConfigFile[] =>
    layers.filter(({ file, trees }) => isBase(file) && trees.length > 0).map(({ file }) => file);
  const placeOf = (file: ConfigFile): string =>
    isWhole(file) ? file.path : join(file.location, ...file.at, String(file.isEncrypted));
  const kept = new Set(bases(next).map(placeOf));
  const lowest = new Map(
    bases(old)
      .toReversed()
      .map((file) => [[...file.at, Boolean(file.isEncrypted)].join('/'), file]),
  );
  const lost = [...lowest.values()].find((file) => !kept.has(placeOf(file)));
  if (!lost) return;
  const message = 'the base file has vanished or is empty; if that is meant, clear() the section';
  throw problem('READ', message, isWhole(lost) ? '' : path, { kind: 'file', file: lost.path });
}
