// A source is a remote store. What it answers is parsed once, into the same layers and variables that the disk gives.

import type { ConfigFile, FileLayer, Issue } from '#core';
import type { Variable } from '#features/variables';
import type { Environment } from '../../common/environment.js';

/** What a source answers with. */
export interface SourceData {
  /** Names such as `db.yaml` and `db.prod.yaml`, each with its YAML text. They are read as a directory is. */
  files?: Record<string, string>;
  /** Paths, each with its value. A string takes its type as a variable does, and anything else is plain data. */
  values?: Record<string, unknown>;
  /** Names such as `DB_PASSWORD`, each with its text. They count as an environment, above `values`. */
  variables?: Record<string, unknown>;
}

/** A store of config that is fetched over the network. */
export interface Source {
  /** Appears in errors and origins. */
  name: string;
  /** Gets all that the store has now. The signal aborts at the timeout. */
  fetch(signal: AbortSignal): Promise<SourceData>;
  /** Calls `changed` whenever a fetch could give something new, until the signal aborts. If it fails, it is run again. */
  watch?(changed: () => void, signal: AbortSignal): void | Promise<void>;
  /** While watched, fetch again at this many milliseconds. */
  refresh?: number;
  /** Makes a failure at start-up a warning. */
  optional?: boolean;
  /** Makes all of its values secret. */
  secret?: boolean;
}

/** What one source says about one section: its files, merged one by one, and then its values. */
export interface SourceLayers {
  readonly files: readonly FileLayer[];
  readonly variables: readonly Variable[];
}

/** One answer of a source, parsed. */
export interface FetchedSource {
  /** Answers are numbered when they are asked for, so that an older one never replaces a newer. */
  readonly ticket: number;
  readonly sections: ReadonlyMap<string, SourceLayers>;
  readonly environment: Environment;
  /** Its files, whether or not they are switched on. */
  readonly files: readonly ConfigFile[];
  readonly emptyFiles: ReadonlySet<string>;
  /** The files that it has and that no option asks for. */
  readonly unread: readonly Issue[];
  /** The same answer beside other sections, since `c.prod.yaml` is an overlay only if there is a section `c`. */
  readonly beside: (sections: readonly string[]) => FetchedSource;
}

/** What each source said last, in the order of the option. An optional one may have said nothing. */
export type Answers = readonly (FetchedSource | undefined)[];

export function fetchedNames(answers: Answers): string[] {
  return [...new Set(answers.flatMap((answer) => [...(answer?.sections.keys() ?? [])]))];
}
