import { nodeFs } from '../host/node-modules.js';
import { join } from '../host/path.js';
import { ignoring } from './failure.js';

const LARGEST_ENTRY = 2 ** 28;

/**
 * Text kept on disk under a key. A file holds its whole key and a checksum, so one that is stale, cut off or made by
 * something else is a miss. No failure of the cache is an error.
 */
export class Cache {
  constructor(private readonly directory: string) {}

  get(key: string): string | undefined {
    let descriptor: number | undefined;
    try {
      descriptor = nodeFs.openSync(this.fileOf(key), nodeFs.constants.O_RDONLY | nodeFs.constants.O_NONBLOCK);
      const { uid, mode, size } = nodeFs.fstatSync(descriptor);
      // Whoever can write an entry can change the config. Root may have filled the cache when it built an image.
      const isTrusted = !process.getuid || ((uid === process.getuid() || uid === 0) && (mode & 0o022) === 0);
      if (!isTrusted || size > LARGEST_ENTRY || (mode & nodeFs.constants.S_IFMT) !== nodeFs.constants.S_IFREG)
        return undefined;
      const content = nodeFs.readFileSync(descriptor, 'utf8');
      const text = content.slice(key.length + 1, content.lastIndexOf('\0'));
      return content === pack(key, text) ? text : undefined;
    } catch {
      return undefined;
    } finally {
      if (descriptor !== undefined) nodeFs.closeSync(descriptor);
    }
  }

  /** Concurrent writers write the same text, each to its own temporary file, so no lock is needed. */
  set(key: string, text: string): void {
    const file = this.fileOf(key);
    const temporary = `${file}.${Math.random().toString(36).slice(2)}`;
    try {
      nodeFs.mkdirSync(this.directory, { recursive: true, mode: 0o700 });
      nodeFs.writeFileSync(temporary, pack(key, text), { mode: 0o600, flag: 'wx' });
      nodeFs.renameSync(temporary, file);
    } catch {
      ignoring(/./, () => nodeFs.unlinkSync(temporary));
    }
  }

  private fileOf(key: string): string {
    return join(this.directory, `${hash(key)}.entry`);
  }
}

function pack(key: string, text: string): string {
  return `${key}\0${text}\0${hash(text)}`;
}

/** FNV-1a over words of four bytes. Loading node:crypto or node:zlib would take longer than a whole warm start. */
function hash(text: string): string {
  const words = new Int32Array(Math.ceil(Buffer.byteLength(text) / 4));
  Buffer.from(words.buffer).write(text);
  let sum = 0x811c9dc5;
  for (let index = 0; index < words.length; index++) {
    sum = Math.imul(sum ^ (words[index] as number), 0x01000193);
    sum ^= sum >>> 15;
  }
  return `${(sum >>> 0).toString(36)}-${text.length.toString(36)}`;
}
