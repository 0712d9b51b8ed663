import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { ConfigError, createConfig, snapshot } from 'yamlfold';

// In the project `embedded`, a config gets its files through that option. Those can be neither changed nor binary, so a test
// that needs either is skipped there. It still runs on the disk, in the other projects.
let embeddedTest;
const embeddedDirs = new Set();

export function embedFilesOf(test) {
  embeddedTest = test;
}

export function write(dir, files) {
  if (embeddedDirs.has(dir)) embeddedTest.skip();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
}

/** A directory with these files, removed when the test ends. */
export function tempDir(files = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'yamlfold-')));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  write(dir, files);
  return dir;
}

/** A config over these files. `options` may be a function of the directory. */
export function jail(files, options) {
  return open('.', files, options);
}

/** The value of the section `db`, from its base file and perhaps a local one. */
export function load(base, local, options) {
  const files = local === undefined ? { 'db.yaml': base } : { 'db.yaml': base, 'db.local.yaml': local };
  return snapshot(jail(files, options).config.db);
}

/** The ConfigError that `action` throws. */
export function failure(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof ConfigError) return error;
    throw error;
  }
  return expect.unreachable('expected a ConfigError');
}

/** A config over some locations among these files. */
export function open(locations, files, options = {}) {
  const texts = Object.entries(files).filter(
    ([, text]) => embeddedTest && typeof text === 'string' && !text.includes('\0'),
  );
  const dir = tempDir(
    Object.fromEntries(Object.entries(files).filter(([name]) => !texts.some(([each]) => each === name))),
  );
  const embedded =
    texts.length > 0 ? Object.fromEntries(texts.map(([name, text]) => [join(dir, name), text])) : undefined;
  if (embedded && texts.length < Object.keys(files).length) embeddedTest.skip();
  if (embeddedTest) embeddedDirs.add(dir);
  const [warnings, notices] = [[], []];
  const given = typeof options === 'function' ? options(dir) : options;
  const paths = [locations].flat().map((location) => join(dir, location));
  const config = createConfig(paths, {
    embedded,
    onWarning: (warning) => warnings.push(warning),
    onNotice: (notice) => notices.push(notice),
    ...given,
  });
  return { dir, config, warnings, notices, read: (file) => readFileSync(join(dir, file), 'utf8') };
}
