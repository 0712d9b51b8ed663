import { Store } from './store.js';

/**
 * The target for a Proxy. A Proxy must agree with its target about frozen properties, so the data cannot be the
 * target. `util.inspect` goes past the traps to the target, and prints what `show` returns.
 */
export function standIn(show: () => unknown, target: object = {}): object {
  return Object.defineProperty(target, Symbol.for('nodejs.util.inspect.custom'), { value: show, configurable: true });
}

/**
 * A target for a Proxy that has no `get` trap, because a trap would double the cost of a read. It holds each answer
 * that `find` passes to `keep`, until the store changes. Any other key falls through to its prototype, and to `find`.
 */
export function rememberingStandIn(
  store: Store,
  show: () => unknown,
  find: (key: string | symbol, keep: (answer: unknown) => unknown) => unknown,
): object {
  // With no prototype at birth it is a hash table, which suits keys that come and go.
  const target = standIn(show, Object.create(null) as object);
  const kept: (string | symbol)[] = [];
  const forget = (): void => kept.splice(0).forEach((key) => Reflect.deleteProperty(target, key));
  const get = (_: object, key: string | symbol): unknown =>
    find(key, (value) => {
      if (!store.untilChange(forget)) return value;
      kept.push(key);
      Object.defineProperty(target, key, { value, configurable: true, writable: true });
      return value;
    });
  return Object.setPrototypeOf(target, new Proxy({}, { get })) as object;
}
