import { aFunction } from '../../core/checks.js';
import type { Overrides } from '../../core/store/overrides.js';
import { storeOf } from '../../core/store/store-of.js';
import type { Mapping } from '../../core/tree/plain.js';
import type { AnyConfig, DeepPartial } from '../../types/config.js';
import { copyOverride } from './copy-override.js';
import { Scopes } from './scopes.js';

/** Lays `values` over the config until the returned function is called. Overrides can be undone in any order. */
export function override<In>(
  config: AnyConfig<unknown, In>,
  values: NoInfer<DeepPartial<In>>,
): (() => void) & Disposable {
  const store = storeOf(config);
  const layer: Overrides = { name: 'override', values: copyOverride(values, [], store) as Mapping };
  store.overrides.add(layer);
  store.invalidate(Object.keys(layer.values));
  const undo = (): void => {
    if (store.overrides.delete(layer)) store.invalidate(Object.keys(layer.values));
  };
  return Object.assign(undo, { [Symbol.dispose]: undo });
}

/** Lays `values` over the config for `action` and for what it awaits, and for no other code. */
export function withOverrides<In, Result>(
  config: AnyConfig<unknown, In>,
  values: NoInfer<DeepPartial<In>>,
  action: () => Result,
): Result {
  const store = storeOf(config);
  aFunction(action, 'the third argument');
  store.scopes ??= new Scopes(() => store.forgetReads());
  return store.scopes.run({ name: 'withOverrides', values: copyOverride(values, [], store) as Mapping }, action);
}
