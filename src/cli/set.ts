import {
  attempt,
  blank,
  ConfigError,
  displayFile,
  find,
  isTypo,
  nearest,
  noSuchSection,
  type Origin,
  parsePath,
  printPath,
  problem,
  startsWith,
  throwAll,
  toValue,
} from '#core';
import { otherReadings } from '#features/schema';
import { holdsSecret, Secrecy } from '#features/secrets';
import { VariableMerger } from '#features/variables';
import { explainKeys } from '#operations/explain';
import { editFile, targetOf } from '#operations/write';
import { shapeAt } from '../common/shapes.js';
import { schemasOf } from '../features/schema/options.js';
import type { Context } from './context.js';

export interface SetFlags {
  readonly to: 'local' | 'base';
  readonly comment?: string;
}

export async function setCommand(
  context: Context,
  { to, comment }: SetFlags,
  path: string,
  text: string,
): Promise<void> {
  const store = await context.open();
  const pipeline = store.pipeline();
  const { catalog } = pipeline;
  const pathKeys = parsePath(path).map(String);
  const [name = ''] = pathKeys;
  if (pathKeys.length < 2 && (name === '' || !catalog.hasWholeFiles))
    throw problem('USAGE', 'the path must name a key in a section, as db.port does');
  // A whole file has many short names, so only clear typos count there: `host` is not a typo for `port`.
  const suspects = pipeline.names.filter((each) => !catalog.hasWholeFiles || isTypo(name, each));
  if (!pipeline.has(name) && nearest(name, suspects)) throw noSuchSection(pathKeys, pipeline.names);

  const origin: Origin = { kind: 'argv', name: 'the value' };
  const schema = schemasOf(store.settings).of(name);
  const layers = pipeline.layersOf(name);
  const merger = new VariableMerger(pipeline, name, layers);
  // A new key at the top of a whole file is a string, as any new key is.
  const below = layers.tree ?? (pathKeys.length === 1 ? blank(origin) : undefined);
  const [placed] = merger.place(below, [{ keys: pathKeys, ignoresCase: false, origin, content: text }]);
  throwAll(merger.report.errors);
  if (merger.report.warnings.length > 0) throw new ConfigError('INVALID', merger.report.warnings);
  if (!placed) throw problem('INVALID', 'only a string can be empty', path, origin);

  // If the schema has no single known type here, each possible type of the text is tried, as for an environment
  // variable.
  const { keys, node } = placed;
  const shape = shapeAt(schema?.shape, keys.slice(1));
  const others =
    schema && node.kind === 'leaf' && (shape?.types?.size !== 1 || shape.isPreprocessed) ? otherReadings(node) : [];
  // Write to the most deeply nested file on the path, because it would override the section's own file.
  const files = catalog
    .filesOf(name)
    .map(({ at }) => at)
    .filter((at) => at.length < keys.length && startsWith(keys, at));
  const at = files.reduce((a, b) => (b.length > a.length ? b : a), [name]);
  const write = (value: unknown): ConfigError | void =>
    attempt(() =>
      editFile(store, at.join('/'), (file) => file.set(keys.slice(at.length), value, { comment, exact: true }), { to }),
    );
  const failure = write(toValue(node));
  if (failure && (failure.code !== 'INVALID' || others.every(write))) throw failure;

  const { path: file } = targetOf(store, at, to === 'local');
  context.out.lines([`Set ${printPath(keys)} in ${displayFile(file)}`]);
  if (to === 'base' && holdsSecret(toValue(node), keys, node, new Secrecy(store.settings, keys, node))) {
    const message =
      'this is a secret, and it is now in a file that is usually shared; move it to the local file or to a variable';
    context.err.reports('notice', [{ message, path: printPath(keys), origin: { kind: 'file', file } }]);
  }
  const leaves = find(store, keys) === undefined ? [] : explainKeys(store, keys, false);
  const overridden = leaves.filter(
    (leaf) => leaf.origin.file !== file && leaf.shadowed.some((each) => each.origin.file === file),
  );
  context.warn(
    overridden.map((leaf) => ({
      message: 'this higher layer still wins, so the new value is not used',
      path: leaf.path,
      origin: leaf.origin,
    })),
  );
}
