import { hostProcess, unlessItThrows } from './built-in.js';
import { nodeFs } from './node-modules.js';

export function hasDisk(): boolean {
  return (nodeFs as Partial<typeof nodeFs> | undefined)?.readFileSync !== undefined;
}

export function isWindows(): boolean {
  return hostProcess?.platform === 'win32';
}

export function processEnv(): Readonly<Record<string, string | undefined>> {
  return hostProcess?.env ?? {};
}

export function processArguments(): readonly string[] {
  return hostProcess?.argv ?? [];
}

/**
 * `/` on a host with no disk. Undefined if the directory has been deleted, which can happen to that of an old release.
 */
export function workingDirectory(): string | undefined {
  return hasDisk() ? unlessItThrows(() => hostProcess?.cwd?.()) : '/';
}

export function emitWarning(warning: Error): void {
  if (hasDisk() && hostProcess?.emitWarning) hostProcess.emitWarning(warning);
  else console.warn(String(warning));
}
