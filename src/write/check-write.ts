import { attempt, ConfigError, type Issue, throwAll } from '../error.js';
import { Catalog } from '../files/catalog.js';
import { type FileLayer, isWhole } from '../files/config-file.js';
import { FileSet } from '../files/file-set.js';
import { mergeLayers } from '../files/merge-layers.js';
import { loadedNames, prepareSwap } from '../live/swap.js';
import type { SectionLayers } from '../section/section-layers.js';
import { templatesIn } from '../section/template.js';
import type { Pipeline, PipelineInput } from '../store/pipeline.js';
import type { Store } from '../store/store.js';
import type { Change } from '../tree/diff.js';
import { childrenOf } from '../tree/node.js';
import { parsePath, startsWith } from '../tree/path.js';
import type { Key, Keys } from '../tree/plain.js';

/** Runs the ordinary pipeline with the new file in place of the old. Returns the function that makes the swap. */
export function prepareWrite(store: Store, name: string, layer: FileLayer, edited: readonly Keys[]): () => Change[] {
  const { settings, slots, openedFiles } = store;
  const { path } = layer.file;
  const files = new FileSet(new Catalog(settings, path), settings, openedFiles, new Map([[path, layer]]));
  const input: Partial<PipelineInput> = {
    files,
    has: (other) =>
      store.isDeclared(other) || files.has(other) || (other !== name && store.has(other, [...store.overrides])),
    remembered: (other) => (other === name ? undefined : slots.get(other)?.inputs),
  };

  const pipeline = store.pipeline(input);
  const dependents = loadedNames(store).filter((other) => slots.get(other)?.section?.refs.includes(name));
  const swap = prepareSwap(store, pipeline, [name, ...dependents], store.freshFiles());
  if (isWhole(layer.file) && settings.interpolate) refuseBrokenNeighbours(store, name, layer, store.pipeline(input));

  // A higher layer can hide a wrong value here, which would then break the next machine that lacks that layer.
  const layers = files.layersOf(name);
  const tree = mergeLayers(name, layers.slice(0, layers.indexOf(layer) + 1));
  const bare: SectionLayers = { ...pipeline.inputs(name), tree };
  const remembered = (other: string): SectionLayers | undefined => (other === name ? bare : slots.get(other)?.inputs);
  const failure = attempt(() => store.pipeline({ ...input, overrides: [], remembered }).section(name, undefined));
  const isEdited = (issue: Issue): boolean =>
    issue.origin?.file === path && edited.some((keys) => startsWith(parsePath(issue.path), keys));
  const hidden = failure instanceof ConfigError ? failure.issues.filter(isEdited) : [];
  if (hidden.length > 0) throw new ConfigError('INVALID', hidden);
  return swap;
}

/** The other sections of a whole file may refer to this one, whether or not they are loaded. */
function refuseBrokenNeighbours(store: Store, name: string, { trees }: FileLayer, after: Pipeline): void {
  const before = store.pipeline({ files: store.freshFiles() });
  const others = trees
    .flatMap((tree) => [...childrenOf(tree)])
    .filter(([key, node]) => key !== name && templatesIn(node, []).length > 0);
  const fails = (pipeline: Pipeline, other: Key): unknown =>
    attempt(() => void pipeline.section(String(other), undefined));
  throwAll(others.map(([other]) => !fails(before, other) && fails(after, other)));
}
