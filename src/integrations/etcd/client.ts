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
  /** Not public in etcd3, so it may be missing. */
  readonly manager?: { readonly stream?: { cancel(): void } };
  on(event: 'data', listener: (response: { events: WatchEvent[] }) => void): unknown;
  on(event: 'connected', listener: () => void): unknown;
  on(event: 'disconnected' | 'error', listener: (error: Error) => void): unknown;
  cancel(): Promise<unknown>;
}

/**
 * Makes the client log in again, through a private API of etcd3. etcd3 keeps using a token that the server no longer
 * accepts, such as a JWT after any change to users.
 */
export function forgetToken(client: EtcdClient): void {
  (
    client as { pool?: { authenticator?: { invalidateMetadata?(): void } } }
  ).pool?.authenticator?.invalidateMetadata?.();
}

/** An `Etcd3`, or one of its namespaces. */
export interface EtcdClient {
  getAll(): { prefix(prefix: string): { exec(): Promise<{ header: { revision: string }; kvs: KeyValue[] }> } };
  watch(): { prefix(prefix: string): { watcher(): unknown } };
}
