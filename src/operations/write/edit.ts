import {
  abandonIfPromise,
  aBoolean,
  aFunction,
  aString,
  attempt,
  didYouMean,
  displayFile,
  fields,
  find,
  isBlank,
  isCollection,
  isIndex,
  isList,
  isMapping,
  type Key,
  type Keys,
  type Node,
  nodeAt,
  noSuchSection,
  parsePath,
  parsePathOrRoot,
  type Path,
  problem,
  startsWith,
  type Store,
  valueAt,
} from '#core';
import { includedPath } from '#features/includes';
import { wasAssignedAlone } from '#operations/override';
import { isSameTree } from '../../common/same.js';
import { shapeAt } from '../../common/shapes.js';
import { isTemplate } from '../../common/template.js';
import { schemasOf } from '../../features/schema/options.js';
import { formatOf } from '../../formats/options.js';
import { keysOfName } from './target.js';
import type { Editor } from './text/editor.js';
import { writeFile, type WriteOptions } from './write-file.js';

/** The options of `file.set` in an `edit`. */
export interface SetOptions {
  /** A comment to put above the key. */
  comment?: string;
  /** The key after which a new key is inserted. By default it goes last. */
  after?: string;
  /** Writes the value as it is given. Nothing is compared with what the config reads, and a secret in it is written too. */
  exact?: boolean;
}

/** One file of a section. Paths start inside the section. */
export interface EditableFile {
  set(path: Path, value: unknown, options?: SetOptions): void;
  /** Adds an item to a list. If the list is in a lower file, this one gets `!append`. */
  append(path: Path, value: unknown): void;
  /** Does nothing if this file does not have the key. */
  delete(path: Path): void;
  comment(path: Path, text: string): void;
  commentOut(path: Path): void;
}

export function editFile(
  store: Store,
  name: string,
  change: (file: EditableFile) => void,
  options: WriteOptions,
): void {
  aFunction(change, 'the third argument');
  const at = keysOfName(store, name);
  writeFile(store, at, options, (editor, writeBack, request) => {
    const start = at.slice(editor.content.file.at.length);
    let isOpen = true;
    const keysOf = (path: Path): Keys => {
      if (!isOpen) throw problem('USAGE', 'the file can be changed only until the function given to edit returns');
      const keys = [...start, ...parsePathOrRoot(path)];
      refuseInsideInclude(store, editor, keys);
      return keys;
    };
    const existing = (path: Path): Keys => {
      const keys = keysOf(path);
      if (editor.nodeAt(keys)) return keys;
      const parent = editor.nodeAt(keys.slice(0, -1));
      const hint = parent?.kind === 'map' ? didYouMean(String(keys.at(-1)), parent.entries.keys()) : '';
      throw editor.refusal(keys, `this file does not have the key${hint}`, 'KEY_NOT_FOUND');
    };
    const comment = (path: Path, text: string): void => {
      aString(text, 'the comment');
      editor.comment(existing(path), text);
    };

    const remove = (keys: Keys, asComment: boolean): void => {
      editor.delete(keys, asComment);
      request.removed.push(keys);
    };

    try {
      const result: unknown = change({
        set(path, value, setOptions = {}) {
          fields({ comment: aString, after: aString, exact: aBoolean })(setOptions, 'options');
          const keys = keysOf(path);
          const after = setOptions.after === undefined ? undefined : siblingOf(editor, keys, start, setOptions.after);
          if (after !== undefined) existing([...keys.slice(start.length, -1), after]);
          const node = setOptions.exact ? writeBack.toLiteralNode(value, keys) : writeBack.named(value, keys);
          setNode(store, editor, keys, node, after);
          request.set.push(keys);
          if (setOptions.comment !== undefined) comment(path, setOptions.comment);
        },
        append(path, value) {
          const keys = keysOf(path);
          refuseInsideInclude(store, editor, [...keys, 0]);
          appendItem(store, editor, keys, writeBack.item(value, keys));
          request.appended.push(keys);
        },
        delete: (path) => remove(keysOf(path), false),
        comment,
        commentOut: (path) => remove(existing(path), true),
      });
      if (abandonIfPromise(result)) throw problem('USAGE', 'edit is synchronous, so its function may not be async');
    } finally {
      isOpen = false;
    }
  });
}

