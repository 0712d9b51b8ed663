import { bech32 } from 'bech32';
import { attempt, DEFAULT_LIMITS, exists, readText } from '#core';
import { Disk, readPipe } from '../../platform/disk/disk.js';
import { nodeOs } from '../../platform/host/node-modules.js';
import { join } from '../../platform/host/path.js';

export const ADD_A_RECIPIENT = 'add an X25519 age recipient with `sops rotate -i --add-age <recipient>`';

export interface SecretKeys {
  readonly usable: readonly Uint8Array[];
  /**
   * Notes for the error message: unusable keys, such as `a post-quantum key`, and the places that could not be read.
   */
  readonly notes: readonly string[];
  /** Whether it found a real secret key of a kind that yamlfold cannot use, such as an SSH key. */
  readonly hasUnsupportedKey: boolean;
}

export interface KeyFinder {
  /** The `keys` option. */
  readonly given: readonly string[] | undefined;
  /** The texts of key files that are pipes, which can be read only once. */
  readonly piped: Map<string, string>;
}

/**
 * The keys of the `keys` option. Without it, those that `sops` collects from its environment variables and its key
 * file.
 */
export function findSecretKeys({ given, piped }: KeyFinder): SecretKeys {
  const notes = new Set<string>();
  const texts = given ?? defaultKeyTexts(notes, piped);
  const unusable = new Set<KeyKind>();
  const usable = texts
    .flatMap((text) => text.split(/[\r\n]+/))
    .flatMap((line) => (/^\s*AGE-/i.test(line) ? line.trim().split(/\s+/) : line.trim()))
    .filter((line) => line !== '' && !line.startsWith('#'))
    .flatMap((line) => {
      const key = decodeKey(line);
      if (!key) unusable.add(kindOf(line));
      return key ? [key] : [];
    });
  return {
    usable,
    notes: [...notes, ...[...unusable].map((kind) => `yamlfold cannot use ${KEY_NAMES[kind]} that it was given`)],
    hasUnsupportedKey: [...unusable].some((kind) => kind !== 'public' && kind !== 'malformed'),
  };
}

function defaultKeyTexts(notes: Set<string>, piped: KeyFinder['piped']): string[] {
  const { SOPS_AGE_KEY, SOPS_AGE_KEY_FILE, SOPS_AGE_KEY_CMD, XDG_CONFIG_HOME, APPDATA } = process.env;
  const inHome = (...path: string[]): string | undefined => {
    try {
      return join(nodeOs().homedir(), ...path);
    } catch {
      return undefined; // A container's user may have no home.
    }
  };
  const platformDirectory =
    process.platform === 'darwin' ? inHome('Library', 'Application Support') : inHome('.config');
  const directory = process.platform === 'win32' ? APPDATA : XDG_CONFIG_HOME || platformDirectory;
  const usual = directory && join(directory, 'sops', 'age', 'keys.txt');
  const read = (file: string, name: string): string => {
    const fromPipe = piped.get(file) ?? readPipe(file);
    if (fromPipe !== undefined) return piped.set(file, fromPipe).get(file) as string;
    const text = attempt(() =>
      readText(file, { limits: DEFAULT_LIMITS, encoding: undefined, fs: new Disk() }, [], { kind: 'secret' }),
    );
    if (typeof text !== 'string') notes.add(`${name}: ${text.issues[0]?.message}`);
    return typeof text === 'string' ? text : '';
  };
  if (SOPS_AGE_KEY_CMD) notes.add('yamlfold does not run SOPS_AGE_KEY_CMD');
  // Messages name SOPS_AGE_KEY_FILE and not its value, because people put the secret key itself there by mistake.
  return [
    SOPS_AGE_KEY ?? '',
    SOPS_AGE_KEY_FILE ? read(SOPS_AGE_KEY_FILE, 'SOPS_AGE_KEY_FILE') : '',
    usual && exists(new Disk(), usual) ? read(usual, usual) : '',
  ];
}

// With the bech32 package, because webpack 5.114's minifier turns our copy of @scure/base into code that does not parse.
function decodeKey(text: string): Uint8Array | undefined {
  const decoded = bech32.decodeUnsafe(text);
  const bytes = decoded?.prefix === 'age-secret-key-' ? bech32.fromWordsUnsafe(decoded.words) : undefined;
  return bytes?.length === 32 ? Uint8Array.from(bytes) : undefined;
}

const KEY_NAMES = {
  postQuantum: 'a post-quantum key',
  plugIn: "a plug-in's key",
  ssh: 'an SSH key',
  public: 'a public key',
  malformed: 'a malformed key',
};
type KeyKind = keyof typeof KEY_NAMES;

function kindOf(line: string): KeyKind {
  if (/^AGE-SECRET-KEY-PQ-/i.test(line)) return 'postQuantum';
  if (/^AGE-PLUGIN-/i.test(line)) return 'plugIn';
  if (/^age1/.test(line)) return 'public';
  return /OPENSSH|RSA PRIVATE/.test(line) ? 'ssh' : 'malformed';
}
