import type { CheckedEnv } from '../../common/environment.js';
import type { VariableLayer } from './variable.js';

/** The options that switch variables on. */
export interface VariableSwitches {
  readonly secretsDirs: readonly string[];
  readonly env: CheckedEnv | undefined;
  readonly argv: readonly VariableLayer[];
}

/** Whether an option lets a variable set a key. A schema's `env` marks do so without one. */
export function readsVariables({ secretsDirs, env, argv }: VariableSwitches): boolean {
  const hasEnv = env && (env.prefix !== undefined || env.aliases.length > 0 || env.files.length > 0);
  return hasEnv || secretsDirs.length > 0 || argv.length > 0;
}
