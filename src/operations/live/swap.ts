import {
  attempt,
  entriesOfUnit,
  type FileLayer,
  keysIn,
  mergeLayers,
  type Pipeline,
  type Store,
  throwAll,
  type UnitName,
  WHOLE_CONFIG,
} from '#core';
import { fetchedNames } from '#features/sources';
import { type Change, diff } from '../../common/diff.js';
import { answersIn } from '../../features/sources/options.js';

export function loadedUnits({ slots }: Store): UnitName[] {
  return [...slots].flatMap(([name, { state }]) => (state === 'unread' ? [] : [name]));
}

/** Builds some units from a candidate. Nothing changes until the returned function is called. */
export function prepareSwap(
  store: Store,
  pipeline: Pipeline,
  wanted: readonly UnitName[],
  effects: readonly (() => void)[] = [],
): () => Change[] {
  const before: [string, unknown][] = [];
  const current = store.pipeline();
  const added = store.slots.size + store.watchers.size > 0 ? addedSections(current, pipeline) : [];
  const names = [...new Set([...wanted, ...added.map((name) => store.unitOf(name))])].sort();
  const results = names.map((name) => {
    const slot = store.slots.get(name);
    // Apply pending overrides first, so that they are not reported as changes of this swap.
    if (slot?.state === 'stale') attempt(() => store.sharedUnit(name, current));
    if (slot?.unit) for (const entry of entriesOfUnit(slot.unit)) before.push(entry);
    return name === WHOLE_CONFIG || pipeline.has(name) ? attempt(() => store.build(name, pipeline)) : undefined;
  });
  const units = throwAll(results);

  return () => {
    store.swap(pipeline, new Map(names.map((name, index) => [name, units[index]])));
    for (const effect of effects) effect();
    const after = units.flatMap((unit) => (unit ? entriesOfUnit(unit) : []));
    const swap = { before: Object.fromEntries(before), after: Object.fromEntries(after) };
    const changes = diff(swap.before, swap.after);
    if (changes.length > 0) for (const watcher of [...store.watchers]) watcher.notify(swap);
    return changes;
  };
}

/**
 * A new top-level key in a whole file or a source is reported as a change, like a new nested key, although nobody can
 * have read it yet.
 */
function addedSections(current: Pipeline, next: Pipeline): string[] {
  const { inventory: old, settings } = current;
  if (settings.validator?.isForWholeConfig || !current.isReady) return [];
  const inWholeFiles = (layers: readonly FileLayer[]): string[] =>
    keysIn(layers).filter((name) => mergeLayers(name, layers)?.directive !== 'reset');
  // If the whole files were never read, there is no old state to compare with.
  const parsed = old.whole.layers;
  const known = new Set([...old.layers.keys(), ...inWholeFiles(parsed ?? []), ...fetchedNames(answersIn(current))]);
  const names = [...inWholeFiles(parsed ? next.files.wholeLayers() : []), ...fetchedNames(answersIn(next))];
  return names.filter((name) => !known.has(name) && next.catalog.filesOf(name).length === 0);
}
