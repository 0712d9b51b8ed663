import { attempt, ConfigError, type Issue, throwAll } from '../error.js';
import { type FileLayer, isWhole } from '../files/config-file.js';
import { keysIn } from '../files/file-set.js';
import { mergeLayers } from '../files/merge-layers.js';
import { refuseLosses } from '../live/lost-files.js';
import { loadedUnits, prepareSwap } from '../live/swap.js';
import { templatesIn } from '../section/template.js';
import { refsOf, WHOLE_CONFIG } from '../section/unit.js';
import type { Pipeline } from '../store/pipeline.js';
import type { Store } from '../store/store.js';
import type { Change } from '../tree/diff.js';
import { childrenOf } from '../tree/node.js';
import { parsePath, startsWith } from '../tree/path.js';
import type { Key, Keys } from '../tree/plain.js';

/** A change to one file of a section. */
export interface Write {
  readonly name: string;
  readonly layer: FileLayer;
  readonly text: string;
  /** The paths that were set, from the top of the config. */
  readonly edited: readonly Keys[];
}

/** Runs the ordinary pipeline with the new file in place of the old. Returns the function that makes the swap. */
export function prepareWrite(store: Store, write: Write): () => Change[] {
  const { name, layer, text } = write;
  const { inventory, slots, settings } = store;
  const { path } = layer.file;
  const inFile = new Set([name, ...(isWhole(layer.file) ? keysIn([layer]) : [])]);
  const usesFile = (other: string): boolean =>
    inFile.has(other) ||
    (inventory.layers.get(other)?.files.some(({ file, included }) => file.path === path || included?.has(path)) ??
      false);
  const keeps = (other: string): boolean => !settings.schemas.whole && !usesFile(other);
  const candidate = inventory.candidate({ planned: { path, text, keeps } });

  return candidate.files.catalog.hold(() => {
    const pipeline = store.pipeline(candidate);
    refuseLosses(inventory, pipeline, path);
    const affected = loadedUnits(store).filter(
      (other) => other === WHOLE_CONFIG || usesFile(other) || refsOf(slots.get(other)?.unit).some(usesFile),
    );
    const swap = prepareSwap(store, pipeline, [store.unitOf(name), ...affected]);
    if (isWhole(layer.file) && settings.interpolate && !settings.schemas.whole)
      refuseBrokenNeighbours(store, write, pipeline);
    refuseHiddenMistakes(store, write, pipeline);
    return swap;
  });
}

/** The other sections of a whole file may refer to this one, whether or not they are loaded. */
function refuseBrokenNeighbours(store: Store, { name, layer }: Write, after: Pipeline): void {
  const before = store.pipeline(store.inventory.candidate());
  const others = layer.trees
    .flatMap((tree) => [...childrenOf(tree)])
    .filter(([key, node]) => key !== name && templatesIn(node, []).length > 0);
  const fails = (pipeline: Pipeline, other: Key): unknown => attempt(() => void pipeline.load(String(other)));
  throwAll(others.map(([other]) => !fails(before, other) && fails(after, other)));
}

/** A higher layer can hide a wrong value here, which would then break the next machine that lacks that layer. */
function refuseHiddenMistakes(store: Store, { name, layer, edited }: Write, after: Pipeline): void {
  const { path } = layer.file;
  const layers = after.layersOf(name);
  const lower = layers.files.slice(0, layers.files.findIndex(({ file }) => file.path === path) + 1);
  const bare = store.pipeline(after.inventory, []);
  bare.read.set(name, { ...layers, tree: mergeLayers(name, lower) });
  const failure = attempt(() => bare.load(store.unitOf(name)));
  const isEdited = (issue: Issue): boolean =>
    issue.origin?.file === path && edited.some((keys) => startsWith(parsePath(issue.path), keys));
  const hidden = failure instanceof ConfigError ? failure.issues.filter(isEdited) : [];
  if (hidden.length > 0) throw new ConfigError('INVALID', hidden);
}
