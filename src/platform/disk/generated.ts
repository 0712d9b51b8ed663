import { problem } from '#core';
import { nodeFs } from '../host/node-modules.js';
import { dirname } from '../host/path.js';
import { describeFailure } from './failure.js';

/** Writes a file that can be made again, and so needs no lock. */
export function writeGenerated(file: string, text: string): void {
  try {
    nodeFs.mkdirSync(dirname(file), { recursive: true });
    nodeFs.writeFileSync(file, text);
  } catch (error) {
    throw problem('WRITE', `cannot write the file: ${describeFailure(error)}`, '', { kind: 'file', file });
  }
}

export function removeGenerated(file: string): void {
  nodeFs.rmSync(file, { force: true });
}
