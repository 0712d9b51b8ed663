import { attempt, ConfigError } from '../errors.js';
import { isWhole } from '../files/config-file.js';
import { sectionValue } from '../store/lookup.js';
import type { Pipeline } from '../store/pipeline.js';
import type { Store } from '../store/store.js';
import { childNode, type Node } from '../tree/node.js';
import { isList, isMapping, isObject } from '../tree/plain.js';

/**
 * Whether `config.<name>` is a view, which loads lazily and never goes stale, or the value itself. A mapping is a view.
 * So is a list that has a file of its own, and a class instance that is not a key of a whole file.
 */
export function isView(store: Store, name: string): boolean {
  const pipeline = store.visiblePipeline();
  const isLoaded = !store.scopes?.isAnyOpen && store.slots.get(name)?.state === 'current';
  const guess = isLoaded || store.settings.validator?.isForWholeConfig ? 'value' : guessKind(pipeline, name);
  if (guess === 'view') return true;
  const needsView = (value: unknown): boolean =>
    isMapping(value) ||
    (isList(value) ? hasOwnFile(pipeline, name) : isObject(value) && !isKeyOfWholeFile(pipeline, name));
  if (guess === 'value') return needsView(sectionValue(store, name));

  // A view reads its files and environment variables when it is first read, so the result of this trial is not kept. An
  // error is also left for that first read.
  const trial = attempt(() => store.build(name, pipeline));
  if (trial instanceof ConfigError && trial.code === 'USAGE') throw trial;
  return trial instanceof ConfigError || needsView(trial.value);
}

/** What can be told without loading the section. A `value` has to be loaded now in any case. */
function guessKind(pipeline: Pipeline, name: string): 'view' | 'value' | 'either' {
  const { settings, files } = pipeline;
  const expected = settings.validator?.expectationOf(name);
  const runtime = kindOf(pipeline.overrides.valueOf(name));
  const top = runtime ?? files.topOf(name) ?? childNode(settings.defaults, name)?.kind;
  const isSupplied = !runtime && pipeline.isReady && pipeline.suppliersOf(name).length > 0;
  const mayChange = isSupplied || expected?.mayChangeKind;

  if (top === 'leaf' || (top === 'list' && !hasOwnFile(pipeline, name))) return 'value';
  if (top) return mayChange ? 'either' : 'view';
  // No file has the section, so its schema alone decides.
  if (isSupplied || !expected?.takesMapping()) return 'value';
  return expected.takesOnlyMapping && !mayChange && !isKeyOfWholeFile(pipeline, name) ? 'view' : 'either';
}

function kindOf(value: unknown): Node['kind'] | undefined {
  return value === undefined ? undefined : isMapping(value) ? 'map' : isList(value) ? 'list' : 'leaf';
}

function hasOwnFile(pipeline: Pipeline, name: string): boolean {
  pipeline.requireReady();
  const { inventory, files, catalog } = pipeline;
  const top = inventory.layers.get(name)?.files.at(-1);
  if (top ? !isWhole(top.file) : files.topOf(name) === 'file') return true;
  return !catalog.hasWholeFiles && pipeline.suppliersOf(name).some((supplied) => supplied.hasOwnFile);
}

/** Under `schema`, a section that has no file of its own is a key of the top level, wherever it comes from. */
function isKeyOfWholeFile(pipeline: Pipeline, name: string): boolean {
  return (
    (pipeline.catalog.hasWholeFiles || !!pipeline.settings.validator?.isForWholeConfig) && !hasOwnFile(pipeline, name)
  );
}
