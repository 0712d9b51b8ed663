import type { Issue } from '../error.js';
import type { SecrecyScope } from '../secrets/secrecy.js';
import type { Inputs } from './inputs.js';

/** All layers of one name, merged and resolved, before the schema has seen them. */
export interface Draft extends SecrecyScope {
  readonly inputs: Inputs;
  /** The sections that its references reach, directly or not. */
  readonly refs: readonly string[];
  readonly warnings: readonly Issue[];
}
