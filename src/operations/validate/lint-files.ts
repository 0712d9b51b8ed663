import {
  extensionOf,
  groupBy,
  hasDirectory,
  isBase,
  type Issue,
  isTypo,
  isWhole,
  type MergedSection,
  type Node,
  type Pipeline,
  printPath,
  quietly,
  TypoFinder,
  wholeFilesOf,
} from '#core';
import type { SectionSchema } from '#features/schema';
import { profileHint } from '../../common/profile-hint.js';
import { type ConfigSchemas, schemasOf } from '../../features/schema/options.js';
import { answersIn } from '../../features/sources/options.js';
import { basename, dirname, extname, join, stemName } from '../../platform/host/path.js';

export function unusedProfiles(pipeline: Pipeline): Issue[] {
  const {
    catalog,
    settings: { profiles, layout },
  } = pipeline;
  // A layout reports unused profiles itself, when the config is loaded.
  if (profiles.length === 0 || layout) return [];
  const fetched = answersIn(pipeline)
    .flatMap((source) => source?.files ?? [])
    .flatMap(({ profile }) => profile ?? []);
  const known = [...catalog.profiles(), ...fetched];
  return profiles
    .filter((profile) => !known.includes(profile))
    .map((profile) => ({
      message: `no file has the profile ${profile}${profileHint(profile, known)}`,
      path: '',
      origin: undefined,
    }));
}

export function unusedFiles(pipeline: Pipeline, sections: readonly MergedSection[]): Issue[] {
  const { settings, catalog } = pipeline;
  const schemas = schemasOf(settings);
  const mayMislead = !settings.layout && hasUnreadNeighbour(pipeline);
  return [
    ...(mayMislead ? [...misspeltOverlays(pipeline), ...otherExtensions(pipeline)] : []),
    ...(sections.every(({ name }) => schemas.of(name)) ? [] : misspeltSections(sections, schemas)),
    ...(catalog.directories.length > 0 ? unreadFiles(pipeline, sections) : []),
  ];
}

/** Whether there may be a file that looks like a layer but is not read. Most whole files have no such neighbour. */
function hasUnreadNeighbour({ settings: { locations, fs }, files }: Pipeline): boolean {
  const read = new Set(quietly(() => files.wholeLayers())?.map(({ file }) => basename(file.path)));
  return locations.some(({ path, isFile }) => {
    const start = basename(path).split('.', 1)[0] as string;
    return (
      !isFile ||
      quietly(() => fs.list(dirname(path), true))?.some((name) => name.startsWith(`${start}.`) && !read.has(name))
    );
  });
}

const CONFIG_EXTENSION = /\.(?:json[c5]?|ya?ml)$/i;

const inFile = (file: string, message: string): Issue => ({ message, path: '', origin: { kind: 'file', file } });

/** Finds typos such as `db.Local.yaml`, which is treated as the overlay of an inactive profile and so is ignored. */
function misspeltOverlays({ catalog, settings: { profiles } }: Pipeline): Issue[] {
  const files = catalog.all();
  // If an active profile has no file, the typo is more likely in the profile's name, and `unusedProfiles` warns about
  // that.
  const names = ['local', ...profiles.filter((name) => files.some(({ profile }) => profile === name))];
  return files.flatMap(({ path, profile }) => {
    if (profile === undefined || profiles.includes(profile) || profile === 'locale') return [];
    if (profile === 'sops' || profile === 'enc')
      return inFile(path, 'this looks encrypted, and is ignored; pass decrypt: sops(), or --sops');
    const meant = names.find((name) => isTypo(profile, name));
    return meant
      ? inFile(path, `${profile} is not an active profile, so the file is ignored; did you mean ${meant}?`)
      : [];
  });
}

/**
 * Finds files that are ignored only because of their extension, such as `config.local.yml` beside `config.yaml`, or
 * `db.sops.json` beside `db.yaml`.
 */
