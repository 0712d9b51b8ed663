/**
 * The target for a Proxy. A Proxy must agree with its target about frozen properties, so the data cannot be the
 * target. `util.inspect` goes past the traps to the target, and prints what `show` returns.
 */
export function standIn(show: () => unknown, target: object = {}): object {
  return Object.defineProperty(target, Symbol.for('nodejs.util.inspect.custom'), { value: show, configurable: true });
}
