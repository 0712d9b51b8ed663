// Writes what `sops encrypt` would, so that the tour and the tests need neither that program nor a committed key.
import { createCipheriv, createHash, randomBytes } from 'node:crypto';
import { armor, Encrypter, generateX25519Identity, identityToRecipient } from 'age-encryption';
import { dump } from 'yamlfold';

export async function newKey() {
  const key = await generateX25519Identity();
  return { key, recipient: await identityToRecipient(key) };
}

/** Stands for a value of a type that JavaScript does not tell apart, such as a `comment` or a `time`. */
export class Typed {
  constructor(type, text) {
    Object.assign(this, { type, text });
  }
}

function typed(value) {
  if (value instanceof Typed) return value;
  if (typeof value === 'boolean') return new Typed('bool', value ? 'True' : 'False');
  if (typeof value === 'string') return new Typed('str', value);
  return new Typed(typeof value === 'bigint' || Number.isInteger(value) ? 'int' : 'float', String(value));
}

/** The encrypted tree, with its `sops` mapping. `rules` are sops's own, such as `{ encrypted_regex: '^pass$' }`. */
export async function encrypt(plain, recipients, rules = { unencrypted_suffix: '_unencrypted' }) {
  const dataKey = randomBytes(32);
  const seal = ({ type, text }, context) => {
    const iv = randomBytes(32);
    const cipher = createCipheriv('aes-256-gcm', dataKey, iv).setAAD(Buffer.from(context));
    const data = Buffer.concat([cipher.update(text), cipher.final()]);
    const parts = Object.entries({ data, iv, tag: cipher.getAuthTag() }).map(
      ([name, bytes]) => `${name}:${bytes.toString('base64')}`,
    );
    return `ENC[AES256_GCM,${parts.join()},type:${type}]`;
  };
  const isSecret = (keys) =>
    rules.encrypted_regex
      ? keys.some((key) => key.match(rules.encrypted_regex))
      : !keys.some((key) => key.endsWith(rules.unencrypted_suffix));

  const mac = createHash('sha512');
  if (rules.mac_only_encrypted) mac.update(createHash('sha256').update('sops').digest());
  const visit = (value, keys) => {
    if (value === null || value === '') return value;
    if (Array.isArray(value)) return value.map((item) => visit(item, keys));
    if (value.constructor === Object)
      return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, visit(child, [...keys, key])]));
    if (value.type !== 'comment' && (isSecret(keys) || !rules.mac_only_encrypted)) mac.update(typed(value).text);
    return isSecret(keys) ? seal(typed(value), keys.map((key) => `${key}:`).join('')) : value;
  };
  const tree = visit(plain, []);

  const age = [];
  for (const recipient of recipients) {
    const encrypter = new Encrypter();
    encrypter.addRecipient(recipient);
    age.push({ recipient, enc: armor.encode(await encrypter.encrypt(dataKey)) });
  }
  const lastmodified = new Date().toISOString().replace(/\.\d+/, '');
  const sealed = seal(typed(mac.digest('hex').toUpperCase()), lastmodified);
  return { ...tree, sops: { age, lastmodified, mac: sealed, ...rules, version: '3.13.2' } };
}

export const sopsFile = async (...parameters) => dump(await encrypt(...parameters));
