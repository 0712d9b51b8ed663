import { childValue, isList } from '#core';
import { openAge } from './age.js';
import { DecryptionError } from './decryption-error.js';
import { ADD_A_RECIPIENT, findSecretKeys, type KeyFinder } from './secret-keys.js';

const OTHER_KINDS = {
  pgp: 'PGP',
  kms: 'AWS KMS',
  gcp_kms: 'GCP KMS',
  hckms: 'Huawei KMS',
  azure_kv: 'Azure Key Vault',
  hc_vault: 'Vault',
};

const listAt = (parent: unknown, key: string): unknown[] => [childValue(parent, key)].filter(isList).flat();

/** The key that the file's values are encrypted with. `metadata` is the file's `sops` mapping. */
export function findDataKey(metadata: unknown, finder: KeyFinder): Uint8Array {
  const groups = listAt(metadata, 'key_groups');
  if (groups.length > 1)
    throw new DecryptionError(
      `its key is split into Shamir shares, which yamlfold cannot join; use one key group, and ${ADD_A_RECIPIENT}`,
    );
  const group = groups[0] ?? metadata;
  const recipients = listAt(group, 'age').map((each) => ({
    name: String(childValue(each, 'recipient')),
    sealed: String(childValue(each, 'enc')),
  }));
  const usable = recipients.filter(({ name }) => !otherKindOf(name));
  const others = [
    ...Object.entries(OTHER_KINDS).flatMap(([key, kind]) => (listAt(group, key).length > 0 ? kind : [])),
    ...recipients.flatMap(({ name }) => otherKindOf(name) ?? []),
  ];
  const unusable = `${[...new Set(others)].join(', ')} keys, which yamlfold cannot use; ${ADD_A_RECIPIENT}`;
  if (usable.length === 0)
    throw new DecryptionError(
      others.length > 0 ? `it is encrypted only to ${unusable}` : 'it names no recipient; it may be cut off',
    );

  const { usable: keys, notes, hasUnsupportedKey } = findSecretKeys(finder);
  let damage: unknown;
  for (const { sealed } of keys.length > 0 ? usable : []) {
    try {
      const key = openAge(sealed, keys);
      if (key?.length === 32) return key;
    } catch (error) {
      damage = error; // Another recipient's copy may be undamaged.
    }
  }
  if (damage instanceof Error) throw damage;
  const where = finder.given ? 'the keys option' : 'SOPS_AGE_KEY, SOPS_AGE_KEY_FILE or sops/age/keys.txt';
  const cause =
    keys.length === 0 ? `there is no age key in ${where}` : `no age key in ${where} is one of its recipients`;

  const advice =
    others.length > 0 ? [`it is also encrypted to ${unusable}`] : hasUnsupportedKey ? [ADD_A_RECIPIENT] : [];
  throw new DecryptionError([cause, ...notes, ...advice].join('; '));
}

function otherKindOf(recipient: string): string | undefined {
  if (recipient.startsWith('ssh-')) return 'SSH';
  if (/^age1(?:tag)?pq1/.test(recipient)) return 'post-quantum';
  // Bech32 has no 1 after its separator, so a second one ends the name of a plug-in.
  return /^age1.+1/.test(recipient) ? 'plug-in' : undefined;
}
