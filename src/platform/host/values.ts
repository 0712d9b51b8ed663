import type * as Util from 'node:util';
import { portableEqual } from '#portable';
import { builtIn, unlessItThrows } from './built-in.js';

let nodeUtil: Partial<typeof Util> | undefined;
/** Asked for when it is first needed, because Node then loads more of its own modules. */
const util = (): Partial<typeof Util> => (nodeUtil ??= builtIn<Partial<typeof Util>>('util') ?? {});
const hostBuffer = (): typeof Buffer | undefined => (globalThis as { Buffer?: typeof Buffer }).Buffer;

export function isDeepStrictEqual(a: unknown, b: unknown): boolean {
  return (util().isDeepStrictEqual ?? portableEqual)(a, b);
}

/** All that `console.log` could show of a value. Undefined for an instance, on a host that cannot tell. */
export function printedForm(value: unknown): string | undefined {
  const { inspect } = util();
  if (inspect) return inspect(value, { depth: 16 });
  if (value instanceof Date || value instanceof RegExp) return value.toString();
  return typeof value === 'object' ? undefined : (value as string | undefined)?.toString();
}

export function byteLength(text: string): number {
  return hostBuffer()?.byteLength(text) ?? new TextEncoder().encode(text).length;
}

/** The copy is a Buffer if the host has that class. */
export function copyOfBytes(bytes: Uint8Array): Uint8Array {
  return hostBuffer()?.from(bytes) ?? Uint8Array.from(bytes);
}

export function fromBase64(text: string): Uint8Array | undefined {
  return (
    hostBuffer()?.from(text, 'base64') ??
    unlessItThrows(() => Uint8Array.from(atob(text), (char) => char.charCodeAt(0)))
  );
}

export function toBase64(bytes: Uint8Array): string {
  return (
    hostBuffer()?.from(bytes).toString('base64') ??
    btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))
  );
}

/** jsdom has no global `TextDecoder`. */
export function createDecoder(
  encoding?: string,
  options?: { fatal: boolean; ignoreBOM: boolean },
): InstanceType<typeof TextDecoder> {
  const Decoder = typeof TextDecoder === 'function' ? TextDecoder : (util() as typeof Util).TextDecoder;
  return new Decoder(encoding, options);
}
