import { didYouMean, type Issue, looseName, type Pipeline, printPath } from '#core';
import { variablesIn } from '#features/variables';
import { withFileForm } from '../../../common/environment.js';
import { schemasOf } from '../../schema/options.js';
import { envOf } from '../options.js';

/**
 * Warns about aliases whose key cannot exist, and `env` marks inside a list or a record. An alias that is set is
 * skipped, because loading already warns about it.
 */
export function aliasesToNowhere(pipeline: Pipeline): Issue[] {
  const [env, schemas] = [envOf(pipeline.settings), schemasOf(pipeline.settings)];
  const isSet = (name: string): boolean =>
    variablesIn(pipeline).set.environments.some((each) => withFileForm(name).some((form) => each.entries.has(form)));
  const toNowhere = (env?.aliases ?? []).flatMap(({ name, keys }): Issue[] => {
    const hint = whyNoSuchKey(pipeline, keys);
    if (hint === undefined || isSet(name)) return [];
    return [
      {
        message: `the schema has no such key, so this alias can set nothing${hint}`,
        path: printPath(keys),
        origin: { kind: 'env', name },
      },
    ];
  });
  const repeated = schemas.allMarked
    .filter(({ isRepeated }) => isRepeated)
    .map(({ keys, names }): Issue => ({
      message: 'this env mark is inside a list or a record, so there is no one key for it to set, and it is ignored',
      path: printPath(keys),
      origin: { kind: 'env', name: names.join(', ') },
    }));
  return [...toNowhere, ...repeated];
}

/** The end of a message, or undefined if the key may exist. */
function whyNoSuchKey(pipeline: Pipeline, [first = '', ...keys]: readonly string[]): string | undefined {
  const [{ names }, schemas] = [pipeline, schemasOf(pipeline.settings)];
  const name = variablesIn(pipeline).matcher.onlySectionOf({
    keys: [first],
    ignoresCase: false,
    origin: { kind: 'env' },
    content: '',
  });
  if (name === undefined) return undefined;
  const isOpen = schemas.whole && !schemas.whole.shape?.lacks(name);
  if (!names.includes(name)) return isOpen ? undefined : didYouMean(name, names);
  let shape = schemas.of(name)?.shape;
  for (const given of keys) {
    if (!shape?.types || shape.isPreprocessed) return undefined;
    const key = shape.keys.find((each) => looseName(each) === looseName(given)) ?? given;
    if (!shape.child(key) && (shape.lacks(key) || !shape.types.has('object'))) return shape.typoFinder.didYouMean(key);
    shape = shape.child(key);
  }
  return undefined;
}
