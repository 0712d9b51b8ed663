import {
  aFunction,
  asWarning,
  ConfigError,
  type Keys,
  parsePath,
  type Path,
  problem,
  type Store,
  type Swap,
  valueAt,
  WHOLE_CONFIG,
} from '#core';
import { type Change, diff, differingKeys } from '../../common/diff.js';
import { emitWarning } from '../../platform/host/process.js';

/** The options of `watch`. */
export interface WatchOptions {
  /** Called with the list of changes that `reload` returns, unless it is empty. */
  onChange?: (changes: Change[]) => unknown;
  /** Gets the `ConfigError` of a failed reload or of the watcher, or what a listener threw. Default: a warning. */
  onError?: (error: Error) => unknown;
  /**
   * Polls the files instead of using file system events: every 100 ms for `true`, or at this interval in milliseconds.
   */
  poll?: boolean | number;
}

interface Subscription {
  readonly keys: Keys;
  readonly listener: (after: unknown, before: unknown) => unknown;
}

/** The callbacks of one watcher. None of them can break a reload, or keep another from running. */
export class Listeners {
  private readonly subscriptions = new Set<Subscription>();

  constructor(
    private readonly store: Store,
    private readonly options: WatchOptions,
  ) {}

  subscribe(path: Path, listener: Subscription['listener']): () => void {
    const subscription = { keys: parsePath(path), listener };
    aFunction(listener, 'the listener');
    if (subscription.keys.length === 0 || path === '')
      throw problem('USAGE', 'subscribe needs a path; to get every change, use onChange');
    const name = String(subscription.keys[0]);
    const unit = this.store.unitOf(name);
    if (unit === WHOLE_CONFIG || this.store.pipeline().has(name)) this.store.sharedUnit(unit);
    this.subscriptions.add(subscription);
    return () => void this.subscriptions.delete(subscription);
  }

  names(): string[] {
    return [...this.subscriptions].map(({ keys }) => String(keys[0]));
  }

  notify({ before, after }: Swap): void {
    this.call(() => this.options.onChange?.(diff(before, after)));
    for (const subscription of [...this.subscriptions]) {
      const [old, next] = [before, after].map((values) => valueAt(values, subscription.keys));
      const isDue = this.subscriptions.has(subscription) && differingKeys(old, next).length > 0;
      if (isDue) this.call(() => subscription.listener(next, old));
    }
  }

  report(error: unknown): void {
    const { onError } = this.options;
    if (!onError) return this.warn(error);
    this.call(
      () => onError(error as Error),
      (inner) => this.warn(inner),
    );
  }

  close(): void {
    this.store.watchers.delete(this);
  }

  private call(callback: () => unknown, onFailure = (error: unknown): void => this.report(error)): void {
    if (!this.store.watchers.has(this)) return;
    try {
      Promise.resolve(callback()).catch(onFailure);
    } catch (error) {
      onFailure(error);
    }
  }

  // What a listener threw may quote a value, so only the program's own onError sees it.
  private warn(error: unknown): void {
    const cause =
      error instanceof ConfigError
        ? error
        : problem('USAGE', 'a callback of watch() failed; onError gets what it threw');
    const notice = asWarning(new ConfigError(cause.code, cause.issues, cause.message));
    this.call(
      () => this.store.settings.onWarning(notice),
      () => emitWarning(notice),
    );
  }
}
