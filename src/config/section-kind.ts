import { attempt, ConfigError } from '../error.js';
import { isWhole } from '../files/config-file.js';
import { takesMapping } from '../schema/run-schema.js';
import { isFetched } from '../sources/source.js';
import { sectionValue } from '../store/lookup.js';
import type { Store } from '../store/store.js';
import { childNode, type Node } from '../tree/node.js';
import { childValue, isList, isMapping, isObject } from '../tree/plain.js';

/**
 * Whether `config.<name>` is a view, which has `clear` and loads late, or the value itself. A mapping is a view. So is a
 * list or an instance, unless it is a key of a whole file.
 */
export function isView(store: Store, name: string): boolean {
  const isLoaded = !store.scopes?.isAnyOpen && store.slots.get(name)?.state === 'current';
  const guess = isLoaded || store.settings.schemas.whole ? 'value' : guessKind(store, name);
  if (guess === 'view') return true;
  const suits = (value: unknown): boolean => isMapping(value) || (isObject(value) && !isKeyOfWholeFile(store, name));
  if (guess === 'value') return suits(sectionValue(store, name));

  // A view reads its files and variables at its own first read, so this trial is not kept. Its error comes then, too.
  const trial = attempt(() => store.pipeline(store.inventory, store.visibleOverrides()).load(name));
  if (trial instanceof ConfigError && trial.code === 'USAGE') throw trial;
  return trial instanceof ConfigError || suits(trial.value);
}

/** What can be told without loading the section. A `value` has to be loaded now in any case. */
function guessKind(store: Store, name: string): 'view' | 'value' | 'either' {
  const schema = store.settings.schemas.sections.get(name);
  const types = schema?.shape?.types;
  const runtime = runtimeKind(store, name);
  const top = runtime ?? store.inventory.files.topOf(name) ?? childNode(store.settings.defaults, name)?.kind;
  const isFromSource = !runtime && isFetched(store.inventory.answers ?? [], name);
  const mayChange =
    isFromSource ||
    schema?.mayChangeKind ||
    (types && [...types].some((type) => type !== 'object' && type !== 'array'));

  if (top === 'leaf' || (top === 'list' && isKeyOfWholeFile(store, name))) return 'value';
  if (top) return mayChange ? 'either' : 'view';
  // No file has the section, so its schema alone decides.
  const isKey = isKeyOfWholeFile(store, name);
  if (isFromSource || !schema || !(takesMapping(schema) || (!isKey && types?.has('array')))) return 'value';
  return types && !mayChange && !isKey ? 'view' : 'either';
}

function runtimeKind(store: Store, name: string): Node['kind'] | undefined {
  const values = store.visibleOverrides().map((layer) => childValue(layer.values, name));
  const top = values.findLast((value) => value !== undefined);
  return top === undefined ? undefined : isMapping(top) ? 'map' : isList(top) ? 'list' : 'leaf';
}

/** Under `schema`, a section that has no file of its own is a key of the top level, wherever it comes from. */
function isKeyOfWholeFile(store: Store, name: string): boolean {
  const { catalog, files, layers } = store.inventory;
  if (!catalog.hasWholeFiles && !store.settings.schemas.whole) return false;
  const top = layers.get(name)?.files.at(-1);
  return top ? isWhole(top.file) : files.topOf(name) !== 'file';
}
