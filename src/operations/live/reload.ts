// A reload runs the ordinary load again, without touching the current values. Only if all of it succeeds is the result
// swapped in, in one synchronous step. `FileMonitor` and `SourceWatcher` only decide when to start a reload.

import { attempt, type Pipeline, type Store, throwAll, WHOLE_CONFIG } from '#core';
import { type Answers, fetchedNames, lastAnswers } from '#features/sources';
import type { Change } from '../../common/diff.js';
import { answersIn } from '../../features/sources/options.js';
import { throwIfFilesLost } from './lost-files.js';
import { loadedUnits, prepareSwap } from './swap.js';

/** The options of a reload. By default it rereads all files and keeps the last answers of the sources. */
export interface ReloadOptions {
  readonly answers?: Answers;
  /** Whether a file that has been parsed is not read again. */
  readonly keepsFiles?: boolean;
}

/** Reads and validates, and returns the function that makes the swap. */
export function prepareReload(store: Store, { answers, keepsFiles }: ReloadOptions = {}): () => Change[] {
  const { inventory } = store;
  const pipeline = store.pipeline(inventory.candidate(answers), keepsFiles ? inventory.parsedFiles() : undefined);
  pipeline.requireReady();
  pipeline.catalog.requireLocation();
  throwIfFilesLost(inventory, pipeline);
  if (answers) refuseInvalidAnswers(store, pipeline);
  const subscribed = [...store.watchers].flatMap((watcher) => watcher.names()).map((name) => store.unitOf(name));
  const effects = store.settings.features.flatMap((feature) => feature.prepareEffect?.(pipeline) ?? []);
  return prepareSwap(store, pipeline, [...loadedUnits(store), ...subscribed], effects);
}

/**
 * Validates new source data for sections that nobody has read yet. Otherwise a mistake there would only show at the
 * first read.
 */
function refuseInvalidAnswers(store: Store, next: Pipeline): void {
  const [answers, sources] = [lastAnswers(store.inventory), answersIn(next)];
  const changed = sources.flatMap((source, index) =>
    source?.requestNumber === answers?.[index]?.requestNumber ? [] : [source, answers?.[index]],
  );
  const loaded = new Set(loadedUnits(store));
  // An environment variable from a source can set a key in any section.
  const names = changed.some((source) => source?.environment.size)
    ? next.names
    : fetchedNames(changed).filter((name) => next.has(name));
  const current = store.pipeline();
  const failures = [...new Set(names.map((name) => store.unitOf(name)))]
    .filter((name) => !loaded.has(name))
    .map((name) => {
      const failure = attempt(() => void store.build(name, next));
      if (!failure || failure.issues.some(({ origin }) => origin?.kind === 'source')) return failure;
      const wasValid =
        answers && (name === WHOLE_CONFIG || current.has(name)) && !attempt(() => void store.build(name, current));
      return wasValid && failure;
    });
  throwAll(failures);
}
