// `yamlfold/etcd`: a source over the user's own etcd3 client, so clusters, TLS and login are that library's.
import { aBoolean, aDelay, aString, fields, must, type Origin, printPath, problem } from '#core';
import type { Source, SourceData } from '#features/sources';
import { createDecoder } from '../../platform/host/values.js';
import type { EtcdClient } from './client.js';
import { PrefixCopy } from './prefix-copy.js';

export type { EtcdClient } from './client.js';

/** The options of `etcd`. */
export interface EtcdOptions extends Pick<Source, 'refresh' | 'optional' | 'secret'> {
  /** Such as `'/shop/'`. Below it, `db.yaml` is a file and `db/pool/max` is a value. */
  prefix: string;
  /** For errors and origins. Default: `'etcd'`. */
  name?: string;
}

/** A connection can be lost without any error, so even a watched prefix is read again periodically. */
const DEFAULT_REFRESH_MS = 300_000;

/** A source for the `sources` option that reads one prefix, and follows it while the config is watched. */
export function etcd(client: EtcdClient, options: EtcdOptions): Source {
  must('an etcd3 client', (value) => typeof (value as Partial<EtcdClient> | undefined)?.getAll === 'function')(
    client,
    'the client',
  );
  fields({ prefix: aString, name: aString, refresh: aDelay, optional: aBoolean, secret: aBoolean })(options, 'options');
  aString(options.prefix, 'options.prefix');
  const { name = 'etcd', refresh = DEFAULT_REFRESH_MS, optional, secret } = options;
  // Add a slash, because `/shop` would also match `/shopping`.
  const prefix = options.prefix.replace(/(?<=[\p{L}\p{N}])$/u, '/');
  const copy = new PrefixCopy(client, prefix);
  const origin: Origin = { kind: 'source', name };
  const explainLimit = (error: unknown): never => {
    const [, limit] = /message larger than max \(\d+ vs\.? (\d+)\)/.exec(String(error)) ?? [];
    const message = `the prefix ${prefix} holds more than the ${limit} bytes that fit in one gRPC message; raise grpc.max_receive_message_length in the client's grpcOptions`;
    throw limit ? problem('READ', message, '', origin) : error;
  };
  return {
    name,
    refresh,
    optional,
    secret,
    fetch: async () => toSourceData(await copy.read().catch(explainLimit), prefix, origin),
    watch: (changed, signal) => copy.follow(changed, signal),
  };
}

function toSourceData(entries: ReadonlyMap<string, Uint8Array>, prefix: string, origin: Origin): SourceData {
  const decoder = createDecoder();
  const files: [string, string][] = [];
  const values: [string, string][] = [];
  for (const [key, bytes] of entries) {
    const name = key.slice(prefix.length);
    // Some tools mark a folder with a key of its own.
    if (name === '' || name.endsWith('/')) continue;
    const text = decoder.decode(bytes);
    if (text.includes('\uFFFD') && !Buffer.from(Buffer.from(bytes).toString()).equals(bytes))
      throw problem('READ', `the value of ${key} is not UTF-8 text`, '', origin);
    // Further down, a name such as `manifest.json` may be an ordinary key.
    if (/\.ya?ml$|^[^/]+\.json[c5]?$/i.test(name)) files.push([name, text]);
    else values.push([printPath(name.split('/').filter(Boolean)), text]);
  }
  return { files: Object.fromEntries(files), values: Object.fromEntries(values) };
}
