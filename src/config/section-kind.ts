import { attempt, ConfigError } from '../error.js';
import { takesMapping } from '../schema/run-schema.js';
import type { LoadedSection } from '../section/section.js';
import { isFetched } from '../sources/source.js';
import type { Store } from '../store/store.js';
import type { Node } from '../tree/node.js';
import { childValue, isList, isMapping, isObject } from '../tree/plain.js';

/**
 * Whether `config.<name>` is a view, which has `clear` and loads late, or the value itself. A mapping is a view. So is a
 * list or an instance, unless it is a key of a whole file.
 */
export function isView(store: Store, name: string): boolean {
  const isLoaded = !store.scopes?.isAnyOpen && store.slots.get(name)?.isUpToDate;
  const guess = isLoaded ? 'value' : guessKind(store, name);
  if (guess === 'view') return true;
  const suits = ({ value }: LoadedSection): boolean =>
    isMapping(value) || (isObject(value) && !isKeyOfWholeFile(store, name));
  if (guess === 'value') return suits(store.section(name));

  // A view reads its files and variables at its own first read, so this trial is not kept. Its error comes then, too.
  const trial = attempt(() => store.pipeline({ overrides: store.visibleOverrides() }).section(name, undefined));
  if (trial instanceof ConfigError && trial.code === 'USAGE') throw trial;
  return trial instanceof ConfigError || suits(trial);
}

/** What can be told without loading the section. A `value` has to be loaded now in any case. */
function guessKind(store: Store, name: string): 'view' | 'value' | 'either' {
  const schema = store.settings.schemas.get(name);
  const types = schema?.shape?.types;
  const runtime = runtimeKind(store, name);
  const top = runtime ?? store.files.topOf(name);
  const isFromSource = !runtime && isFetched(store.answers ?? [], name);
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

function isKeyOfWholeFile(store: Store, name: string): boolean {
  return store.catalog.hasWholeFiles && store.files.topOf(name) !== 'file';
}
