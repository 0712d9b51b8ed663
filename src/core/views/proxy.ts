import { atCaller } from '../errors.js';
import type { Store } from '../store/store.js';

/** The console of Next's edge runtime ignores Node's hook. It looks for this one, and does so through the traps. */
export const EDGE_INSPECT = Symbol.for('edge-runtime.inspect.custom');

/**
 * The target for a Proxy. A Proxy must agree with its target about frozen properties, so the data cannot be the target.
 * `util.inspect` bypasses the traps and reads the target, so the target makes it print what `show` returns.
 */
export function createProxyTarget(show: () => unknown, target: object = {}): object {
  const hook = { value: show, configurable: true };
  return Object.defineProperties(target, { [Symbol.for('nodejs.util.inspect.custom')]: hook, [EDGE_INSPECT]: hook });
}

export interface View {
  /** What `console.log` prints. */
  readonly show: () => unknown;
  /** Returns the value of a key. A value that it passes to `keep` is cached until the store changes. */
  readonly find: (key: string | symbol, keep: (answer: unknown) => unknown) => unknown;
  readonly traps: Omit<ProxyHandler<object>, 'get'>;
}

/**
 * A Proxy with no `get` trap, which would double the cost of a read. Its target holds the cached values, and any other
 * key falls through to the target's prototype.
 */
export function createView(store: Store, { show, find, traps }: View): object {
  // An object that is created without a prototype is stored as a hash table, which suits keys that are often added and
  // deleted.
  const target = createProxyTarget(show, Object.create(null) as object);
  const kept: (string | symbol)[] = [];
  const forget = (): void => kept.splice(0).forEach((key) => Reflect.deleteProperty(target, key));
  const get = (_: object, key: string | symbol): unknown =>
    atCaller(() =>
      find(key, (value) => {
        if (!store.cacheUntilChange(forget)) return value;
        kept.push(key);
        Object.defineProperty(target, key, { value, configurable: true, writable: true });
        return value;
      }),
    );
  Object.setPrototypeOf(target, new Proxy({}, { get }));
  const has: ProxyHandler<object>['has'] = (_, key) => key === EDGE_INSPECT || (traps.has?.(target, key) ?? false);
  // The engine looks up the `get` trap on every read. That is fastest if `get: undefined` is the handler's only own
  // key.
  return new Proxy(target, Object.create({ ...traps, has }, { get: { value: undefined } }) as ProxyHandler<object>);
}
