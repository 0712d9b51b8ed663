import {
  type Feature,
  type Inventory,
  isBase,
  type Issue,
  oncePerConfig,
  type Pipeline,
  printPath,
  problem,
  type SuppliedSection,
  type WholeFiles,
} from '#core';
import { emptiedFileError } from '../../common/lost-file.js';
import { stemName } from '../../platform/host/path.js';
import type { SourceOptions } from './options.js';
import { type Answers, fetchedNames, type Source } from './source.js';

export const sourcesOf = oncePerConfig(({ options }): readonly Source[] => [
  ...((options as SourceOptions).sources ?? []),
]);

/** Undefined until the sources have been fetched. */
export function lastAnswers({ fetched }: Inventory): Answers | undefined {
  return fetched as Answers | undefined;
}

/**
 * Remote stores. Their layers are interleaved with layers of environment variables, so `features/variables` merges
 * them.
 */
export const sourcesFeature: Feature = {
  prepare: sourcesOf,
  whyNotReady: (inventory) =>
    lastAnswers(inventory)
      ? undefined
      : problem('USAGE', 'the sources have not been fetched; await fetchSources(config) before the first read'),
  sections: (pipeline) => classify(pipeline).sections,
  lint: misplacedSourceFiles,

  // Only an emptied file is an error. A file that was deleted from a source is not, because deleting is deliberate.
  throwIfDataLost(pipeline, name, old) {
    const next = classifiedAnswers(pipeline);
    lastAnswers(old)?.forEach((answer, index) => {
      for (const { file, trees } of answer?.sections.get(name)?.files ?? []) {
        if (trees[0] && isBase(file) && next[index]?.emptyFiles.has(file.path))
          throw emptiedFileError(printPath([name]), { kind: 'source', name: trees[0].origin.name, file: file.path });
      }
    });
  },
};

interface Classified {
  readonly answers: Answers;
  readonly sections: ReadonlyMap<string, SuppliedSection>;
}

/** A cache keyed by `Inventory.whole`, which is a new object whenever the sections in the files may have changed. */
const classifications = new WeakMap<WholeFiles, Classified>();

/** The answers, with each file known as a section or an overlay. That depends on which other sections exist. */
export function classifiedAnswers(pipeline: Pipeline): Answers {
  return classify(pipeline).answers;
}

function classify(pipeline: Pipeline): Classified {
  const { inventory, files } = pipeline;
  const known = classifications.get(inventory.whole);
  if (known) return known;
  pipeline.requireReady();
  const fetched = lastAnswers(inventory) ?? [];
  const hasFiles = fetched.some((answer) => answer?.files.length);
  const answers = hasFiles ? fetched.map((answer) => answer?.beside(inventory.namesInFiles(files))) : fetched;
  const hasOwnFile = (name: string): boolean => answers.some((answer) => answer?.sections.get(name)?.files.length);
  const sections = new Map(fetchedNames(answers).map((name) => [name, { hasOwnFile: hasOwnFile(name) }]));
  classifications.set(inventory.whole, { answers, sections });
  return { answers, sections };
}

/** A source's files are read as a directory is, so one that has the name of a whole file makes a section of that name. */
function misplacedSourceFiles(pipeline: Pipeline): Issue[] {
  const { files, settings } = pipeline;
  const stems = settings.locations.filter(({ isFile }) => isFile).map(({ path }) => stemName(path));
  return classifiedAnswers(pipeline).flatMap((source, index) => {
    const layers = stems.flatMap((stem) =>
      settings.declared().has(stem) ? [] : (source?.sections.get(stem)?.files ?? []),
    );
    const misplaced = layers
      .filter(({ file }) => files.layersInWholeFiles(file.at[0] as string).length === 0)
      .map(({ file }): Issue => ({
        message: `a source has a file for each section, so this makes the section ${printPath(file.at)}; split it by its top-level keys`,
        path: '',
        origin: { kind: 'source', name: sourcesOf(settings)[index]?.name, file: file.path },
      }));
    return [...(source?.unread ?? []), ...misplaced];
  });
}
