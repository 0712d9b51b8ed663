import {
  attempt,
  ConfigError,
  decode,
  type Keys,
  oncePerConfig,
  type Origin,
  type OtherFiles,
  type SecretMark,
  type Settings,
} from '#core';
import { loadSecrets } from '#on-demand';
import { type EnvEntry, withFileForm } from '../../common/environment.js';
import { squeezedPath } from '../../common/name-words.js';
import { readSecretText } from '../../common/read-secret-file.js';
import { isSecretName } from '../../common/secret-name.js';
import { call, type Steps } from '../../common/steps.js';
import { readPipeOrNull } from '../../platform/disk/pipes.js';
import { resolve } from '../../platform/host/path.js';
import { hasDisk } from '../../platform/host/process.js';
import type { NameTable } from './name-table.js';
import { envOf } from './options.js';

/** What the name of an environment variable stands for: one text, whoever asks, and whether that text is secret. */
export class NamedValues {
  /** Each secret file and dotenv file that has been read, with whether it had content. */
  readonly read: OtherFiles = new Map();
  private readonly secrecies = new Map<string, SecretMark>();

  /** Without a table, no name is known to set a key. `opened` collects the files that are asked for, to be watched. */
  constructor(
    private readonly settings: Settings,
    private readonly table?: NameTable,
    private readonly opened = new Set<string>(),
  ) {}

  /**
   * What `${NAME}` gives. `entryAt` finds a name in one of the environments, which are numbered from the lowest, and
   * `expand` expands the references in an entry. If `NAME_FILE` sets a key, it counts as `NAME` here too.
   */
  *find(
    name: string,
    count: number,
    entryAt: (position: number, key: string) => EnvEntry | undefined,
    expand: (entry: EnvEntry) => Steps<EnvEntry>,
  ): Steps<EnvEntry | undefined> {
    const [key, fileKey] = withFileForm(name) as [string, string];
    const env = envOf(this.settings);
    let empty: EnvEntry | undefined;
    for (let position = count - 1; position >= 0; position--) {
      const [own, ofFile] = [entryAt(position, key), entryAt(position, fileKey)];
      const value =
        own && (own.file ? this.table?.setsKey(key) && this.fromFile(own, own.file) : yield* call(expand(own)));
      if (value && (value.text !== '' || value.failure)) return value;
      if (ofFile?.text && this.table?.namesFile(fileKey)) {
        const path = yield* call(expand(ofFile));
        const read = path.failure || path.text === '' ? path : this.fromFile(path, resolve(env?.cwd ?? '', path.text));
        if (read.text !== '' || read.failure) return read;
      }
      if (value && env?.empty !== 'unset') return value;
      empty ??= value || undefined;
    }
    return empty;
  }

  /**
   * Whether a variable is secret for its name, or for a key that it sets. The key at `except` is left out: it is the one
   * that the text is going to, and redaction asks about that key itself.
   */
  secrecyOf(name: string, except?: Keys): SecretMark {
    const id = `${name}\0${except?.join('\0')}`;
    if (!this.secrecies.has(id)) this.secrecies.set(id, this.setsSecretKey(name, except) || this.soundsSecret(name));
    return this.secrecies.get(id) as SecretMark;
  }

  readSecret(file: string, keys: Keys, origin: Origin): string {
    this.opened.add(file);
    const special = origin.kind === 'secret' ? undefined : readSpecialFile(file, this.settings, keys, origin);
    const text = readSecretText(file, this.settings, keys, origin, special);
    this.read.set(file, text !== '');
    return text;
  }

  private fromFile({ origin }: EnvEntry, file: string): EnvEntry {
    const text = attempt(() => this.readSecret(file, [], origin));
    return text instanceof ConfigError ? { text: '', origin, failure: text } : { text, origin, isSecret: true };
  }

  private setsSecretKey(name: string, except: Keys | undefined): boolean {
    const { table, settings } = this;
    // Without an alias or a mark, a name sets one key at most.
    if (!table || (except && !table.isNamed(name))) return false;
    const others = table.keysSetBy(name).filter((keys) => !except || squeezedPath(keys) !== squeezedPath(except));
    return others.some((keys) =>
      loadSecrets().secrecyOfSection(settings, String(keys[0])).isSecret(keys, undefined, 'text'),
    );
  }

  private soundsSecret(name: string): SecretMark {
    // This one is the shell's working directory.
    if (name === 'PWD') return false;
    // A prefix such as `TOKEN_` is the name of the application, and says nothing about each of its variables.
    const rest = this.table?.withoutPrefix(name);
    const hasSecretPrefix =
      rest !== undefined && isSecretName(`${name.slice(0, -rest.length)}x`) && !this.table?.isNamed(name);
    return isSecretName(hasSecretPrefix ? rest : name) && 'byName';
  }
}

/** The text of each pipe that a config has read. A pipe gives it only once, and a reload needs it again. */
const pipesOf = oncePerConfig(() => new Map<string, Buffer>());

/** The text of a named pipe, or `''` for `/dev/null`. Undefined for anything else. */
export function readSpecialFile(file: string, settings: Settings, keys: Keys, origin: Origin): string | undefined {
  if (!hasDisk() || settings.fs.isEmbedded(file)) return undefined;
  const pipes = pipesOf(settings);
  const bytes = pipes.get(file) ?? readPipeOrNull(file, settings.limits, keys, origin);
  if (!bytes) return undefined;
  pipes.set(file, bytes);
  return decode(bytes, settings.encoding, keys, origin).text;
}
