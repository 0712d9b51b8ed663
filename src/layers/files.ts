import { readBytes } from '../disk/read.js';
import { attempt, combine, ConfigError, displayFile, type Origin, problem } from '../error.js';
import type { Node } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { decode, withLineFeeds } from '../yaml/encoding.js';
import { parse } from '../yaml/parse.js';
import { type ParseOptions, Source } from '../yaml/source.js';
import type { ConfigFile } from './catalog.js';

export interface FileOptions {
  readonly parsing: ParseOptions;
  readonly encoding: string | undefined;
}

export interface FileLayer {
  readonly file: ConfigFile;
  /** Lowest first; none for an empty file. */
  readonly trees: readonly Node[];
}

/** Reads the files of one section, and reports all that are broken. */
export function fileLayers(files: readonly ConfigFile[], options: FileOptions): FileLayer[] {
  const results = files.map((file, position) =>
    attempt((): FileLayer => {
      refuseTwin(file, files[position - 1]);
      return { file, trees: readTrees(file, options) };
    }),
  );
  const errors = results.filter((result) => result instanceof ConfigError);
  if (errors.length > 0) throw combine(errors);
  return results as FileLayer[];
}

function refuseTwin(file: ConfigFile, before: ConfigFile | undefined): void {
  if (before?.directory !== file.directory || before.profile !== file.profile || before.isLocal !== file.isLocal)
    return;
  const message = `${displayFile(before.path)} is the same layer; keep one of the two files`;
  throw problem('CONFLICT', message, printPath([file.section]), { kind: 'file', file: file.path });
}

function readTrees({ path, section }: ConfigFile, { parsing, encoding }: FileOptions): Node[] {
  const origin: Origin = { kind: 'file', file: path };
  const bytes = readBytes(path, parsing.limits, [section], origin);
  const { text } = decode(bytes, encoding, printPath([section]), origin);
  return parse(new Source(withLineFeeds(text), path, section, parsing));
}
