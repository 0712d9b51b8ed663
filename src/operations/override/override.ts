import { aFunction, type Mapping, type Overrides, type Store } from '#core';
import { copyOverride } from './copy-override.js';
import { Scopes } from './scopes.js';

/** Returns the function that undoes it. */
export function addOverride(store: Store, values: unknown): (() => void) & Disposable {
  const layer: Overrides = { name: 'override', values: copyOverride(values, [], store) as Mapping };
  store.addOverride(layer);
  const undo = (): void => store.removeOverride(layer);
  return Object.assign(undo, { [Symbol.dispose]: undo });
}

export function runWithOverrides<Result>(store: Store, values: unknown, action: () => Result): Result {
  aFunction(action, 'the third argument');
  const scopes = (store.scopes ??= new Scopes(() => store.forgetReads())) as Scopes;
  return scopes.run({ name: 'withOverrides', values: copyOverride(values, [], store) as Mapping }, action);
}
