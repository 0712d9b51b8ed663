import { problem } from '../../core/errors.js';
import type { Overrides } from '../../core/store/overrides.js';
import type { LoadedUnit, UnitName } from '../../core/store/unit.js';
import { abandonIfPromise, isThenable } from '../../core/tree/plain.js';
import { type CallStorage, createCallStorage } from '../../platform/host/async-storage.js';

/** One call of `withOverrides`. */
export interface Scope {
  readonly overrides: Overrides;
  readonly parent: Scope | undefined;
  /** The units as this scope sees them, and the store's version when each was built. */
  readonly built: Map<UnitName, { readonly unit: LoadedUnit; readonly version: string }>;
  isOpen: boolean;
}

/** The open scopes of one config. While there are none, no read and no promise pays for them. */
export class Scopes {
  private storage: CallStorage<Scope> | undefined;
  private count = 0;

  constructor(private readonly onFirstOpen: () => void) {}

  get isAnyOpen(): boolean {
    return this.count > 0;
  }

  /** The scopes around the caller, outermost first. A timer or socket can outlive the scope that it started in. */
  current(): Scope[] {
    const chain: Scope[] = [];
    for (let scope = this.storage?.getStore(); scope; scope = scope.parent) if (scope.isOpen) chain.unshift(scope);
    return chain;
  }

  run<T>(overrides: Overrides, action: () => T): T {
    const storage = (this.storage ??= createCallStorage());
    const scope: Scope = { overrides, parent: this.current().at(-1), built: new Map(), isOpen: true };
    if (this.count++ === 0) this.onFirstOpen();
    const close = (): void => {
      scope.isOpen = false;
      scope.built.clear();
      if (--this.count === 0) storage.disable();
    };
    return storage.run(scope, () => {
      let isPending = false;
      try {
        const result = action();
        if (!storage.followsAwait && abandonIfPromise(result))
          throw problem(
            'USAGE',
            'this host has no AsyncLocalStorage, so the function of withOverrides may not be async',
          );
        isPending = isThenable(result);
        // Inside the scope, because a query builder starts its work only when `then` is called.
        return isPending ? (Promise.resolve(result).finally(close) as T) : result;
      } finally {
        if (!isPending) close();
      }
    });
  }
}
