import type { Issue } from '../error.js';
import type { SecrecyScope } from '../secrets/secrecy.js';
import type { SectionLayers } from './section-layers.js';

/** All layers of one name, merged and resolved, before the schema has seen them. */
export interface MergedSection extends SecrecyScope {
  readonly inputs: SectionLayers;
  /** The sections that its references reach, directly or not. */
  readonly refs: readonly string[];
  readonly warnings: readonly Issue[];
}
