import { displayFile, problem } from '../errors.js';
import { mergeNodes } from '../tree/merge.js';
import { nest, type Placed } from '../tree/nest.js';
import { childNode, emptyMap, type Node, nodeAt } from '../tree/node.js';
import { printPath } from '../tree/path.js';
import { type ConfigFile, type FileLayer, isWhole } from './config-file.js';

/** The layers of one section as one tree. */
export function mergeLayers(name: string, layers: readonly FileLayer[], below?: Node): Node | undefined {
  let tree = below;
  // Files of the same depth and rank are merged as one batch, because merging them one by one would copy their parent
  // mapping for each file.
  let batch: Placed[] = [];
  layers.forEach(({ file, trees }, index) => {
    trees.forEach((each, document) => {
      const node = isWhole(file) ? childNode(each, name) : each;
      if (document > 0) mergeBatch();
      if (node) batch.push({ keys: isWhole(file) ? [name] : file.at, node });
    });
    // An empty file is an empty mapping, at any depth.
    if (trees.length === 0 && file.at.length > 1 && !nodeAt(tree, file.at.slice(1)))
      batch.push({ keys: file.at, node: emptyMap({ kind: 'file', file: file.path }) });
    const next = layers[index + 1]?.file;
    if (!next || file.at.length < 2 || rankOf(file) !== rankOf(next)) mergeBatch();
  });
  return tree;

  function mergeBatch(): void {
    if (batch.length > 0) tree = mergeNodes(tree, nest(batch, 1), [name]);
    batch = [];
  }
}

function rankOf({ location, isLocal, profile, at, isEncrypted }: ConfigFile): string {
  return `${location}\0${isLocal}\0${profile ?? ''}\0${at.length}\0${isEncrypted}`;
}

export function throwIfSameLayer(file: ConfigFile, seen: Map<string, ConfigFile>): void {
  const layer = `${rankOf(file)}\0${file.at.join('/')}`;
  const twin = seen.get(layer);
  seen.set(layer, file);
  if (!twin) return;
  const message = `${displayFile(twin.path)} is the same layer; keep one of the two files`;
  throw problem('CONFLICT', message, printPath(file.at), { kind: 'file', file: file.path });
}
