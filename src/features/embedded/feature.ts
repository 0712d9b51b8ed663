import {
  Catalog,
  exists,
  type Feature,
  type Finding,
  notice,
  quietly,
  readText,
  type Settings,
  withLineFeeds,
} from '#core';
import { hostFiles } from '../../platform/disk/host-files.js';
import { embeddedFilesOf, withEmbeddedFiles } from './embedded-files.js';

export const embeddedFeature: Feature = { lint: ({ settings }) => staleEmbeddedFiles(settings) };

const ADVICE = 'run yamlfold embed again, or pass embedded only in a build';

/** While a program is developed, the files that were embedded are on the disk too, and people go on changing them there. */
export function staleEmbeddedFiles(settings: Settings): Finding[] {
  const { options, cwd, locations, profiles, local } = settings;
  const [embedded, disk] = [embeddedFilesOf(options, cwd), hostFiles()];
  const onDisk = { ...settings, fs: disk };
  const changed = [...embedded].filter(([file, { text }]) => {
    const current = quietly(() => exists(disk, file) && readText(file, onDisk, [], { kind: 'file', file }));
    return typeof current === 'string' && withLineFeeds(current) !== withLineFeeds(text.replace(/^\uFEFF/, ''));
  });
  const program = withEmbeddedFiles(
    disk,
    options,
    cwd,
    locations.map(({ path }) => path),
  );
  const sealedPatterns = new Set(
    locations
      .filter(({ listFiles }) => listFiles?.(program).some((file) => embedded.has(file)))
      .map(({ path }) => path),
  );
  const hidden = (quietly(() => new Catalog(onDisk).all()) ?? []).filter(
    ({ path, location, profile, isLocal }) =>
      !embedded.has(path) &&
      (program.isEmbedded(path) || sealedPatterns.has(location)) &&
      (local || !isLocal) &&
      (profile === undefined || profiles.includes(profile)),
  );
  return [
    ...changed.map(([file]) =>
      notice(`the program reads an embedded copy of this file, which differs; ${ADVICE}`, '', { kind: 'file', file }),
    ),
    ...hidden.map(({ path: file, isLocal }) =>
      notice(
        `the program does not read this file, because its location is embedded; ${isLocal ? 'pass embedded only in a build' : ADVICE}`,
        '',
        { kind: 'file', file },
      ),
    ),
  ];
}
