import { attempt, ConfigError } from '../error.js';
import { isFetched } from '../layers/remote-source.js';
import { takesMapping } from '../schema/run-schema.js';
import type { Section } from '../section/section.js';
import type { Store } from '../store/store.js';
import { childValue, isList, isMapping, isObject } from '../tree/plain.js';

/**
 * Whether `config.<name>` is a view, which has `clear` and loads late, or the value itself. A mapping is a view. So is a
 * list or an instance, unless it is a key of a whole file.
 */
export function isView(store: Store, name: string): boolean {
  const isOwnFile = (): boolean => !store.catalog.hasWholeFiles || store.files.topOf(name) === 'file';
  const suits = ({ value }: Section): boolean => isMapping(value) || (isObject(value) && isOwnFile());
  const runtime = store
    .visibleOverrides()
    .map(({ values }) => childValue(values, name))
    .findLast((value) => value !== undefined);
  if (!store.scopes?.isAnyOpen && store.slots.get(name)?.isUpToDate) return suits(store.section(name));

  // The kind is told without loading wherever that is possible.
  const schema = store.settings.schemas.get(name);
  const types = schema?.shape?.types;
  const top =
    runtime === undefined ? store.files.topOf(name) : isMapping(runtime) ? 'map' : isList(runtime) ? 'list' : 'leaf';
  const isCollection = top === 'file' || top === 'map' || (top === 'list' && isOwnFile());
  const takesScalar = types && [...types].some((type) => type !== 'object' && type !== 'array');
  const mayBeReplaced = runtime === undefined && isFetched(store.answers ?? [], name);
  if (isCollection && !mayBeReplaced && !takesScalar && !schema?.mayChangeKind) return true;

  const mayBeView =
    isCollection || (top === undefined && (!schema || takesMapping(schema) || (isOwnFile() && types?.has('array'))));
  if (!mayBeView || (mayBeReplaced && !isCollection)) return suits(store.section(name));
  if (top === undefined && types && !takesScalar && !schema?.mayChangeKind && isOwnFile()) return true;
  // A view reads its files and variables at its own first read, so this trial is not kept. Its error comes then, too.
  const trial = attempt(() => store.pipeline({ overrides: store.visibleOverrides() }).section(name, undefined));
  if (trial instanceof ConfigError && trial.code === 'USAGE') throw trial;
  return trial instanceof ConfigError || suits(trial);
}
