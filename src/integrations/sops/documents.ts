import {
  asWritten,
  childNode,
  childValue,
  type ConfigError,
  isObject,
  type Keys,
  mapChildren,
  type Node,
  printPath,
  problem,
  toValue,
} from '#core';
import { PENDING_MERGE } from '../../formats/text/pending-merge.js';
import { CIPHERTEXT } from '../../formats/text/yaml-text.js';
import { builtIn } from '../../platform/host/built-in.js';
import { nodeCrypto } from '../../platform/host/node-modules.js';
import { findDataKey } from './data-key.js';
import { DecryptionError } from './decryption-error.js';
import { encryptionRule } from './rules.js';
import type { KeyFinder } from './secret-keys.js';
import { decryptValue, isTextToGo, spellForMac, toTypedValue } from './values.js';

/** The plain trees of a SOPS file. Nothing is returned unless every value decrypts and the MAC of all of them is right. */
export function decryptDocuments(documents: readonly Node[], file: string, at: Keys, keys: KeyFinder): Node[] {
  try {
    return decryptAll(documents, at, keys);
  } catch (error) {
    if (!(error instanceof DecryptionError)) throw error;
    throw problem('READ', `cannot decrypt the file: ${error.message}`, printPath(at), { kind: 'file', file });
  }
}

function decryptAll(documents: readonly Node[], at: Keys, keys: KeyFinder): Node[] {
  if (!builtIn('crypto')) throw new DecryptionError('this host has no node:crypto');
  const metadatas = documents.map((each) => childNode(each, 'sops')).map((node) => node && toValue(node));
  const [metadata] = metadatas;
  const modified = Date.parse(String(childValue(metadata, 'lastmodified')));
  if (Number.isNaN(modified) || metadatas.some((each) => !childValue(each, 'mac')))
    throw new DecryptionError('its sops section is not complete; it may be cut off');
  const dataKey = findDataKey(metadata, keys);
  const coversClearValues = childValue(metadata, 'mac_only_encrypted') !== true;
  const isEncrypted = encryptionRule(metadata, coversClearValues);
  const hash = nodeCrypto().createHash('sha512');
  if (!coversClearValues) hash.update(nodeCrypto().createHash('sha256').update('sops').digest());

  const visit = (node: Node, path: Keys): Node | undefined => {
    if (node.kind !== 'leaf')
      return mapChildren(node, (child, key) =>
        path.length === 0 && key === 'sops' ? undefined : visit(child, [...path, key]),
      );
    const { origin } = node;
    const value = isTextToGo(node) ? node.unquoted : node.value;
    const failure = (message: string): ConfigError =>
      problem(
        'READ',
        `cannot decrypt the file: ${message}`,
        printPath([...at, ...path.filter((key, depth) => key !== PENDING_MERGE && path[depth - 1] !== PENDING_MERGE)]),
        origin,
      );
    if (value === null || value === '') return node;
    const names = path.filter((key) => typeof key === 'string').map((key) => (key === PENDING_MERGE ? '<<' : key));
    const looksEncrypted = typeof value === 'string' && value.startsWith(CIPHERTEXT);
    if (!looksEncrypted) {
      if (isEncrypted(names)) throw failure('this value should be encrypted, so it was put here without sops');
      if (coversClearValues) hash.update(spellForMac(value));
      // The MAC covers the value and not its spelling, so a schema must not depend on the spelling.
      return typeof value === 'string'
        ? { ...node, value }
        : { ...node, unquoted: asWritten({ ...node, unquoted: undefined }) };
    }

    const decrypted = decryptValue(value, dataKey, names.map((name) => `${name}:`).join(''));
    if (decrypted?.type === 'comment' && typeof path.at(-1) === 'number') return undefined;
    const plain = decrypted && toTypedValue(decrypted);
    if (plain === undefined) throw failure(`this value was changed, or moved from another key`);
    hash.update(spellForMac(plain));
    const unquoted = typeof plain === 'string' || isObject(plain) ? undefined : `${plain as number | bigint | boolean}`;
    return { kind: 'leaf', value: plain, unquoted, origin, isSecret: true, isLiteral: true };
  };
  const trees = documents.map((document) => visit(document, []) as Node);

  // Format the time as Go does, whichever program wrote the file.
  const stamp = String(childValue(metadata, 'lastmodified'))
    .replace(/\.\d+/, '')
    .replace(/[-+]00:00$/, 'Z');
  const written = decryptValue(String(childValue(metadata, 'mac')), dataKey, stamp)?.bytes;
  const actual = Buffer.from(hash.digest('hex').toUpperCase());
  if (written?.length !== actual.length || !nodeCrypto().timingSafeEqual(written, actual))
    throw new DecryptionError(`its MAC is wrong: a value was added, removed, moved or changed without sops`);
  return trees;
}
