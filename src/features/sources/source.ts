import type { ConfigFile, FileLayer, Issue } from '#core';
import type { Variable } from '#features/variables';
import type { Environment } from '../../common/environment.js';

/** What a source's `fetch` returns. */
export interface SourceData {
  /** Names such as `db.yaml` and `db.prod.yaml`, each with its YAML text. They are read as a directory is. */
  files?: Record<string, string>;
  /** Paths, each with its value. A string is converted as an environment variable is. Anything else is plain data. */
  values?: Record<string, unknown>;
  /** Names such as `DB_PASSWORD`, each with its text. They are read as environment variables, and override `values`. */
  variables?: Record<string, unknown>;
}

/** A store of config that is fetched over the network. */
export interface Source {
  /** Appears in errors and origins. */
  name: string;
  /** Returns the current content of the store. The signal aborts at the timeout. */
  fetch(signal: AbortSignal): Promise<SourceData>;
  /** Calls `changed` whenever a fetch could give something new, until the signal aborts. If it fails, it is run again. */
  watch?(changed: () => void, signal: AbortSignal): void | Promise<void>;
  /** While the config is watched, fetch again at this interval, in milliseconds. */
  refresh?: number;
  /** If true, a failure at start-up is only a warning. */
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
  /** The sequence number of the request, so that a slow, older answer never replaces a newer one. */
  readonly requestNumber: number;
  readonly sections: ReadonlyMap<string, SourceLayers>;
  readonly environment: Environment;
  /** Its files, whether or not they are switched on. */
  readonly files: readonly ConfigFile[];
  readonly emptyFiles: ReadonlySet<string>;
  /** A warning for each of its files that is not read with the current options. */
  readonly unread: readonly Issue[];
  /**
   * Classifies its files again for these sections, since `c.prod.yaml` is an overlay only if there is a section `c`.
   */
  readonly beside: (sections: readonly string[]) => FetchedSource;
}

/** The latest answer of each source, in the order of the option. An optional source may have none. */
export type Answers = readonly (FetchedSource | undefined)[];

export function fetchedNames(answers: Answers): string[] {
  return [...new Set(answers.flatMap((answer) => [...(answer?.sections.keys() ?? [])]))];
}
