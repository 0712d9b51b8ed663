import { abandonIfPromise, isThenable, type OpenScopes, type Overrides, problem, type Scope } from '#core';
import { type CallStorage, createCallStorage } from '../../platform/host/async-storage.js';

interface NestedScope extends Scope {
  readonly parent: NestedScope | undefined;
  isOpen: boolean;
}

/**
 * The running `withOverrides` calls of one config. While there are none, reads and promises have no overhead from them.
 */
export class Scopes implements OpenScopes {
  private storage: CallStorage<NestedScope> | undefined;
  private count = 0;

  constructor(private readonly onFirstOpen: () => void) {}

  get isAnyOpen(): boolean {
    return this.count > 0;
  }

  /** The scopes around the caller, outermost first. A timer or socket can outlive the scope that it started in. */
  current(): NestedScope[] {
    const chain: NestedScope[] = [];
    for (let scope = this.storage?.getStore(); scope; scope = scope.parent) if (scope.isOpen) chain.unshift(scope);
    return chain;
  }

  run<T>(overrides: Overrides, action: () => T): T {
    const storage = (this.storage ??= createCallStorage());
    const scope: NestedScope = { overrides, parent: this.current().at(-1), built: new Map(), isOpen: true };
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
