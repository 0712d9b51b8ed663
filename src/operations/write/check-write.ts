import {
  attempt,
  ConfigError,
  type FileLayer,
  type Issue,
  isWhole,
  type Keys,
  keysIn,
  mergeLayers,
  type Node,
  parsePath,
  Pipeline,
  quietly,
  reasonOf,
  refsOf,
  startsWith,
  type Store,
  throwAll,
  type UnitName,
  validateAndFreeze,
  warning,
  WHOLE_CONFIG,
} from '#core';
import { loadedUnits, prepareSwap, throwIfFilesLost } from '#operations/live';
import { isSameTree } from '../../common/same.js';
import { allowsIncludes } from '../../features/includes/options.js';
import { interpolates } from '../../features/references/options.js';
import { withoutCache } from '../../formats/options.js';
import { withPlannedFile } from '../../platform/disk/files-in-memory.js';

/** A change to one file of a section. */
export interface Write {
  readonly name: string;
  readonly layer: FileLayer;
  readonly text: string;
  /** The paths that were set, from the top of the config. */
  readonly edited: readonly Keys[];
  /** A pass over the files as they are before the write. */
  readonly before: Pipeline;
  /** Gets a pass over the files as they will be, and throws to refuse the write. */
  readonly check: (after: Pipeline) => void;
}

const NOT_IN_USE = 'the edit is written, but the config keeps its values until a reload, because it would not be valid';

/**
 * Validates a write as the next start of the program will see it: with the ordinary pipeline, the new file and no
 * runtime values. Returns the function that swaps the new values in.
 */
export function prepareWrite(store: Store, write: Write): () => void {
  const { name, layer, text } = write;
  const { inventory, slots } = store;
  const { path } = layer.file;
  const settings = withoutCache({ ...store.settings, fs: withPlannedFile(store.settings.fs, path, text) });
  const inFile = new Set([name, ...(isWhole(layer.file) ? keysIn([layer]) : [])]);
  const usesFile = (other: string): boolean =>
    inFile.has(other) ||
    (inventory.layers.get(other)?.files.some(({ file, included }) => file.path === path || included?.has(path)) ??
      false);
  const candidate = inventory.candidate();
  for (const [other, layers] of inventory.layers)
    if (!settings.validator?.isForWholeConfig && !usesFile(other)) candidate.layers.set(other, layers);

  const next = new Pipeline(settings, candidate);
  throwIfFilesLost(inventory, next, path);
  // Any section may refer to this one or include its file, whether or not it is loaded.
  const isShared = interpolates(settings) || allowsIncludes(settings);
  const unitsToValidate = isShared
    ? next.units
    : next.has(name) || settings.validator?.isForWholeConfig
      ? [store.unitOf(name)]
      : [];
  write.check(next);
  refuseNewIssues(write, unitsToValidate, write.before, next);
  refuseHiddenMistakes(write, store.unitOf(name), next);

  const affected = loadedUnits(store).filter(
    (other) => other === WHOLE_CONFIG || usesFile(other) || refsOf(slots.get(other)?.unit).some(usesFile),
  );
  const live = store.stack.names.length === 0 ? next : new Pipeline(settings, candidate, store.stack);
  const swap = attempt(() => prepareSwap(store, live, [store.unitOf(name), ...affected]));
  if (!(swap instanceof ConfigError)) return swap;
  // The problem comes from a runtime value, or existed before the write. As in a reload, valid loaded values are kept.
  if (!affected.some((other) => slots.get(other)?.state === 'current')) return () => store.clear(name);
  return () =>
    swap.issues.forEach((issue) =>
      settings.onWarning(warning({ ...issue, message: `${NOT_IN_USE}: ${issue.message}` })),
    );
}

/** An issue that the config already had does not block a write, because the write may fix another issue. */
function refuseNewIssues(write: Write, units: readonly UnitName[], before: Pipeline, after: Pipeline): void {
  const failures = units.map((name) => {
    const failure = failureOf(after, name);
    if (!failure) return undefined;
    const existed = name === WHOLE_CONFIG || quietly(() => before.has(name));
    const old = new Set((existed ? failureOf(before, name)?.issues : [])?.map(identityOf));
    const issues = failure.issues.filter((issue) => !old.has(identityOf(issue)) || isEdited(issue, write));
    return (
      issues.length > 0 && (issues.length === failure.issues.length ? failure : new ConfigError(failure.code, issues))
    );
  });
  throwAll(failures);
}

/**
 * Identifies an issue without its advice. A write can change the advice, such as the list of files, while the problem
 * stays the same.
 */
function identityOf(issue: Issue): string {
  return JSON.stringify([issue.path, reasonOf(issue) ?? issue.message]);
}

/** A higher layer can hide a wrong value here, which would then break the next machine that lacks that layer. */
function refuseHiddenMistakes(write: Write, unit: UnitName, after: Pipeline): void {
  const { name, layer, edited } = write;
  const layers = after.layersOf(name);
  const uncover = (node: Node | undefined, fileNode: Node, keys: Keys): Node => {
    if (node?.kind !== 'map' || fileNode.kind !== 'map') return node?.origin.file === layer.file.path ? node : fileNode;
    const entries = new Map(node.entries);
    for (const [key, child] of fileNode.entries) {
      const inner = [...keys, key];
      if (edited.some((each) => startsWith(each, inner) || startsWith(inner, each)))
        entries.set(key, uncover(entries.get(key), child, inner));
    }
    return { ...node, entries };
  };
  const fileNode = mergeLayers(name, [layer]);
  const tree = fileNode && uncover(layers.tree, fileNode, [name]);
  if (!tree || isSameTree(tree, layers.tree)) return;
  const uncovered = new Pipeline(after.settings, after.inventory);
  uncovered.read.set(name, { ...layers, tree });
  const hidden = failureOf(uncovered, unit)?.issues.filter((issue) => isEdited(issue, write)) ?? [];
  if (hidden.length > 0) throw new ConfigError('INVALID', hidden);
}

function failureOf(pipeline: Pipeline, name: UnitName): ConfigError | undefined {
  return attempt(() => void validateAndFreeze(pipeline.unit(name)));
}

function isEdited({ origin, path }: Issue, { layer, edited }: Write): boolean {
  return origin?.file === layer.file.path && edited.some((keys) => startsWith(parsePath(path), keys));
}
