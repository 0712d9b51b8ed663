import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from './jail.js';
import { ROOT } from './process.js';

/** A user's project with these files, in which the built package and a few others resolve. */
export function project(files) {
  const dir = tempDir({ 'package.json': '{"type": "module"}', ...files });
  mkdirSync(join(dir, 'node_modules'));
  // On Windows, a junction needs no privilege, and a symbolic link does. Elsewhere the type is ignored.
  symlinkSync(ROOT, join(dir, 'node_modules/yamlfold'), 'junction');
  for (const name of [
    'zod',
    'valibot',
    'vitest',
    'etcd3',
    'cockatiel',
    '@nestjs',
    '@aws-sdk',
    '@grpc',
    'mysql2',
    'pino',
    'smol-toml',
  ])
    symlinkSync(join(ROOT, 'node_modules', name), join(dir, 'node_modules', name), 'junction');
  return dir;
}
