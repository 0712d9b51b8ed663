import type { EtcdClient, EtcdWatcher, WatchEvent } from './client.js';

/**
 * The keys under a prefix, always at one revision. While a watch is unbroken its events keep them current, so a change
 * costs the store no read. After any break, everything is read again.
 */
export class PrefixCopy {
  private copy: { readonly entries: Map<string, Uint8Array>; revision: bigint } | undefined;
  /** Whether events have changed the copy since the last read. Any other read asks the store. */
  private hasNews = false;
  /** Counts what the watches have said, to tell whether anything happened during a read. */
  private notices = 0;
  private readonly connected = new Set<EtcdWatcher>();

  constructor(
    private readonly client: EtcdClient,
    private readonly prefix: string,
  ) {}

  async read(): Promise<ReadonlyMap<string, Uint8Array>> {
    const { copy, hasNews, notices } = this;
    this.hasNews = false;
    if (copy && hasNews) return new Map(copy.entries);
    const { header, kvs } = await this.client.getAll().prefix(this.prefix).exec();
    const entries = new Map(kvs.map(({ key, value }) => [Buffer.from(key).toString(), value]));
    if (this.connected.size > 0 && notices === this.notices)
      this.copy = { entries: new Map(entries), revision: BigInt(header.revision) };
    return entries;
  }

  /** Resolves when the signal aborts, and rejects if etcd cancels the watch. */
  follow(changed: () => void, signal: AbortSignal): Promise<void> {
    const watcher = this.client.watch().prefix(this.prefix).watcher() as EtcdWatcher;
    const reset = (): boolean => {
      this.notices++;
      this.copy = undefined;
      return this.connected.delete(watcher);
    };
    watcher.on('connected', () => {
      reset();
      if (!signal.aborted) this.connected.add(watcher);
      changed();
    });
    watcher.on('disconnected', () => {
      // etcd3 would resume at its last revision, which may have been compacted, or lie in the future after a restore.
      watcher.request.start_revision = undefined;
      // It says this at each failed try. One fetch is enough for the outage to be reported.
      if (reset()) changed();
    });
    watcher.on('data', ({ events }) => {
      if (events.length === 0) return;
      this.apply(events);
      changed();
    });

    return new Promise((resolve, reject) => {
      const cancel = (): void => {
        reset();
        watcher.cancel().catch(() => undefined);
        resolve();
      };
      signal.addEventListener('abort', cancel, { once: true });
      watcher.on('error', (error) => {
        // etcd3 has dropped the watcher, and would throw at the answer to its cancellation.
        signal.removeEventListener('abort', cancel);
        reset();
        reject(error);
      });
    });
  }

  /** etcd sends all events of a transaction together. */
  private apply(events: readonly WatchEvent[]): void {
    this.notices++;
    const { copy } = this;
    if (!copy) return;
    for (const { type, kv } of events.filter((event) => BigInt(event.kv.mod_revision) > copy.revision)) {
      const key = Buffer.from(kv.key).toString();
      if (type === 'Delete') copy.entries.delete(key);
      else copy.entries.set(key, kv.value);
      copy.revision = BigInt(kv.mod_revision);
      this.hasNews = true;
    }
  }
}
