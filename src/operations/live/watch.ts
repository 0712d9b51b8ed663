import {
  aFunction,
  extensionOf,
  fields,
  isDelay,
  type Keys,
  must,
  NO_DISK,
  type Path,
  problem,
  type Store,
  type Untyped,
  wholeFilesOf,
} from '#core';
import { sourcesOf } from '#features/sources';
import type { Stamps, Targets } from '../../platform/disk/stamps.js';
import { join } from '../../platform/host/path.js';
import { hasDisk, isWorker } from '../../platform/host/process.js';
import type { Frozen } from '../../types/config.js';
import type { CheckedKeys, CheckedPath, KeysOf, ValueAt } from '../../types/paths.js';
import { fetchAll } from './fetch-sources.js';
import { FileMonitor, POLL_MS } from './file-monitor.js';
import { Listeners, type WatchOptions } from './listeners.js';
import { prepareReload } from './reload.js';
import { SourceWatcher } from './source-watcher.js';

/** Gets the value at a path after and before a change. */
export type Listener<T> = (after: T, before: T) => unknown;

/** What `watch` resolves to. */
export interface Watcher<Out = Record<string, Untyped>> {
  /** Calls the listener whenever a reload changes the value at the path. Returns a function that unsubscribes. */
  subscribe<P extends string>(
    path: CheckedPath<Out, P>,
    listener: NoInfer<Listener<Frozen<ValueAt<Out, KeysOf<P>>>>>,
  ): () => void;
  subscribe<const K extends Keys>(
    keys: CheckedKeys<Out, K>,
    listener: NoInfer<Listener<Frozen<ValueAt<Out, K>>>>,
  ): () => void;
  close(): Promise<void>;
}

const checkWatchOptions = fields({
  onChange: aFunction,
  onError: aFunction,
  poll: must('a boolean or a number of milliseconds', (value) => typeof value === 'boolean' || isDelay(value)),
});

export async function watchStore<Out>(store: Store, options: WatchOptions): Promise<Watcher<Out>> {
  checkWatchOptions(options, 'options');
  if (!hasDisk())
    throw problem('USAGE', `watch needs files to follow, and ${NO_DISK}; call fetchSources to follow a source`);
  if (isWorker())
    throw problem(
      'USAGE',
      'watch cannot work in a Worker, whose timers end with each request; call fetchSources to follow a source',
    );
  if (!store.pipeline().isReady) await fetchAll(store);
  const listeners = new Listeners(store, options);
  let failure: { stamps: Stamps; message: string } | undefined;

  const monitor = new FileMonitor({
    targets: () => targetsOf(store),
    poll: options.poll === true ? POLL_MS : options.poll || undefined,
    onError: (error) => listeners.report(error),
    onSettled(stamps, isUnchanged) {
      try {
        const swap = prepareReload(store);
        if (isUnchanged()) swap();
        failure = undefined;
      } catch (error) {
        // One edit can give several events.
        const isRepeat = stamps.equals(failure?.stamps) && String(error) === failure?.message;
        if (isRepeat || !isUnchanged()) return;
        failure = { stamps, message: String(error) };
        listeners.report(error);
      }
    },
  });
  store.watchers.add(listeners);
  await monitor.start();
  const closing = new AbortController();
  sourcesOf(store.settings).forEach((_, index) =>
    new SourceWatcher(store, index, (error) => listeners.report(error), closing.signal).start(),
  );

  return {
    subscribe: (path: Path, listener: Listener<never>) => listeners.subscribe(path, listener as Listener<unknown>),
    close() {
      listeners.close();
      closing.abort();
      return monitor.close();
    },
  };
}

function targetsOf({ settings, inventory: { listings, opened } }: Store): Targets {
  const { locations, extensions, nested, layout, features, fs } = settings;
  const ofFeatures = features.flatMap((feature) => feature.watchedPaths?.(settings) ?? []);
  const isVisible = (name: string): boolean => !name.startsWith('.');
  // Any other name may be a subdirectory, or a file of node-config's.
  const wants = (name: string): boolean => isVisible(name) && (nested || !!layout || !!extensionOf(name, extensions));
  const [files, directories] = [true, false].map((kind) =>
    locations.filter(({ isFile }) => isFile === kind).map(({ path }) => path),
  );
  return {
    directories: [
      ...[...new Set([...(directories ?? []), ...listings.directories])]
        .filter((path) => !fs.isEmbedded(join(path, '-')))
        .map((path) => ({ path, wants })),
      ...ofFeatures.flatMap((each) => each.directories).map((path) => ({ path, wants: isVisible })),
    ],
    files: [
      ...wholeFilesOf(files ?? [], settings).map(({ path }) => path),
      ...ofFeatures.flatMap((each) => each.files),
      ...opened,
    ],
  };
}