export function saveRuntime(store: Store, name: string, options: WriteOptions): void {
  const at = keysOfName(store, name);
  const sections = store.visiblePipeline();
  const values = valueAt(store.runtime.values, at);
  if (values === undefined && !sections.has(at[0] as string)) throw noSuchSection(at, sections.names);
  writeFile(store, at, options, (editor, writeBack, request) => {
    const visit = (value: unknown, keys: Keys, isInCopy: boolean, isAlone: boolean): void => {
      const old = editor.nodeAt(keys);
      const entries = isMapping(value) ? Object.entries(value) : [];
      const isPatch = old?.kind === 'list' && entries.length > 0 && entries.every(([key]) => isIndex(key));
      if (isPatch && old.directive === 'append') throw editor.refusal(keys, OTHER_LAYER);
      if (old?.tag === '!include' && isInCopy && isSameTree(writeBack.inside(value, keys, true), old)) return;
      if (
        isMapping(value) &&
        (old?.kind === 'map' || isPatch || (entries.length > 0 && (!old || isBlank(old) || old.tag === '!include')))
      ) {
        const isCopy = isInCopy || writeBack.isCopy(value, keys);
        for (const [key, child] of entries) {
          const isChildAlone = wasAssignedAlone(value, key);
          visit(child, [...keys, key], isCopy && !isChildAlone, isChildAlone);
        }
      } else if (value !== undefined) {
        refuseInsideInclude(store, editor, keys);
        const isOneValue = isAlone && !isCollection(value);
        setNode(
          store,
          editor,
          keys,
          isOneValue ? writeBack.named(value, keys) : writeBack.inside(value, keys, isInCopy),
        );
        request.set.push(keys);
      }
    };
    visit(values, at.slice(editor.content.file.at.length), false, true);
  });
}

const OTHER_LAYER = 'the list has items from another layer, which are never written; set the whole list';

function setNode(store: Store, editor: Editor, keys: Keys, node: Node | undefined, after?: Key): void {
  if (!node) return;
  const { at } = editor.content.file;
  keys.forEach((key, depth) => {
    const above = keys.slice(0, depth);
    if (!isIndex(key) || at.length + depth === 0 || (editor.nodeAt(above)?.kind ?? 'leaf') !== 'leaf') return;
    if (isList(attempt(() => find(store, [...at, ...above])))) throw editor.refusal(above, OTHER_LAYER);
  });
  if (keys.length === 0 && node.kind === 'leaf')
    throw editor.refusal(keys, 'a file must be a mapping or a list', 'USAGE');
  editor.set(keys, node, after);
}

function appendItem(store: Store, editor: Editor, keys: Keys, item: Node): void {
  const inFile = editor.nodeAt(keys);
  if (inFile?.kind === 'list' && !inFile.tag) return editor.set([...keys, inFile.items.length], item);
  if (inFile && (inFile.kind !== 'leaf' || inFile.value !== null))
    throw editor.refusal(keys, 'this file has no list here to append to');
  const path = [...editor.content.file.at, ...keys];
  const { tree } = store.pipeline().merge(String(path[0]));
  const schema = schemasOf(store.settings).of(String(path[0]));
  const below = nodeAt(tree, path.slice(1));
  if (below && below.kind !== 'list' && !isBlank(below) && !isTemplate(below) && !inFile)
    throw editor.refusal(keys, 'the config has no list here to append to');
  // A null or a `!reset` in this file discards the list of the lower layers, so there is nothing to append to.
  const hasList =
    (!inFile || isBlank(inFile)) && (below ? !isBlank(below) : shapeAt(schema?.shape, path.slice(1))?.preset);
  setNode(store, editor, keys, {
    kind: 'list',
    items: [item],
    origin: item.origin,
    directive: hasList ? 'append' : undefined,
  });
}

function refuseInsideInclude({ settings }: Store, editor: Editor, keys: Keys): void {
  if (!formatOf(settings).parsing.includes) return;
  const holder = keys.map((_, depth) => editor.nodeAt(keys.slice(0, depth))).find((node) => node?.tag === '!include');
  const file = holder && includedPath(holder, editor.content.file.path);
  if (file) throw editor.refusal(keys, `this is inside an included value; edit ${displayFile(file)} itself`);
}

/** `after` may be a key, or the path of that key. */
function siblingOf(editor: Editor, keys: Keys, start: Keys, after: string): Key {
  const parent = keys.slice(0, -1);
  if (editor.nodeAt([...parent, after])) return after;
  const path = [...start, ...parsePath(after)];
  return path.length === keys.length && startsWith(path, parent) ? (path.at(-1) as Key) : after;
}
