// The part of etcd3 that yamlfold uses. It is described here, so that etcd3 is no dependency.

export interface KeyValue {
  readonly key: Uint8Array;
  readonly value: Uint8Array;
  readonly mod_revision: string;
}

export interface WatchEvent {
  readonly type: string;
  readonly kv: KeyValue;
}

export interface EtcdWatcher {
  readonly request: { start_revision?: unknown };
  on(event: 'data', listener: (response: { events: WatchEvent[] }) => void): unknown;
  on(event: 'connected' | 'disconnected', listener: () => void): unknown;
  on(event: 'error', listener: (error: Error) => void): unknown;
  cancel(): Promise<unknown>;
}

/** An `Etcd3`, or one of its namespaces. */
export interface EtcdClient {
  getAll(): { prefix(prefix: string): { exec(): Promise<{ header: { revision: string }; kvs: KeyValue[] }> } };
  watch(): { prefix(prefix: string): { watcher(): unknown } };
}