function otherExtensions({ catalog, settings, names: sections }: Pipeline): Issue[] {
  const { locations, profiles, local, extensions, layout, fs } = settings;
  const namesIn = (path: string): readonly string[] =>
    (quietly(() => fs.list(path, true)) ?? []).filter((name) => CONFIG_EXTENSION.test(name));
  const stemOf = (path: string): string => path.replace(CONFIG_EXTENSION, '').replace(/\.(?:sops|enc)$/, '');
  const wholeFiles = layout ? [] : locations.filter(({ isFile }) => isFile).map(({ path }) => path);
  const layers = wholeFilesOf(wholeFiles, settings).filter(({ isLocal }) => local || !isLocal);
  const [read, byStem] = [new Set(layers.map(({ path }) => path)), groupBy(layers, ({ path }) => stemOf(path))];
  const besideWholeFiles = [...new Set(wholeFiles.map((path) => dirname(path)))].flatMap((directory) =>
    namesIn(directory).flatMap((name) => {
      const path = join(directory, name);
      const [meant] = byStem.get(stemOf(path)) ?? [];
      if (!meant || read.has(path) || extname(path) === extname(meant.path)) return [];
      // Beside a base file that exists, `config.json` may be another program's.
      if (isBase(meant) && /\.json.?$/i.test(path) && stemOf(path) + extname(path) === path && fs.isListed(meant.path))
        return [];
      return inFile(
        path,
        `this is not read; name it ${stemName(path) + extname(meant.path)}, or list it as a location`,
      );
    }),
  );

  const known = new Set(sections);
  const overlay = new RegExp(
    `(?:\\.(?:${['local', 'sops', 'enc', ...profiles].map((each) => each.replace(/\W/g, '\\$&')).join('|')}))+$`,
  );
  const inDirectories = catalog.directories.flatMap((directory) =>
    namesIn(directory).flatMap((name) => {
      const stem = name.replace(CONFIG_EXTENSION, '');
      const isOverlay = overlay.test(stem) && known.has(stem.replace(overlay, '')) && !extensionOf(name, extensions);
      const path = join(directory, name);
      return isOverlay && !read.has(path)
        ? inFile(path, `this is not read; add '${extname(name)}' to the option extension`)
        : [];
    }),
  );
  return [...besideWholeFiles, ...inDirectories];
}

/**
 * Finds typos such as `MySQL.yaml`, which creates a separate section, so that `mysql` has only its defaults or its base
 * file.
 */
function misspeltSections(sections: readonly MergedSection[], schemas: ConfigSchemas): Issue[] {
  const hasBase = ({ layers }: MergedSection): boolean => layers.files.some(({ file }) => isBase(file));
  const byName = new Map(sections.map((section) => [section.name, section]));
  const lackingFile = new TypoFinder(
    sections.filter((each) => schemas.of(each.name) && !hasBase(each)).map(({ name }) => name),
  );
  const withBaseFile = new TypoFinder(sections.filter(hasBase).map(({ name }) => name));
  return sections.flatMap((section) => {
    const { name, tree, layers } = section;
    if (schemas.of(name) || !tree || layers.files.length === 0) return [];
    // A section that comes only from overlays of a whole file is checked by `misplacedKeys`, like any other key.
    const isOverlay = !hasBase(section) && !layers.files.every(({ file }) => isWhole(file));
    const suspects = [...lackingFile.correctionsOf(name), ...(isOverlay ? withBaseFile.correctionsOf(name) : [])];
    const meant = suspects.find((other) => sharesKeys(tree, byName.get(other) as MergedSection, schemas.of(other)));
    if (meant === undefined) return [];
    const message = `this creates a separate section, and sets nothing in ${meant}; did you mean ${meant}?`;
    return { message, path: printPath([name]), origin: tree.origin };
  });
}

function sharesKeys(node: Node, { tree }: MergedSection, schema: SectionSchema | undefined): boolean {
  const known = [...(schema?.shape?.keys ?? []), ...(tree?.kind === 'map' ? tree.entries.keys() : [])];
  return node.kind !== 'map' || known.length === 0 || known.some((key) => node.entries.has(key));
}

/** Finds a directory that has no sections, or that has a section's file in a form that is not read. */
function unreadFiles({ catalog, settings, names: all }: Pipeline, sections: readonly MergedSection[]): Issue[] {
  const lackingFile = new Set(
    sections
      .filter(({ name, layers }) => schemasOf(settings).of(name) && layers.files.length === 0)
      .map(({ name }) => name),
  );
  const isEmpty = all.length === 0;
  return catalog.directories.flatMap((path) => {
    const names = settings.fs.list(path);
    if (!names) return [];
    const advise = (name: string): string | undefined => {
      if (CONFIG_EXTENSION.test(name) && !extensionOf(name, settings.extensions))
        return `name the file itself, or set extension: '${extname(name)}'`;
      const isUnread = !settings.nested && hasDirectory(settings.fs, join(path, name));
      return isUnread ? 'set nested: true, or pass --nested, to read subdirectories' : undefined;
    };
    if (isEmpty) {
      const advice = names.map(advise).find(Boolean);
      return inFile(path, `the directory gives no section${advice ? `; ${advice}` : ''}`);
    }
    return names.flatMap((name) => {
      const advice = lackingFile.has(name.replace(/\.[^.]*$/, '')) && advise(name);
      return advice ? inFile(join(path, name), `this is not read, so its section has only defaults; ${advice}`) : [];
    });
  });
}
