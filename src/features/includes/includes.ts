import {
  attempt,
  blank,
  ConfigError,
  createMeasure,
  displayFile,
  type ErrorCode,
  exists,
  type Issue,
  type Keys,
  mapChildren,
  mapTree,
  mergeNodes,
  NO_DISK,
  type Node,
  type OtherFiles,
  overLimit,
  printPath,
  problem,
  readText,
  type Settings,
  throwIfFailed,
  toPaths,
  withReason,
} from '#core';
import { readSecretText } from '../../common/read-secret-file.js';
import { formatOf, tagsOf } from '../../formats/options.js';
import { PENDING_MERGE, withPendingMerge } from '../../formats/text/pending-merge.js';
import { dirname, isInside, resolve } from '../../platform/host/path.js';
import { hasDisk } from '../../platform/host/process.js';
import type { VariableOptions } from '../variables/options.js';

/** The directories that an included file may be in. */
export function includeRootsOf(settings: Settings): string[] {
  return [...settings.locations.map(({ path, isFile }) => (isFile ? dirname(path) : path)), ...secretsDirsOf(settings)];
}

function secretsDirsOf({ options, cwd }: Settings): string[] {
  return toPaths((options as VariableOptions).secretsDir, cwd);
}

/** The file that an `!include` or `!file` names. */
export function includedPath(node: Node, from: string): string | undefined {
  const isPath = node.kind === 'leaf' && typeof node.value === 'string' && /^[^\0]+$/.test(node.value);
  return isPath ? resolve(dirname(from), node.value) : undefined;
}

/** Replaces each `!include` of a file with that file's value, and each `!file` with that file's text. */
export class Includes {
  /** The warnings from parsing the included files. */
  readonly warnings: Issue[] = [];
  /**
   * Each file is read once and its nodes are shared. Includes that multiply exponentially ("billion laughs") therefore
   * hit the size limit without being built in memory.
   */
  private readonly files = new Map<string, Node>();
  private readonly expanded = new Map<Node, Node>();
  private readonly chain: string[] = [];
  private readonly measure: ReturnType<typeof createMeasure>;

  constructor(
    private readonly settings: Settings,
    private readonly opened: Set<string>,
    private readonly roots = includeRootsOf(settings),
    private readonly read: OtherFiles = new Map(),
  ) {
    this.measure = createMeasure(settings.limits);
  }

  expandFile(tree: Node, file: string, keys: Keys): Node {
    this.chain.push(file);
    const result = this.expand(tree, file, keys);
    this.chain.pop();
    this.measure(result, keys);
    return result;
  }

  /** For the editor: the file as it is written, but with the keys that `<<: !include` brings. */
  expandMerges(tree: Node, file: string, keys: Keys): Node {
    const visit = (node: Node, at: Keys): Node =>
      withPendingMerge(
        mapChildren(node, (child, key) =>
          key === PENDING_MERGE
            ? mapChildren(child, (mergeSource) =>
                mergeSource.tag ? this.expandMergeSource(mergeSource, file, at) : visit(mergeSource, at),
              )
            : visit(child, [...at, key]),
        ),
        at,
      );
    return visit(tree, keys);
  }

  private expand(node: Node, file: string, keys: Keys): Node {
    const { tag } = node;
    if ((tag === '!include' || tag === '!file') && !tagsOf(this.settings).has(tag))
      return { ...this.include(node, tag, file, keys), written: node };
    if (node.kind === 'leaf') return node;
    let result = this.expanded.get(node);
    if (!result) {
      result = mapChildren(node, (child, key) =>
        key === PENDING_MERGE
          ? mapChildren(child, (mergeSource) => this.expandMergeSource(mergeSource, file, keys))
          : this.expand(child, file, [...keys, key]),
      );
      this.expanded.set(node, (result = withPendingMerge(result, keys)));
    }
    return result;
  }

  /** A failed `<<: !include` throws at once. Its keys are unknown, so no higher layer can replace them. */
  private expandMergeSource(mergeSource: Node, file: string, keys: Keys): Node {
    return throwIfFailed(this.expand(mergeSource, file, keys));
  }

  private include(node: Node, tag: string, from: string, keys: Keys): Node {
    const { settings, chain } = this;
    const { origin } = node;
    const failure = (code: ErrorCode, message: string): ConfigError => problem(code, message, printPath(keys), origin);
    const path = includedPath(node, from);
    if (path === undefined) throw failure('INVALID', `${tag} takes the path of a file`);
    if (!this.roots.some((root) => isInside(path, root)))
      throw failure('READ', `the path of ${tag} leaves the config directories`);
    const known = this.files.get(tag + path);
    if (known) return known;

    this.opened.add(path);
    const failed = (error: ConfigError): Node => ({
      kind: 'leaf',
      value: null,
      origin,
      failure: { error, mayBeCollection: tag === '!include' },
    });
    if (!exists(settings.fs, path)) {
      const why = hasDisk() ? 'does not exist' : `is not embedded, and ${NO_DISK}`;
      const error = failure('READ', `the file of ${tag} ${why}: ${displayFile(path)}`);
      return failed(tag === '!file' ? withReason(error, { kind: 'missing secret file' }) : error);
    }
    const file = settings.fs.nameOf(path);
    let result: Node;
    if (tag === '!file') {
      const text = attempt(() => readSecretText(path, settings, keys, { kind: 'secret', file }));
      if (text instanceof ConfigError) return failed(text);
      this.read.set(path, text !== '');
      result = { kind: 'leaf', value: text, text, isSecret: true, origin: { kind: 'secret', file } };
    } else {
      if (chain.includes(path))
        throw failure('UNRESOLVED', `includes form a cycle: ${[...chain, path].map(displayFile).join(', ')}`);
      if (chain.length > settings.limits.depth) throw overLimit(settings.limits, 'depth', keys, origin);
      const text = readText(path, settings, keys, { kind: 'file', file });
      const trees = formatOf(settings).with({ allowsScalar: true }).parseText(text, file, keys, this.warnings);
      this.read.set(path, trees.length > 0);
      const values = trees.map((tree) => this.expandFile(tree, path, keys));
      result = values.length === 0 ? blank(origin) : values.reduce((lower, upper) => mergeNodes(lower, upper, keys));
      if (secretsDirsOf(settings).some((directory) => isInside(path, directory)))
        result = mapTree(result, (each) => ({ ...each, isSecret: true }));
    }
    this.files.set(tag + path, result);
    return result;
  }
}
