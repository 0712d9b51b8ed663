import type * as AsyncHooks from 'node:async_hooks';
import { builtIn, unlessItThrows } from './built-in.js';

/** The part of `AsyncLocalStorage` that yamlfold uses. */
export interface CallStorage<T> {
  readonly followsAwait: boolean;
  getStore(): T | undefined;
  run<Result>(store: T, action: () => Result): Result;
  disable(): void;
}

/** On a host with no `AsyncLocalStorage`, a store lasts only until the action returns. */
export function createCallStorage<T>(): CallStorage<T> {
  const { AsyncLocalStorage } = builtIn<typeof AsyncHooks>('async_hooks') ?? (globalThis as Partial<typeof AsyncHooks>);
  const storage = AsyncLocalStorage && new AsyncLocalStorage<T>();
  let current: T | undefined;
  return {
    followsAwait: storage !== undefined,
    getStore: () => (storage ? storage.getStore() : current),
    run(store, action) {
      if (storage) return storage.run(store, action);
      const outer = current;
      current = store;
      try {
        return action();
      } finally {
        current = outer;
      }
    },
    // `disable` throws in workerd, the runtime of Cloudflare Workers.
    disable: () => unlessItThrows(() => storage?.disable()),
  };
}
