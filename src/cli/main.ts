#!/usr/bin/env node
import { run } from './program.js';

const streams = [process.stdout, process.stderr];
for (const stream of streams) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // EPIPE only means that a reader such as `head` closed the pipe early.
    if (error.code !== 'EPIPE') throw error;
  });
}
process.exitCode = await run(process.argv.slice(2), {
  stdout: process.stdout,
  stderr: process.stderr,
  env: process.env,
});
// The module of --config may have opened sockets, which would keep the process alive.
await Promise.all(streams.map((stream) => new Promise((done) => stream.write('', done))));
process.exit();
