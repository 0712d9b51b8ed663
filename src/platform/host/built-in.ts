// This folder says what the host has. Node has it all. A Worker, an edge runtime or a browser may have no `process`, no
// `Buffer` and no `node:` module, so each is asked for at run time, and has a stand-in or a clear error.

/** Named in this way so that no bundler puts a shim in its place, or warns of it. */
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
