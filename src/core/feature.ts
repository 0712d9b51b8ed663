import type { ConfigError, Finding } from './errors.js';
import type { FileLayer, FileReading } from './files/config-file.js';
import type { Settings } from './settings.js';
import type { Inventory } from './store/inventory.js';
import type { Pipeline } from './store/pipeline.js';
import type { MergedSection, SectionLayers } from './store/section.js';
import type { Store } from './store/store.js';
import type { Node } from './tree/node.js';
import type { Keys } from './tree/plain.js';

/**
 * Something that an option switches on, such as environment variables or `${...}` references. The core calls the hooks of
 * each feature that is on, in the order of the list in `setup/features.ts`, and knows nothing else about it.
 */
export interface Feature {
  /** Runs once, in `createConfig`. It throws if the feature's options cannot work. */
  prepare?(settings: Settings): void;
  /** The error for a read that comes too early, because the feature has to fetch its data first. */
  whyNotReady?(inventory: Inventory): ConfigError | undefined;

  // Which sections exist.

  /** The sections that the feature has data for. */
  sections?(pipeline: Pipeline): ReadonlyMap<string, SuppliedSection>;
  /** More section names, which can be worked out only once the other names are known. */
  names?(pipeline: Pipeline, listed: readonly string[]): string[];

  /** Whether a section does not exist, although a file has its name. */
  hides?(pipeline: Pipeline, name: string): boolean;

  // From a file to a value, in this order.

  /** Changes a file that has just been parsed. */
  file?(trees: readonly Node[], reading: FileReading): readonly Node[];
  /** Changes which files are the layers of a section. */
  files?(pipeline: Pipeline, name: string, layers: FileLayer[]): FileLayer[];
  /** Adds layers over a section's files. The result stays in memory until the section is cleared or reloaded. */
  read?(pipeline: Pipeline, name: string, layers: SectionLayers): SectionLayers;
  /** Changes a section once all its layers are merged, the runtime values included. */
  merge?(pipeline: Pipeline, section: MergedSection): MergedSection;
  /** The last change before validation. It may look at other sections, and must then list them in `refs`. */
  resolve?(pipeline: Pipeline, section: MergedSection): MergedSection;

  // Messages.

  /** How to set a required key that is missing. */
  adviseOnMissingKey?(pipeline: Pipeline, keys: Keys, isMapping: boolean): string[];
  /** Explains where a value that the schema rejects came from. */
  adviseOnWrongValue?(pipeline: Pipeline, node: Node): string[];
  /** For `validate`: what the user wrote for this feature that has no effect. */
  lint?(pipeline: Pipeline, sections: readonly MergedSection[], store: Store): Finding[];

  // Reloading.

  /**
   * For an effect outside the config, in `createConfig` and at each reload. It may throw, and returns the function that has
   * the effect, which is called only if all else has succeeded.
   */
  prepareEffect?(pipeline: Pipeline): () => void;
  /** What `watch` must follow besides the config files. */
  watchedPaths?(settings: Settings): { readonly files: readonly string[]; readonly directories: readonly string[] };
  /**
   * Throws if a reload would lose something that a loaded section depends on, such as a secret file that is now empty.
   */
  throwIfDataLost?(pipeline: Pipeline, name: string, old: Inventory): void;
}

export interface SuppliedSection {
  /** Whether the feature has a file for this section alone, as a config directory would. */
  readonly hasOwnFile: boolean;
}
