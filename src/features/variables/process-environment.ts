import { type Origin, problem } from '#core';
import {
  type CheckedEnv,
  type EnvEntry,
  type Environment,
  readEnvironment,
  variableKey,
} from '../../common/environment.js';
import { unlessItThrows } from '../../platform/host/built-in.js';
import { processEnv } from '../../platform/host/process.js';

/** What `env.export` has put into `process.env`. That belongs to the process, so all of its configs share this record. */
export const exportedVariables = new Map<string, { readonly text: string; readonly file: string }>();

/** Such a variable still counts as its line in the dotenv file, unless the program has changed it since. */
export function isExportedFrom(files: readonly string[], name: string): boolean {
  const exported = exportedVariables.get(variableKey(name));
  return exported !== undefined && files.includes(exported.file) && processEnv()[name] === exported.text;
}

/** The variables of `env.source`, or else of the process. */
export function readProcessEnvironment(env: CheckedEnv | undefined): Environment {
  if (env?.source) return readEnvironment(env.source);
  const all = unlessItThrows(() => readEnvironment());
  if (all)
    return exportedVariables.size === 0
      ? all
      : new Map([...all].filter(([name]) => !isExportedFrom(env?.files ?? [], name)));
  if (env?.prefix === undefined) return new EnvironmentByName();
  throw problem(
    'READ',
    'a prefix needs the list of all variables, which this host does not allow; for Deno, pass --allow-env',
  );
}

/** With `--allow-env=PORT`, Deno gives that variable, but no list of them. */
class EnvironmentByName extends Map<string, EnvEntry> {
  override has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  override get(name: string): EnvEntry | undefined {
    const origin: Origin = { kind: 'env', name };
    const asked = super.has(name) ? undefined : unlessItThrows(() => ({ text: processEnv()[name] }));
    if (asked?.text !== undefined) this.set(name, { text: asked.text, origin });
    // Whoever has not allowed the `_FILE` form of a name does not use it.
    else if (!asked && !super.has(name) && !name.endsWith('_FILE'))
      throw problem(
        'READ',
        'this host does not allow reading this variable; for Deno, add it to --allow-env',
        '',
        origin,
      );
    return super.get(name);
  }
}
