// What only the integrations need. On a host without Node each is undefined, so they ask `hasDisk` first.

export {
  createDecipheriv,
  createHash,
  createHmac,
  createPrivateKey,
  createPublicKey,
  diffieHellman,
  hkdfSync,
  timingSafeEqual,
} from 'node:crypto';
export { createRequire, isBuiltin } from 'node:module';
export { homedir, hostname } from 'node:os';
export { delimiter } from 'node:path';
export { compileFunction } from 'node:vm';
