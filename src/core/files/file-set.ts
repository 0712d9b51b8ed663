import { attempt, ConfigError, throwAll } from '../errors.js';
import type { Settings } from '../settings.js';
import { groupBy } from '../tree/group-by.js';
import { childNode, isBlank, type MapNode, type Node } from '../tree/node.js';
import type { Catalog } from './catalog.js';
import type { ConfigFile, FileLayer } from './config-file.js';
import { mergeLayers, throwIfSameLayer } from './merge-layers.js';
import { readLayer } from './read-layer.js';

/** The whole files of a config, which are parsed once for all of its sections. */
export interface WholeFiles {
  layers?: readonly FileLayer[] | undefined;
  /** Whether to parse them again. If one of them is then broken, the old `layers` are kept. */
  isDue?: boolean;
}

/** With more whole files than this, an index of their sections pays off. */
const MAX_SEARCHED = 8;

/** What the files say about each section, in one pass. */
export class FileSet {
  private whole: readonly FileLayer[] | undefined;
  private bySection: Map<string, FileLayer[]> | undefined;

  /**
   * A layer in `known` is used in place of reading its file. `opened` collects the files that the config files include.
   */
  constructor(
    readonly catalog: Catalog,
    private readonly settings: Settings,
    private readonly opened: Set<string>,
    private readonly parsed: WholeFiles,
    private readonly known?: ReadonlyMap<string, FileLayer>,
  ) {}

  wholeLayers(): readonly FileLayer[] {
    const { catalog, parsed } = this;
    this.whole ??= parsed.isDue ? undefined : parsed.layers;
    if (this.whole) return this.whole;
    const layers = (catalog.hasWholeFiles ? catalog.wholeFiles() : []).map((file) => attempt(() => this.read(file)));
    const isBroken = layers.some((layer) => layer instanceof ConfigError);
    this.whole = (isBroken ? parsed.layers : undefined) ?? throwAll(layers);
    Object.assign(parsed, { layers: this.whole, isDue: false });
    return this.whole;
  }

  has(name: string): boolean {
    const kind = this.topOf(name);
    if (kind !== 'file') return kind !== undefined;
    // `db.dev.yaml` is the overlay of an inactive profile, also where a whole file has `db`.
    const dot = name.lastIndexOf('.');
    return dot < 0 || this.layersInWholeFiles(name.slice(0, dot)).length === 0;
  }

  names(): string[] {
    const keys = keysIn(this.wholeLayers());
    // A subdirectory that cannot be listed is a section, and a broken one.
    return [...new Set([...keys, ...this.catalog.candidates()])].filter((name) => attempt(() => this.has(name)));
  }

  /** What the highest layer of a section is: a file of its own, which is not read for this, or a node of a whole file. */
  topOf(name: string): 'file' | Node['kind'] | undefined {
    const own = this.catalog.filesOf(name).at(-1);
    const layers = this.layersInWholeFiles(name);
    const last = layers.at(-1);
    if (!last || (own && this.catalog.byLocation(own, last.file) > 0)) return own && 'file';
    // Mappings merge to a mapping, and merging them only to learn that would cost as much as the load.
    const isPlainMap = (node: Node | undefined): boolean => !node || (node.kind === 'map' && !node.directive);
    if (layers.every(({ trees }) => trees.every((tree) => isPlainMap(childNode(tree, name))))) return 'map';
    const node = mergeLayers(name, layers) as Node;
    if (node.directive === 'reset') return undefined;
    return own && isBlank(node) ? 'file' : node.kind;
  }

  /** Lowest first. It reports all of the section's files that are broken. */
  layersOf(name: string): FileLayer[] {
    const files = this.catalog.filesOf(name);
    // Only files in a directory can conflict by being the same layer. Between two whole files, the order of the
    // locations decides.
    const seen = new Map<string, ConfigFile>();
    const own = files.map((file) =>
      attempt(() => {
        throwIfSameLayer(file, seen);
        return this.read(file);
      }),
    );
    return [...this.layersInWholeFiles(name), ...throwAll(own)].sort((a, b) => this.catalog.byLocation(a.file, b.file));
  }

  layersInWholeFiles(name: string): FileLayer[] {
    const layers = this.wholeLayers();
    if (layers.length <= MAX_SEARCHED) return layers.filter(({ trees }) => trees.some((tree) => childNode(tree, name)));
    return (this.bySection ??= groupBy(layers, (layer) => [...new Set(keysIn([layer]))])).get(name) ?? [];
  }

  nameOf({ path }: ConfigFile): string {
    return this.settings.fs.nameOf(path);
  }

  private read(file: ConfigFile): FileLayer {
    return this.known?.get(file.path) ?? readLayer(file, this.settings, this.opened);
  }
}

/** The top-level keys of some whole files. */
export function keysIn(layers: readonly FileLayer[]): string[] {
  return layers.flatMap(({ trees }) => trees.flatMap((tree) => [...(tree as MapNode).entries.keys()]));
}
