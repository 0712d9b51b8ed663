import {
  type ConfigError,
  type Keys,
  type Leaf,
  leavesOf,
  type ListNode,
  mapTree,
  type Node,
  nodeAt,
  type Origin,
  printPath,
  problem,
  withLineFeeds,
} from '#core';
import { parseJson } from '#formats/json';
import { parseYaml } from '#formats/yaml-parser';
import type { Decrypt } from '../options.js';
import { isJsonFile } from '../text/json-lexeme.js';
import { withPendingMerge } from '../text/pending-merge.js';
import { CIPHERTEXT, type ParseOptions, SECOND_DOCUMENT, YamlText } from '../text/yaml-text.js';

/**
 * Parses a text that contains `ENC[AES256_GCM`. The result is never cached. Undefined if no value is a ciphertext, as
 * when the match was only in a comment.
 */
export function parseEncrypted(
  { text, file, keys, options: parsing }: YamlText,
  decrypt: Decrypt | undefined,
): Node[] | undefined {
  const documents = documentsOf(text, file, keys, { ...parsing, unknownTags: 'ignore' });
  const ciphertext = firstCiphertext(documents);
  if (!ciphertext) return undefined;

  const failure = (message: string, origin: Origin): ConfigError => problem('READ', message, printPath(keys), origin);
  if (!documents.some((each) => nodeAt(each, ['sops', 'mac'])))
    throw failure('this is a SOPS ciphertext, but the file has no sops.mac; it may be cut off', ciphertext.origin);
  if (!decrypt)
    throw failure("the file is encrypted with SOPS; pass decrypt: sops() from 'yamlfold/sops', or --sops", {
      kind: 'file',
      file,
    });

  // The MAC does not cover tags, so an added tag could change what a value means without being detected.
  const trees = decrypt(
    documentsOf(text, file, keys, { ...parsing, refusesTags: true, duplicateKeys: 'error' }),
    file,
    keys,
  )
    .map((tree) => mapTree(tree, (node) => withPendingMerge(node, keys)))
    // sops turns an empty document, such as a closing `---`, into one that has only the `sops` key.
    .filter((tree, index) => index === 0 || tree.kind !== 'map' || tree.entries.size > 0);
  if (parsing.documents === 'list')
    return [{ kind: 'list', items: trees, origin: { kind: 'file', file, line: 1, column: 1 } }];
  if (trees[1] && parsing.documents === 'error')
    throw problem('SYNTAX', SECOND_DOCUMENT, printPath(keys), trees[1].origin);
  return trees;
}

/** For a file whose name says that it is encrypted. A ciphertext in a comment does not count. */
export function requireCiphertext(text: string, file: string, keys: Keys, parsing: ParseOptions): void {
  const lenient: ParseOptions = { ...parsing, unknownTags: 'ignore' };
  if (text.includes(CIPHERTEXT) && firstCiphertext(documentsOf(withLineFeeds(text), file, keys, lenient))) return;
  const message = 'the name says that the file is encrypted, but it is not, or is cut off';
  throw problem('READ', message, printPath(keys), { kind: 'file', file });
}

function documentsOf(text: string, file: string, keys: Keys, parsing: ParseOptions): readonly Node[] {
  const source = new YamlText(text, file, keys, { ...parsing, version: '1.2', documents: 'list' });
  const [list] = isJsonFile(file) ? parseJson(source) : parseYaml(source);
  return (list as ListNode | undefined)?.items ?? [];
}

function firstCiphertext(documents: readonly Node[]): Leaf | undefined {
  return documents
    .flatMap((each) => leavesOf(each))
    .find(({ value }) => typeof value === 'string' && value.startsWith(CIPHERTEXT));
}
