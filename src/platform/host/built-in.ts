// The code in `platform/host/` finds out what the JavaScript runtime offers. A Worker, an edge runtime or a browser may
// have no `process`, no `Buffer` and no `node:` module, so each is looked up at run time, and has a replacement or a
// clear error.

/** Read from `globalThis`, so that no bundler replaces it with a shim or warns about it. */
export const hostProcess = (globalThis as { process?: Partial<NodeJS.Process> }).process;

/** Next's edge runtime has Node's functions, but they throw. */
export function unlessItThrows<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** One of Node's modules, if the host has it. */
export function builtIn<T>(name: string): T | undefined {
  return unlessItThrows(() => hostProcess?.getBuiltinModule?.(name)) as T | undefined;
}
