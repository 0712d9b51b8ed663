// Node's own modules are asked for at run time and never imported. A bundler for a Worker or a browser would fail on the
// import, and importing `node:fs` as an ES module slows every start. On a host that lacks a module it is undefined here,
// so callers ask `hasDisk` first.
import type * as Crypto from 'node:crypto';
import type * as Fs from 'node:fs';
import type * as Module from 'node:module';
import type * as Os from 'node:os';
import type * as Vm from 'node:vm';
import { builtIn } from './built-in.js';

export const nodeFs = /* @__PURE__ */ builtIn('fs') as typeof Fs;

// These take time to load, and most programs never need them.
export const nodeCrypto = (): typeof Crypto => builtIn('crypto') as typeof Crypto;
export const nodeModule = (): typeof Module => builtIn('module') as typeof Module;
export const nodeOs = (): typeof Os => builtIn('os') as typeof Os;
export const nodeVm = (): typeof Vm => builtIn('vm') as typeof Vm;
