import { type EtcdClient, type EtcdWatcher, forgetToken, type WatchEvent } from './client.js';

const SHORTEST_WATCH_MS = 1000;
/**
 * If a cluster member hangs, a new watch never finishes connecting, and keep-alive starts only after it has connected.
 */
const CONNECT_MS = 5000;

/**
 * A copy of the keys under a prefix, always at one revision. While a watch is connected, its events update the copy, so
 * a change needs no read from etcd. After any interruption, everything is read again.
 */
export class PrefixCopy {
  private copy: { readonly entries: Map<string, Uint8Array>; revision: bigint } | undefined;
  /** Whether events have changed the copy since the last read. If not, the next read asks etcd. */
  private hasUnreadChanges = false;
  /** Counts watch events, connections and disconnections, to detect whether any happened during a read. */
  private watchActivity = 0;
  private readonly connected = new Set<EtcdWatcher>();
  /** The watches that start after the next read. etcd refuses one whose token has expired, and only a read renews that. */
  private readonly waiting = new Set<() => void>();

  constructor(
    private readonly client: EtcdClient,
    private readonly prefix: string,
  ) {}

  async read(): Promise<ReadonlyMap<string, Uint8Array>> {
    const { copy, hasUnreadChanges, watchActivity } = this;
    this.hasUnreadChanges = false;
    if (copy && hasUnreadChanges) return new Map(copy.entries);
    const { header, kvs } = await this.client
      .getAll()
      .prefix(this.prefix)
      .exec()
      .catch((error: unknown) => {
        forgetToken(this.client);
        throw error;
      });
    const entries = new Map(kvs.map(({ key, value }) => [Buffer.from(key).toString(), value]));
    if (this.connected.size > 0 && watchActivity === this.watchActivity)
      this.copy = { entries: new Map(entries), revision: BigInt(header.revision) };
    for (const start of [...this.waiting]) if (this.waiting.delete(start)) start();
    return entries;
  }

  /** Resolves when the signal aborts, and rejects if etcd refuses or cancels the watch. */
  follow(changed: () => void, signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      let stop = (): void => undefined;
      const start = (): void => {
        stop = this.watch(changed, (error) => (error ? reject(error) : wait()));
      };
      const wait = (): void => {
        this.waiting.add(start);
        changed();
      };
      const cancel = (): void => {
        this.waiting.delete(start);
        stop();
        resolve();
      };
      signal.addEventListener('abort', cancel, { once: true });
      this.waiting.add(start);
    });
  }

  /**
   * Watches until the connection is lost. Returns a function that ends the watch. etcd3 must not reconnect by itself:
   * it would use a token that the server may have forgotten, a revision that may be gone, and a timer that keeps the
   * process alive.
   */
  private watch(changed: () => void, onEnd: (error?: Error) => void): () => void {
    const watcher = this.client.watch().prefix(this.prefix).watcher() as EtcdWatcher;
    let [connectedAt, isOver] = [Infinity, false];
    const reset = (): void => {
      this.watchActivity++;
      this.copy = undefined;
    };
    /** Returns whether it was still running. */
    const end = (): boolean => {
      if (isOver) return false;
      clearTimeout(deadline);
      reset();
      this.connected.delete(watcher);
      return (isOver = true);
    };
    const stop = (): boolean => {
      const wasRunning = end();
      if (wasRunning) watcher.cancel().catch(() => undefined);
      return wasRunning;
    };

    const deadline = setTimeout(() => {
      if (stop()) onEnd(Object.assign(new Error('the watch did not connect'), { code: 'ETIMEDOUT' }));
      watcher.manager?.stream?.cancel();
    }, CONNECT_MS).unref();

    watcher.on('connected', () => {
      if (isOver) return;
      clearTimeout(deadline);
      connectedAt = Date.now();
      reset();
      this.connected.add(watcher);
      changed();
    });
    watcher.on('data', ({ events }) => {
      if (events.length === 0 || isOver) return;
      this.apply(events);
      changed();
    });
    watcher.on('disconnected', (error) => {
      // A watch that disconnects quickly counts as a failure, so that the retry is delayed.
      if (stop()) onEnd(Date.now() - connectedAt > SHORTEST_WATCH_MS ? undefined : error);
    });
    // Do not cancel here: etcd3 has already dropped the watcher, and would throw when the server confirms the
    // cancellation.
    watcher.on('error', (error) => {
      // After etcd refuses a watch, etcd3 starts no other watch on that stream, so the stream is cancelled.
      if (connectedAt === Infinity) watcher.manager?.stream?.cancel();
      if (end()) onEnd(error);
    });
    return stop;
  }

  /** etcd sends all events of a transaction together. */
  private apply(events: readonly WatchEvent[]): void {
    this.watchActivity++;
    const { copy } = this;
    if (!copy) return;
    for (const { type, kv } of events.filter((event) => BigInt(event.kv.mod_revision) > copy.revision)) {
      const key = Buffer.from(kv.key).toString();
      if (type === 'Delete') copy.entries.delete(key);
      else copy.entries.set(key, kv.value);
      copy.revision = BigInt(kv.mod_revision);
      this.hasUnreadChanges = true;
    }
  }
}
