import {
  type ConfigFile,
  type FileLayer,
  type Keys,
  mergeLayers,
  type Node,
  nodeAt,
  type Origin,
  type Pipeline,
  quietly,
} from '#core';
import { inherits } from '../../features/inheritance/options.js';
import { isAboveFile, isHigherFile } from './layer-order.js';
import type { Reading } from './reading.js';
import type { Editor } from './text/editor.js';

/** Says which values of a section come from layers other than the file that is written, and so need not be written. */
export class OtherLayers {
  constructor(
    private readonly editor: Editor,
    private readonly target: ConfigFile,
    private readonly section: string,
    /** A pass over the files as they are under the lock. */
    private readonly now: Pipeline,
  ) {}

  /**
   * Whether another layer will still supply a value after the write: an environment variable, `defaults`, a higher file
   * or `inherit`. `own` is the node that the file has at the path now.
   */
  willSupply(origin: Origin, path: Keys, own: Node | undefined): boolean {
    const { kind, name, file } = origin;
    if (kind !== 'file') return kind !== 'runtime' && (kind !== 'default' || name !== undefined);
    if (!own && inherits(this.now.settings) && this.editor.nodeAt([...path.slice(0, -1), 'inherit'])) return true;
    if (file === this.target.path) return false;
    return own !== undefined || this.isAbove(origin);
  }

  /** Whether a value comes from a layer that wins over the file. */
  isAbove(origin: Origin): boolean {
    return isAboveFile(origin, this.target, this.files, this.now);
  }

  /** The items that higher files add to a list with `!append`. */
  itemsAppendedAbove(list: Reading): Reading[] {
    const above = this.files.filter(({ file }) => isHigherFile(file, this.target, this.now));
    const appended = nodeAt(
      quietly(() => mergeLayers(this.section, above)),
      list.keys.slice(1),
    );
    if (appended?.kind !== 'list' || appended.directive !== 'append' || list.node?.kind !== 'list') return [];
    return list.node.items.flatMap((item, index) => (appended.items.includes(item) ? list.child(index) : []));
  }

  private get files(): readonly FileLayer[] {
    return quietly(() => this.now.layersOf(this.section).files) ?? [];
  }
}
