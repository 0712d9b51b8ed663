import { type Origin, problem } from '#core';
import { type CheckedEnv, type EnvEntry, type Environment, readEnvironment } from '../../common/environment.js';
import { unlessItThrows } from '../../platform/host/built-in.js';
import { processEnv } from '../../platform/host/process.js';

/** The variables of `env.source`, or else of the process. */
export function readProcessEnvironment(env: CheckedEnv | undefined): Environment {
  if (env?.source) return readEnvironment(env.source);
  const all = unlessItThrows(() => readEnvironment());
  if (all) return all;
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
