import { mkdirSync, writeFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { problem } from '../error.js';
import { describeFailure } from './failure.js';

/** Writes a file that can be made again, and so needs no lock. */
export function writeGenerated(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch (error) {
    throw problem('WRITE', `cannot write the file: ${describeFailure(error)}`, '', { kind: 'file', file });
  }
}

export function removeGenerated(file: string): void {
  rmSync(file, { force: true });
}
