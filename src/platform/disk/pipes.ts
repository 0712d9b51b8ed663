import { ConfigError, type Keys, type Limits, type Origin, overLimit, printPath, problem } from '#core';
import { unlessItThrows } from '../host/built-in.js';
import { nodeFs, nodeOs } from '../host/node-modules.js';
import { describeFailure, ignoring } from './failure.js';
import { pause } from './retry.js';

/** How long a pipe may be without a writer. One that has a writer is waited for, since that may be asking for a password. */
const PATIENCE_MS = 3000;
const POLL_MS = 5;

/** All that a named pipe gives until its writer closes it, or nothing for `/dev/null`. Undefined for any other file. */
export function readPipeOrNull(file: string, limits: Limits, keys: Keys, origin: Origin): Buffer | undefined {
  const stats = unlessItThrows(() => nodeFs.statSync(file, { throwIfNoEntry: false }));
  if (stats?.isCharacterDevice() && stats.rdev === unlessItThrows(() => nodeFs.statSync(nodeOs().devNull).rdev))
    return Buffer.alloc(0);
  if (!stats?.isFIFO()) return undefined;

  const failure = (reason: string): ConfigError =>
    problem('READ', `cannot read the file: ${reason}`, printPath(keys), origin);
  let descriptor: number | undefined;
  try {
    // Without O_NONBLOCK, this would wait for ever if no writer comes.
    descriptor = nodeFs.openSync(file, nodeFs.constants.O_RDONLY | nodeFs.constants.O_NONBLOCK);
    const chunks: Buffer[] = [];
    const chunk = Buffer.alloc(65_536);
    let [size, hasHadWriter] = [0, false];
    for (const start = performance.now(); ;) {
      let count = 0;
      const isWriterSilent = ignoring(/EAGAIN/, () => (count = nodeFs.readSync(descriptor as number, chunk)));
      if (count === 0 && !isWriterSilent && hasHadWriter) return Buffer.concat(chunks);
      hasHadWriter ||= count > 0 || isWriterSilent !== undefined;
      if (!hasHadWriter && performance.now() - start > PATIENCE_MS)
        throw failure('it is a pipe, and nothing writes to it');
      if ((size += count) > limits.fileBytes) throw overLimit(limits, 'fileBytes', keys, origin);
      if (count > 0) chunks.push(Buffer.from(chunk.subarray(0, count)));
      else pause(POLL_MS);
    }
  } catch (error) {
    throw error instanceof ConfigError ? error : failure(describeFailure(error));
  } finally {
    if (descriptor !== undefined) nodeFs.closeSync(descriptor);
  }
}
