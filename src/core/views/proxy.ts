import { atCaller } from '../errors.js';
import type { Store } from '../store/store.js';

/**
 * The target for a Proxy. A Proxy must agree with its target about frozen properties, so the data cannot be the
 * target. `util.inspect` goes past the traps to the target, and prints what `show` returns.
 */
export function createProxyTarget(show: () => unknown, target: object = {}): object {
  return Object.defineProperty(target, Symbol.for('nodejs.util.inspect.custom'), { value: show, configurable: true });
}

export interface View {
  /** What `console.log` prints. */
  readonly show: () => unknown;
  /** Answers a read. An answer that it passes through `keep` is not asked for again until the store changes. */
  readonly find: (key: string | symbol, keep: (answer: unknown) => unknown) => unknown;
  readonly traps: Omit<ProxyHandler<object>, 'get'>;
}

/**
 * A Proxy with no `get` trap, which would double the cost of a read. Its target holds the answers that were kept, and
 * any other key falls through to the target's prototype.
 */
export function createView(store: Store, { show, find, traps }: View): object {
  // With no prototype at birth it is a hash table, which suits keys that come and go.
  const target = createProxyTarget(show, Object.create(null) as object);
  const kept: (string | symbol)[] = [];
  const forget = (): void => kept.splice(0).forEach((key) => Reflect.deleteProperty(target, key));
  const get = (_: object, key: string | symbol): unknown =>
    atCaller(() =>
      find(key, (value) => {
        if (!store.untilChange(forget)) return value;
        kept.push(key);
        Object.defineProperty(target, key, { value, configurable: true, writable: true });
        return value;
      }),
    );
  Object.setPrototypeOf(target, new Proxy({}, { get }));
  // The engine looks for the trap on every read, and finds soonest that there is none if this is the only own key.
  return new Proxy(target, Object.create(traps, { get: { value: undefined } }) as ProxyHandler<object>);
}
