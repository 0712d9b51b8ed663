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

/** With `nodejs_compat`, Cloudflare's runtime looks like Node. But its warnings go nowhere, and its timers end with the request. */
export function isWorker(): boolean {
  return (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent === 'Cloudflare-Workers';
}

export function emitWarning(warning: Error & { code?: string }): void {
  if (!hasDisk() || !hostProcess?.emitWarning || isWorker()) return console.warn(String(warning));
  try {
    hostProcess.emitWarning(warning);
  } catch {
    // Under jest and in vitest's `vmThreads`, Node does not take our errors for errors, since they are of another realm.
    hostProcess.emitWarning(warning.message, { type: warning.name, code: warning.code });
  }
}

/** Lets the process end while a timer is set. Under jsdom and in a browser, a timer is only a number. */
export function inBackground<Timer>(timer: Timer): Timer {
  (timer as { unref?: () => void }).unref?.();
  return timer;
}

/** Runs a synchronous action that must not see some variables. It also helps on Deno, where reading one may throw. */
export function withoutVariables(names: readonly string[], action: () => void): void {
  const isHarmless = unlessItThrows(() => names.every((name) => !processEnv()[name]));
  if (isHarmless || !hostProcess) return action();
  const original = Object.getOwnPropertyDescriptor(hostProcess, 'env');
  Object.defineProperty(hostProcess, 'env', { value: {}, configurable: true });
  try {
    action();
  } finally {
    if (original) Object.defineProperty(hostProcess, 'env', original);
    else delete hostProcess.env;
  }
}
