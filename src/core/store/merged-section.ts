import type { SectionSchema } from '../../features/schema/schema.js';
import type { ConfigError, Issue, Origin } from '../errors.js';
import type { Node } from '../tree/node.js';
import type { SectionLayers } from './section.js';

/** All layers of one name as one tree, which no schema has seen yet. */
export interface MergedSection {
  readonly name: string;
  /** Undefined if no layer says anything. */
  readonly tree: Node | undefined;
  readonly schema: SectionSchema | undefined;
  readonly layers: SectionLayers;
  /** The sections that its references reach, directly or not. */
  readonly refs: readonly string[];
  /** The keys that are not set because a `${...}` gave empty text, by path. */
  readonly empty?: ReadonlyMap<string, Origin>;
  /** Values that could not be read. The schema still runs, so that one error can list every problem. */
  readonly errors: readonly ConfigError[];
  readonly warnings: readonly Issue[];
}
