import {
  allUnits,
  deepestNode,
  entriesOfUnit,
  findOrThrow,
  type Keys,
  type LoadedUnit,
  type Store,
  type Unit,
  unitAt,
  valueAt,
  wholeTreesOf,
} from '#core';
import { outputsOf } from '../schema/options.js';
import { redact } from './redact.js';
import { Secrecy } from './secrecy.js';

/** A copy of the value at some keys, or of the whole config, that is safe to print. */
export function findRedacted(store: Store, keys: Keys): unknown {
  if (keys.length > 0) {
    findOrThrow(store, keys);
    return redactedAt(unitAt(store, keys), keys);
  }
  const units = allUnits(store).map((unit) => ({ ...unit, value: redactedAt(unit, unit.at) }));
  return Object.fromEntries(units.flatMap(entriesOfUnit));
}

export function redactedAt(unit: LoadedUnit, keys: Keys, secrecy = secrecyOf(unit)): unknown {
  const inner = keys.slice(unit.at.length);
  const { node, depth } = deepestNode(unit.tree, inner);
  const source = node?.kind === 'leaf' || depth === inner.length ? node : undefined;
  return redact(valueAt(unit.value, inner), keys, source, secrecy);
}

export function secrecyOf(unit: Unit): Secrecy {
  const wholeFiles = [...new Set(unit.sections.flatMap(({ layers }) => wholeTreesOf(layers)))];
  return new Secrecy(unit.pipeline.settings, unit.at, unit.tree, wholeFiles, outputsOf(unit));
}
