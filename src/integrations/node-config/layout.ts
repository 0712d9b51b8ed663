import {
  ConfigError,
  type ConfigFile,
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
import { profileHint } from '../../common/profile-hint.js';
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

  files(settings: Settings): ConfigFile[] {
    const { limits, locations } = settings;
    const env = envOf(settings);
    // One location for all, because node-config orders files by name first and by directory second.
    const location = locations.at(-1)?.path ?? '';
    const files = this.locate(settings, this.stems(settings.profiles)).map((file) => ({ ...file, location }));
    if (!env) return files;

    const lookUp = variablesFor(env, settings);
    const fromJson = (text: string | undefined, origin: Origin): ConfigFile[] => {
      const format: Format = { parse: (json) => [jsonOverrides(json, origin, limits)] };
      return text
        ? [{ path: origin.name as string, location, at: [], profile: origin.name, isLocal: false, format, text }]
        : [];
    };
    const mappings = this.locate(settings, [MAPPING_FILE]).map((file): ConfigFile => {
      const fileFormat = file.format as Format;
      const parse: Format['parse'] = (text, reading) =>
        fileFormat.parse(text, reading).flatMap((tree) => substitute(tree, lookUp, settings) ?? []);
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

  target(settings: Settings, isLocal: boolean): ConfigFile {
    const stem = isLocal ? 'local' : 'default';
    const canEdit = ({ format }: ConfigFile): boolean => format?.whyNotEditable === undefined;
    const sibling = this.locate(settings, ['default']).at(-1);
    const directory =
      sibling?.location ?? settings.locations.findLast(({ path }) => hasDirectory(settings.fs, path))?.path ?? '';
    const extension = sibling && canEdit(sibling) ? extname(sibling.path).slice(1) : 'yaml';
    const file = this.locate(settings, [stem]).at(-1) ?? this.toFile(directory, stem, extension);
    return { ...file, location: settings.locations.at(-1)?.path ?? '' };
  }

  check(settings: Settings): Issue[] {
    const listed = settings.locations.flatMap(({ path }) =>
      (settings.fs.list(path) ?? []).map((name) => join(path, name)),
    );
    const unmatched = this.parameters.SUPPRESS_STRICTNESS_CHECK ? [] : this.unmatched(settings);
    const issues = unmatched.map((message): Issue => ({ message, path: '', origin: undefined }));
    if (issues.length > 0 && /^(?:true|1)$/.test(this.parameters.NODE_CONFIG_STRICT_MODE ?? ''))
      throw new ConfigError(
        'INVALID',
        issues.map((issue) => ({ ...issue, message: `${issue.message} (NODE_CONFIG_STRICT_MODE)` })),
      );
    const isMissing =
      !settings.locations.some(({ path }) => hasDirectory(settings.fs, path)) && this.files(settings).length === 0;
    if (isMissing && this.machine.expectsFiles)
      return noLocation(settings).issues.map((issue) => ({
        ...issue,
        message: `the config is empty: ${issue.message}`,
      }));
    const runtime = listed.filter(
      (path) => basename(path) === 'runtime.json' && !settings.profiles.includes('runtime'),
    );
    const message = 'only node-config 3 reads this file, so it is ignored; move its values to local.json';
    const files = [...runtime, this.parameters.NODE_CONFIG_RUNTIME_JSON].filter((file) => file !== undefined);
    return [
      ...issues,
      ...files.map((file): Issue => ({ message, path: '', origin: { kind: 'file', file: resolve(file) } })),
    ];
  }

  profiles(settings: Settings): string[] {
    const stems = settings.locations
      .flatMap(({ path }) => settings.fs.list(path) ?? [])
      .filter((name) => EXTENSIONS.includes(extname(name).slice(1)))
      .map((name) => name.slice(0, -extname(name).length).replace(/^local-/, ''));
    const isMatched = (profile: string): boolean =>
      stems.some((stem) => stem.startsWith(`${profile}-`) || stem.endsWith(`-${profile}`));
    // node-config accepts its default environment, `development`, with or without a file.
    const active = settings.profiles.filter((profile) => profile === 'development' || isMatched(profile));
    return [...active, ...stems.filter((stem) => !/^(?:default(?:-|$)|local$)/.test(stem) && stem !== MAPPING_FILE)];
  }

  variables(settings: Settings): [string, Keys][] {
    return this.locate(settings, [MAPPING_FILE]).flatMap((file) =>
      readLayer(file, settings, new Set()).trees.flatMap((tree) => mappedVariables(tree, [])),
    );
  }

  private unmatched(settings: Settings): string[] {
    const known = this.profiles(settings);
    const { instance } = this.machine;
    const hasInstance = (): boolean =>
      this.locate(settings, this.stems(settings.profiles)).some(({ path }) => basename(path).includes(`-${instance}.`));
    return [
      ...settings.profiles.flatMap((name) => {
        if (name === 'default' || name === 'local')
          return `the environment ${name} is ambiguous, since every environment reads its file`;
        return known.includes(name) ? [] : `no file has the environment ${name}${profileHint(name, known)}`;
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
  private locate(settings: Settings, stems: readonly string[]): ConfigFile[] {
    const listings = settings.locations.map(({ path }) => ({ path, names: new Set(settings.fs.list(path)) }));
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
