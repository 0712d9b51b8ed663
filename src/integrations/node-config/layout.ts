import {
  ConfigError,
  type ConfigFile,
  didYouMean,
  type Format,
  hasDirectory,
  type Issue,
  type Keys,
  type Layout,
  noLocation,
  type Origin,
  readLayer,
  type Settings,
} from '#core';
import { textOf } from '../../common/environment.js';
import { envOf } from '../../features/variables/options.js';
import { basename, extname, join, resolve } from '../../platform/host/path.js';
import { processEnv } from '../../platform/host/process.js';
import { CodeFiles } from './code-files.js';
import { formatOfFile } from './formats.js';
import { jsonOverrides, mappedVariables, substitute, variablesFor } from './variables.js';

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
  /** Whether a missing directory is worth a warning. */
  readonly expectsFiles: boolean;
}

export class NodeConfigLayout implements Layout {
  private code: CodeFiles | undefined;

  /** `parameters` are the values that node-config's `util.getEnv` returns. */
  constructor(
    private readonly machine: Machine,
    readonly parameters: Readonly<Record<string, string | undefined>>,
  ) {}

  files(options: Settings): ConfigFile[] {
    const { limits, locations } = options;
    const env = envOf(options);
    // One location for all, because node-config orders files by name first and by directory second.
    const location = locations.at(-1)?.path ?? '';
    const files = this.locate(options, this.stems(options.profiles)).map((file) => ({ ...file, location }));
    if (!env) return files;

    const lookUp = variablesFor(env, options);
    const fromJson = (text: string | undefined, origin: Origin): ConfigFile[] => {
      const format: Format = { parse: (json) => [jsonOverrides(json, origin, limits)] };
      return text
        ? [{ path: origin.name as string, location, at: [], profile: origin.name, isLocal: false, format, text }]
        : [];
    };
    const mappings = this.locate(options, [MAPPING_FILE]).map((file): ConfigFile => {
      const own = file.format as Format;
      const parse: Format['parse'] = (text, reading) =>
        own.parse(text, reading).flatMap((tree) => substitute(tree, lookUp, options) ?? []);
      return { ...file, location, format: { parse } };
    });
    return [
      ...files,
      ...fromJson(textOf((env.source ?? processEnv()).NODE_CONFIG), {
        kind: 'env',
        name: 'NODE_CONFIG',
      }),
      ...fromJson(this.machine.argument, { kind: 'argv', name: '--NODE_CONFIG' }),
      ...mappings,
    ];
  }

  target(options: Settings, isLocal: boolean): ConfigFile {
    const stem = isLocal ? 'local' : 'default';
    const canEdit = ({ format }: ConfigFile): boolean => format?.whyNotEditable === undefined;
    const sibling = this.locate(options, ['default']).at(-1);
    const directory =
      sibling?.location ?? options.locations.findLast(({ path }) => hasDirectory(options.fs, path))?.path ?? '';
    const extension = sibling && canEdit(sibling) ? extname(sibling.path).slice(1) : 'yaml';
    const file = this.locate(options, [stem]).at(-1) ?? this.toFile(directory, stem, extension);
    return { ...file, location: options.locations.at(-1)?.path ?? '' };
  }

  check(options: Settings): Issue[] {
    const listed = options.locations.flatMap(({ path }) =>
      (options.fs.list(path) ?? []).map((name) => join(path, name)),
    );
    const unmatched = this.parameters.SUPPRESS_STRICTNESS_CHECK ? [] : this.unmatched(options);
    const issues = unmatched.map((message): Issue => ({ message, path: '', origin: undefined }));
    if (issues.length > 0 && /^(?:true|1)$/.test(this.parameters.NODE_CONFIG_STRICT_MODE ?? ''))
      throw new ConfigError(
        'INVALID',
        issues.map((issue) => ({ ...issue, message: `${issue.message} (NODE_CONFIG_STRICT_MODE)` })),
      );
    const isMissing =
      !options.locations.some(({ path }) => hasDirectory(options.fs, path)) && this.files(options).length === 0;
    if (isMissing && this.machine.expectsFiles)
      return noLocation(options).issues.map((issue) => ({
        ...issue,
        message: `the config is empty: ${issue.message}`,
      }));
    const runtime = listed.filter((path) => basename(path) === 'runtime.json' && !options.profiles.includes('runtime'));
    const message = 'only node-config 3 reads this file, so it is ignored; move its values to local.json';
    const files = [...runtime, this.parameters.NODE_CONFIG_RUNTIME_JSON].filter((file) => file !== undefined);
    return [
      ...issues,
      ...files.map((file): Issue => ({ message, path: '', origin: { kind: 'file', file: resolve(file) } })),
    ];
  }

  profiles(options: Settings): string[] {
    const stems = options.locations
      .flatMap(({ path }) => options.fs.list(path) ?? [])
      .filter((name) => EXTENSIONS.includes(extname(name).slice(1)))
      .map((name) => name.slice(0, -extname(name).length).replace(/^local-/, ''));
    const isMatched = (profile: string): boolean =>
      stems.some((stem) => stem.startsWith(`${profile}-`) || stem.endsWith(`-${profile}`));
    // node-config accepts its default environment, `development`, with or without a file.
    const active = options.profiles.filter((profile) => profile === 'development' || isMatched(profile));
    return [...active, ...stems.filter((stem) => !/^(?:default(?:-|$)|local$)/.test(stem) && stem !== MAPPING_FILE)];
  }

  variables(options: Settings): [string, Keys][] {
    return this.locate(options, [MAPPING_FILE]).flatMap((file) =>
      readLayer(file, options, new Set()).trees.flatMap((tree) => mappedVariables(tree, [])),
    );
  }

  private unmatched(options: Settings): string[] {
    const known = this.profiles(options);
    const { instance } = this.machine;
    const hasInstance = (): boolean =>
      this.locate(options, this.stems(options.profiles)).some(({ path }) => basename(path).includes(`-${instance}.`));
    return [
      ...options.profiles.flatMap((name) => {
        if (name === 'default' || name === 'local')
          return `the environment ${name} is ambiguous, since every environment reads its file`;
        return known.includes(name) ? [] : `no file has the environment ${name}${didYouMean(name, known)}`;
      }),
      ...(instance && !hasInstance() ? [`no file has the instance ${instance}`] : []),
    ];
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

  /**
   * The files with these stems, ordered by stem, then extension, then directory. A repeated stem takes its last
   * position.
   */
  private locate(options: Settings, stems: readonly string[]): ConfigFile[] {
    const listings = options.locations.map(({ path }) => ({ path, names: new Set(options.fs.list(path)) }));
    return stems
      .filter((stem, index) => stems.lastIndexOf(stem) === index)
      .flatMap((stem) =>
        EXTENSIONS.flatMap((extension) =>
          listings
            .filter(({ names }) => names.has(`${stem}.${extension}`))
            .map(({ path }) => this.toFile(path, stem, extension)),
        ),
      );
  }

  private toFile(location: string, stem: string, extension: string): ConfigFile {
    const path = join(location, `${stem}.${extension}`);
    const isLocal = /^local(?:-|$)/.test(stem);
    const profile = stem === 'default' || stem === 'local' ? undefined : stem;
    return {
      path,
      location,
      at: [],
      profile,
      isLocal,
      format: formatOfFile(path, () => (this.code ??= new CodeFiles())),
    };
  }
}
