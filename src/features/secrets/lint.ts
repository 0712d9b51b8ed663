import {
  attempt,
  childValue,
  entriesOf,
  type Feature,
  isInstance,
  isObject,
  type Issue,
  type Keys,
  notFound,
  printPath,
  quietly,
  reasonOf,
  type Store,
  toValue,
  WHOLE_CONFIG,
} from '#core';
import type { Shape } from '#features/schema';
import { schemaOfUnit } from '../schema/options.js';
import { secretRulesOf } from './secrecy.js';

/** The options `secrets` and `notSecret`. Redaction itself is always on, and loads when something is first printed. */
export const secretPathsFeature: Feature = {
  prepare: secretRulesOf,
  lint: (pipeline, _, store) => unusedSecretPaths(store, pipeline.names),
};

/** A typo in a path in `secrets` would leave the secret unredacted. */
function unusedSecretPaths(store: Store, names: readonly string[]): Issue[] {
  const units = [...new Set(names.map((name) => store.unitOf(name)))];
  const reach = (path: Keys): boolean =>
    units
      .filter((name) => name === WHOLE_CONFIG || path[0] === '*' || name === String(path[0]))
      .some((name) => {
        const unit = quietly(() => store.unit(name));
        if (!unit) return true;
        const inner = path.slice(unit.at.length);
        const values = [unit.value, unit.tree && toValue(unit.tree)];
        return values.some((value) => isInValue(value, inner)) || fitsSchema(schemaOfUnit(unit)?.marks, inner);
      });

  const rules = secretRulesOf(store.settings);
  return (['secrets', 'notSecret'] as const).flatMap((option) =>
    rules[option]
      .filter((path) => !reach(path))
      .map((path) => ({
        message: `the path ${printPath(path)} in ${option} matches nothing${hint(store, path)}`,
        path: '',
        origin: undefined,
      })),
  );
}

function isInValue(value: unknown, [key, ...rest]: Keys): boolean {
  if (key === undefined || isInstance(value)) return value !== undefined;
  if (key !== '*') return isInValue(childValue(value, key), rest);
  // An empty mapping or list may be filled on another machine.
  const children = entriesOf(value);
  return children.length === 0 ? isObject(value) : children.some(([, child]) => isInValue(child, rest));
}

function fitsSchema(shape: Shape | undefined, [key, ...rest]: Keys): boolean {
  if (!shape || key === undefined || !shape.types) return shape !== undefined;
  return (key === '*' ? [...shape.keys, 0] : [key]).some((each) => fitsSchema(shape.child(each), rest));
}

function hint(store: Store, path: Keys): string {
  if (path.includes('*')) return '';
  const [reason] = attempt(() => notFound(store, path)).issues.map(reasonOf);
  return reason?.kind === 'not found' ? reason.hint : '';
}
