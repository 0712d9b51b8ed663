// Opens an age file (age-encryption.org/v1) with an X25519 key. The age-encryption package can do so only asynchronously.

import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { nodeCrypto } from '../../platform/host/node-modules.js';
import { DecryptionError } from './decryption-error.js';

const ARMOUR = /^\s*-----BEGIN AGE ENCRYPTED FILE-----([\w+/=\s]+)-----END AGE ENCRYPTED FILE-----\s*$/;
const VERSION = 'age-encryption.org/v1';
const X25519_STANZA = /\n-> X25519 ([A-Za-z\d+/]{43})\n([A-Za-z\d+/]{43})(?=\n)/g;
// What DER puts before the 32 bytes of an X25519 key.
const PRIVATE_KEY_START = '302e020100300506032b656e04220420';
const PUBLIC_KEY_START = '302a300506032b656e032100';
const NONCE_BYTES = 12;
const SALT_BYTES = 16;

/** The content of a small armoured file, or undefined if none of the secret keys opens it. */
export function openAge(armoured: string, secretKeys: readonly Uint8Array[]): Uint8Array | undefined {
  const damaged = new DecryptionError('the encrypted data key in sops.age is damaged');
  const bytes = Buffer.from(ARMOUR.exec(armoured)?.[1] ?? '', 'base64');
  const text = bytes.toString('latin1');
  const footer = /\n--- ([A-Za-z\d+/]{43})\n/.exec(text);
  if (!footer || !text.startsWith(`${VERSION}\n`)) throw damaged;
  const header = text.slice(0, footer.index + '\n---'.length);

  for (const [, share = '', wrapped = ''] of header.matchAll(X25519_STANZA)) {
    for (const secretKey of secretKeys) {
      const fileKey = unwrap(Buffer.from(share, 'base64'), Buffer.from(wrapped, 'base64'), secretKey);
      if (!fileKey) continue;
      const mac = nodeCrypto()
        .createHmac('sha256', derive(fileKey, new Uint8Array(), 'header'))
        .update(header, 'latin1')
        .digest();
      const payload = bytes.subarray(footer.index + footer[0].length);
      // A data key fits in one chunk. The last byte of the nonce is 1, which marks the final chunk.
      const nonce = new Uint8Array(NONCE_BYTES).fill(1, NONCE_BYTES - 1);
      const content = open(
        derive(fileKey, payload.subarray(0, SALT_BYTES), 'payload'),
        nonce,
        payload.subarray(SALT_BYTES),
      );
      if (!content || !nodeCrypto().timingSafeEqual(mac, Buffer.from(footer[1] as string, 'base64'))) throw damaged;
      return content;
    }
  }
  return undefined;
}

function unwrap(share: Buffer, wrapped: Buffer, secretKey: Uint8Array): Uint8Array | undefined {
  const privateKey = nodeCrypto().createPrivateKey({
    key: Buffer.concat([Buffer.from(PRIVATE_KEY_START, 'hex'), secretKey]),
    format: 'der',
    type: 'pkcs8',
  });
  const recipient = nodeCrypto()
    .createPublicKey(privateKey)
    .export({ format: 'der', type: 'spki' })
    .subarray(PUBLIC_KEY_START.length / 2);
  let shared: Buffer;
  try {
    const publicKey = nodeCrypto().createPublicKey({
      key: Buffer.concat([Buffer.from(PUBLIC_KEY_START, 'hex'), share]),
      format: 'der',
      type: 'spki',
    });
    shared = nodeCrypto().diffieHellman({ privateKey, publicKey });
  } catch {
    return undefined;
  }
  // A share of low order gives all zeros, whatever the key. OpenSSL throws for that, but not every runtime has OpenSSL.
  if (shared.every((byte) => byte === 0)) return undefined;
  return open(
    derive(shared, Buffer.concat([share, recipient]), `${VERSION}/X25519`),
    new Uint8Array(NONCE_BYTES),
    wrapped,
  );
}

function derive(key: Uint8Array, salt: Uint8Array, label: string): Uint8Array {
  return new Uint8Array(nodeCrypto().hkdfSync('sha256', key, salt, label, 32));
}

// From @noble/ciphers, because Bun's node:crypto has no ChaCha20-Poly1305.
function open(key: Uint8Array, nonce: Uint8Array, sealed: Uint8Array): Uint8Array | undefined {
  try {
    return chacha20poly1305(key, nonce).decrypt(new Uint8Array(sealed));
  } catch {
    return undefined;
  }
}
