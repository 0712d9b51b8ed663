import type * as Fs from 'node:fs';
import { builtIn, hostProcess, unlessItThrows } from './built-in.js';

export function hasDisk(): boolean {
  return builtIn<Partial<typeof Fs>>('fs')?.readFileSync !== undefined;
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

/** The root, on a host with no disk. Undefined if it has been deleted, as an old release's can be. */
export function workingDirectory(): string | undefined {
  return hasDisk() ? unlessItThrows(() => hostProcess?.cwd?.()) : '/';
}

export function emitWarning(warning: Error): void {
  if (hasDisk() && hostProcess?.emitWarning) hostProcess.emitWarning(warning);
  else console.warn(String(warning));
}
