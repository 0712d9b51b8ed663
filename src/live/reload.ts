// A reload is the ordinary load, run again on the side. Only if all of it succeeds is it swapped in, in one synchronous
// step. The file monitor and the followers of sources only decide when to start one.

import type { AnyConfig } from '../config/typed.js';
import { attempt, throwAll } from '../error.js';
import { fetchedNames, isFetched } from '../sources/source.js';
import type { Pipeline } from '../store/pipeline.js';
import { storeOf } from '../store/store-of.js';
import type { Store } from '../store/store.js';
import type { Change } from '../tree/diff.js';
import { refuseLoss, refuseLostFiles } from './lost-files.js';
import { loadedNames, prepareSwap } from './swap.js';

/** Rereads the loaded sections and swaps in all of them, or throws and changes nothing. Returns what changed. */
export function reload(config: AnyConfig): Change[] {
  return prepareReload(storeOf(config))();
}

/** Reads and validates, and returns the function that makes the swap. */
export function prepareReload(store: Store, answers = store.fetched(), files = store.freshFiles()): () => Change[] {
  const { catalog, slots } = store;
  catalog.requireLocation();
  // A whole file that has been read counts as loaded, whichever of its sections were.
  if (store.files.hasParsed) refuseLostFiles(store.files.wholeLayers(), files.wholeLayers(), '');
  const has = (name: string): boolean => store.isDeclared(name) || files.has(name) || isFetched(answers, name);
  const names = (): string[] => store.names(files, answers).filter(has);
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
  const failures = fetchedNames(changed)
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
