import { extname, join } from 'node:path';
import { Directory } from '../disk/scan.js';
import type { Origin } from '../error.js';
import type { CatalogOptions, Layout } from '../files/catalog.js';
import type { ConfigFile, Dialect } from '../files/config-file.js';
import { readLayer } from '../files/read-layer.js';
import type { Keys } from '../tree/plain.js';
import { dialectOf } from './formats.js';
import { jsonOverrides, mappedVariables, substitute } from './variables.js';

/** In the order in which node-config loads the files of one name. */
const EXTENSIONS = 'js cjs mjs ts json jsonc json5 hjson toml coffee yaml yml cson properties xml boolean number'.split(
  ' ',
);
const MAPPING_FILE = 'custom-environment-variables';

interface Machine {
  readonly host: string;
  readonly instance: string | undefined;
  /** What follows `--NODE_CONFIG=`. */
  readonly argument: string | undefined;
}

export class NodeConfigLayout implements Layout {
  constructor(private readonly machine: Machine) {}

  files(options: CatalogOptions, planned: string | undefined): ConfigFile[] {
    const { env, limits, locations } = options;
    // One location for all, because node-config orders files by name first and by directory second.
    const location = locations.at(-1)?.path ?? '';
    const files = locate(options, this.stems(options.profiles), planned).map((file) => ({ ...file, location }));
    if (!env) return files;

    const source = env.source ?? process.env;
    const fromJson = (text: string | undefined, origin: Origin): ConfigFile[] => {
      const dialect: Dialect = { text, parse: (json) => [jsonOverrides(json, origin, limits)] };
      return text
        ? [{ path: origin.name as string, location, at: [], profile: origin.name, isLocal: false, dialect }]
        : [];
    };
    const mappings = locate(options, [MAPPING_FILE]).map((file): ConfigFile => {
      const own = file.dialect as Dialect;
      const parse: Dialect['parse'] = (text, parseYaml) =>
        own.parse(text, parseYaml).flatMap((tree) => substitute(tree, source, options) ?? []);
      return { ...file, location, dialect: { parse } };
    });
    return [
      ...files,
      ...fromJson(source.NODE_CONFIG, { kind: 'env', name: 'NODE_CONFIG' }),
      ...fromJson(this.machine.argument, { kind: 'argv', name: '--NODE_CONFIG' }),
      ...mappings,
    ];
  }

  target(options: CatalogOptions, isLocal: boolean): ConfigFile {
    const stem = isLocal ? 'local' : 'default';
    const sibling = locate(options, ['default']).at(-1);
    const directory =
      sibling?.location ?? options.locations.findLast(({ path }) => new Directory(path).exists())?.path ?? '';
    const extension = sibling ? extname(sibling.path).slice(1) : 'yaml';
    const file = locate(options, [stem]).at(-1) ?? toFile(directory, stem, extension, options);
    return { ...file, location: options.locations.at(-1)?.path ?? '' };
  }

  profiles(options: CatalogOptions): string[] {
    const stems = options.locations
      .flatMap(({ path }) => new Directory(path).list() ?? [])
      .filter((name) => EXTENSIONS.includes(extname(name).slice(1)))
      .map((name) => name.slice(0, -extname(name).length).replace(/^local-/, ''));
    const isMatched = (profile: string): boolean =>
      stems.some((stem) => stem.startsWith(`${profile}-`) || stem.endsWith(`-${profile}`));
    // node-config takes its own default for granted, with or without a file.
    const active = options.profiles.filter((profile) => profile === 'development' || isMatched(profile));
    return [...active, ...stems.filter((stem) => !/^(?:default(?:-|$)|local$)/.test(stem) && stem !== MAPPING_FILE)];
  }

  variables(options: CatalogOptions): [string, Keys][] {
    return locate(options, [MAPPING_FILE]).flatMap((file) =>
      readLayer(file, options, new Set()).trees.flatMap((tree) => mappedVariables(tree, [])),
    );
  }

  private stems(environments: readonly string[]): string[] {
    const { host, instance } = this.machine;
    const hosts = [...new Set([host.split('.')[0] as string, host])].filter(Boolean);
    const forEach = (names: readonly string[]): string[] =>
      environments.length === 0
        ? [...names]
        : environments.flatMap((env) => names.flatMap((name) => [name, `${name}-${env}`]));
    return ['default', ...environments, ...forEach(hosts), ...forEach(['local'])].flatMap((stem) =>
      instance ? [stem, `${stem}-${instance}`] : stem,
    );
  }
}

/** The files with these stems, by stem, then by extension, then by directory. A stem that comes twice counts last. */
function locate(options: CatalogOptions, stems: readonly string[], planned?: string): ConfigFile[] {
  const listings = options.locations.map(({ path }) => ({ path, names: new Set(new Directory(path).list()) }));
  return stems
    .filter((stem, index) => stems.lastIndexOf(stem) === index)
    .flatMap((stem) =>
      EXTENSIONS.flatMap((extension) =>
        listings
          .filter(
            ({ path, names }) =>
              names.has(`${stem}.${extension}`) ||
              (planned !== undefined && planned === join(path, `${stem}.${extension}`)),
          )
          .map(({ path }) => toFile(path, stem, extension, options)),
      ),
    );
}

function toFile(location: string, stem: string, extension: string, options: CatalogOptions): ConfigFile {
  const path = join(location, `${stem}.${extension}`);
  const isLocal = /^local(?:-|$)/.test(stem);
  const profile = stem === 'default' || stem === 'local' ? undefined : stem;
  return { path, location, at: [], profile, isLocal, dialect: dialectOf(path, options) };
}
