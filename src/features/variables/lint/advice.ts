import { displayFile, displayOrigin, exists, type Keys, type Pipeline } from '#core';
import { variablesIn } from '#features/variables';
import { variablePart } from '../../../common/name-words.js';
import { markApplies } from '../../../common/shapes.js';
import { isTypo } from '../../../common/typos.js';
import { resolve } from '../../../platform/host/path.js';
import { processEnv } from '../../../platform/host/process.js';
import { envOf } from '../options.js';

const MAX_NAMED = 6;
const MAX_COMPARED = 500;

/** Says which variables would set a key that is missing, and names those that look as if they should have. */
export function adviceOnMissingKey(pipeline: Pipeline, keys: Keys, isMapping: boolean): string[] {
  const {
    table,
    set: { environments },
    choices,
  } = variablesIn(pipeline);
  const [env, { fs }] = [envOf(pipeline.settings), pipeline.settings];
  const named = table.namedAt(keys);
  const applying = named.filter(({ mark }) => markApplies(mark, choices));
  const own = (applying.length > 0 ? applying : named).map(({ name }) => name);
  const names = [...new Set([...own, (!isMapping && table.prefixedNameOf(keys)) || []].flat())];
  const advice = names.length > 0 ? [`set ${names.slice(0, MAX_NAMED).join(' or ')}`] : [];

  const likely = keys.map((key) => variablePart(String(key))).join('_');
  const isUnread = (name: string): boolean => !names.includes(name) && Boolean((env?.source ?? processEnv())[name]);
  if (own.length === 0 && isUnread(likely)) {
    const other = env?.prefix ? `add it to env.aliases` : `pass env: { prefix: '', separator: '_' }`;
    advice.push(`${likely} is set but not read: mark the key with .meta({ env: '${likely}' }), or ${other}`);
  }
  if (names.length === 0) return advice;
  const entries = environments.flatMap((layer) => (layer.entries.size > MAX_COMPARED ? [] : [...layer.entries]));
  const isStray = (name: string): boolean =>
    names.some((right) => isTypo(name, right)) &&
    !table.isNamed(name) &&
    table.meaningOf(table.withoutPrefix(name) ?? '', { isDoubled: env?.separator !== '_' }).fits.length === 0;
  const [, stray] = entries.find(([name]) => isStray(name)) ?? [];
  if (stray) advice.push(`${displayOrigin(stray.origin)} may be a slip for it`);
  const files = env?.files ?? [];
  const missing = files.filter((file) => !exists(fs, file));
  if (missing.length > 0 && missing.length === files.length)
    advice.push(`env.files names ${missing.map(displayFile).join(' and ')}, which is not there`);
  if (!files.includes(resolve('.env')) && exists(fs, resolve('.env')))
    advice.push("there is a .env that is not read: pass env: { files: '.env' }");
  return advice;
}
