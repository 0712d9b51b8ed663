import type { Leaf } from '#core';
import { readAs } from '../../common/read-as.js';
import { nodeCrypto } from '../../platform/host/node-modules.js';

const ENCRYPTED = /^ENC\[AES256_GCM,data:([\w+/=]*),iv:([\w+/=]+),tag:([\w+/]{22}==),type:(\w+)\]$/;

export interface Decrypted {
  readonly type: string;
  readonly bytes: Buffer;
}

/** `context` is the additional data, which ties a value to its place. Undefined if it does not decrypt there. */
export function decryptValue(text: string, dataKey: Uint8Array, context: string): Decrypted | undefined {
  const [, data, iv = '', tag = '', type = ''] = ENCRYPTED.exec(text) ?? [];
  if (data === undefined) return undefined;
  try {
    const decipher = nodeCrypto().createDecipheriv('aes-256-gcm', dataKey, Buffer.from(iv, 'base64'), {
      authTagLength: 16,
    });
    decipher.setAAD(Buffer.from(context));
    decipher.setAuthTag(Buffer.from(tag, 'base64'));
    return { type, bytes: Buffer.concat([decipher.update(Buffer.from(data, 'base64')), decipher.final()]) };
  } catch {
    return undefined;
  }
}

/** Undefined if the text does not fit its type. A time stays text, as it does in any YAML 1.2 file. */
export function toTypedValue({ type, bytes }: Decrypted): unknown {
  const text = bytes.toString();
  // A string in Go may hold any bytes.
  if (type === 'bytes' || (type === 'str' && !Buffer.from(text).equals(bytes))) return bytes;
  if (type === 'str' || type === 'time') return text;
  if (type === 'bool') return /^(?:true|false)$/i.test(text) ? /^t/i.test(text) : undefined;
  if (type === 'int') return /^-?\d+$/.test(text) ? readAs('number', text) : undefined;
  return type === 'float' && /^(?:-?\d+(?:\.\d+)?|[-+]Inf|NaN)$/.test(text)
    ? Number(text.replace('Inf', 'Infinity'))
    : undefined;
}

/** Whether an unquoted number is too large for Go. sops then treats it as a string, and writes it without quotes. */
export function isTextToGo({ value, unquoted = '' }: Leaf): boolean {
  if (typeof value === 'bigint') return /^0[xo]/.test(unquoted) ? value >= 2n ** 64n : !Number.isFinite(Number(value));
  return typeof value === 'number' && !Number.isFinite(value) && /\d/.test(unquoted);
}

/** Formats a value as sops does for the MAC. A number has Go's shortest digits, with no exponent. */
export function spellForMac(value: unknown): string | Buffer {
  if (Buffer.isBuffer(value)) return value;
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value !== 'number') return String(value);
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : `${value < 0 ? '-' : '+'}Inf`;
  const [, sign = '', first = '', rest = '', exponent] = /^(-?)(\d)\.?(\d*)e([-+]\d+)$/.exec(String(value)) ?? [];
  if (exponent === undefined) return Object.is(value, -0) ? '-0' : String(value);
  const power = Number(exponent);
  return sign + (power > 0 ? (first + rest).padEnd(power + 1, '0') : `0.${'0'.repeat(-power - 1)}${first}${rest}`);
}
