import { displayFile, displayOrigin, exists, isTypo, type Keys, type Pipeline, quietly, type Settings } from '#core';
import { variableSettingsOf, variablesIn } from '#features/variables';
import { type EnvEntry, hasValue, variableKey } from '../../../common/environment.js';
import { variablePart } from '../../../common/name-words.js';
import { markApplies } from '../../../common/shapes.js';
import { resolve } from '../../../platform/host/path.js';
import { schemasOf } from '../../schema/options.js';
import { envOf } from '../options.js';

const MAX_NAMES_SHOWN = 6;
const MAX_NAMES_COMPARED = 500;

export const OPAQUE_SCHEMA =
  'this schema does not list its keys, so a variable finds only those that a file or defaults has; add the key there, name the variable in env.aliases, or give the schema a JSON Schema';

/** Says which variables would set a key that is missing, and names those that look as if they should have. */
export function adviceOnMissingKey(pipeline: Pipeline, keys: Keys, isMapping: boolean): string[] {
  const { table, set, choices } = variablesIn(pipeline);
  const { settings } = pipeline;
  const env = envOf(settings);
  const named = table.namedAt(keys);
  const applying = named.filter(({ mark }) => markApplies(mark, choices));
  const own = (applying.length > 0 ? applying : named).map(({ name }) => name);
  const names = [...new Set([...own, (!isMapping && table.prefixedNameOf(keys)) || []].flat())];
  const secretsDirs = isMapping ? [] : variableSettingsOf(settings).secretsDirs;
  const secretsDir = secretsDirs.findLast((each) => exists(settings.fs, each));
  const ways = [
    ...(names.length > 0 ? [`set ${names.slice(0, MAX_NAMES_SHOWN).join(' or ')}`] : []),
    ...(secretsDir ? [`add the file ${keys.join('.')} to ${displayFile(secretsDir)}`] : []),
  ];
  const advice = ways.length > 0 ? [ways.join(', or ')] : [];

  const likely = keys.map((key) => variablePart(String(key))).join('_');
  const find = (name: string): EnvEntry | undefined =>
    set.environments.map(({ entries }) => entries.get(variableKey(name))).findLast(hasValue);
  const unread = own.length === 0 && !names.includes(likely) ? quietly(() => find(likely)) : undefined;
  const isOpaque = schemasOf(settings).of(String(keys[0]))?.isOpaque;
  if (isOpaque && names.length === 0 && env?.prefix !== undefined) {
    advice.push(OPAQUE_SCHEMA);
  } else if (unread && unread.origin.kind !== 'env' && env?.prefix) {
    advice.push(`${displayOrigin(unread.origin)} does not have the prefix ${env.prefix}`);
  } else if (unread) {
    const other = env?.prefix || isOpaque ? `add it to env.aliases` : `pass env: { prefix: '', separator: '_' }`;
    advice.push(`${likely} is set but not read: mark the key with .meta({ env: '${likely}' }), or ${other}`);
  }
  if (secretsDirs.length > 0 && !secretsDir)
    advice.push(`secretsDir names ${secretsDirs.map(displayFile).join(' and ')}, which is not there`);
  if (names.length === 0) return advice;

  const entries = set.environments.flatMap((layer) =>
    layer.entries.size > MAX_NAMES_COMPARED ? [] : [...layer.entries],
  );
  const isStray = (name: string): boolean =>
    names.some((right) => isTypo(name, right)) &&
    !table.isNamed(name) &&
    table.meaningOf(table.withoutPrefix(name) ?? '', { isDoubled: env?.separator !== '_' }).fits.length === 0;
  const [, stray] = entries.find(([name]) => isStray(name)) ?? [];
  if (stray) advice.push(`${displayOrigin(stray.origin)} may be a typo for it`);
  return [...advice, ...adviceOnDotenvFiles(settings, env?.files ?? [])];
}

function adviceOnDotenvFiles({ fs, cwd }: Settings, files: readonly string[]): string[] {
  const advice: string[] = [];
  if (files.length > 0 && !files.some((file) => exists(fs, file)))
    advice.push(`env.files names ${files.map(displayFile).join(' and ')}, which is not there`);
  const usual = resolve(cwd, '.env');
  if (!files.includes(usual) && exists(fs, usual))
    advice.push("there is a .env that is not read: pass env: { files: '.env' }");
  return advice;
}
