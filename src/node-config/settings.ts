import { hostname } from 'node:os';
import { problem } from '../error.js';
import type { StandardSchema } from '../schema/description.js';
import { must } from '../store/check-options.js';
import type { ConfigOptions, Location, Schemas, Untyped } from '../store/options.js';
import { type Settings, toSettings } from '../store/settings.js';
import { childValue, isList, isMapping } from '../tree/plain.js';
import { NodeConfigLayout } from './layout.js';

/** The options of `createConfig` that do not choose files, and `dir`. */
export interface NodeConfigOptions<
  S extends Schemas = Schemas,
  App = StandardSchema,
  Defaults = Record<string, Untyped>,
> extends Omit<ConfigOptions<S, App, Defaults>, 'profile' | 'local' | 'extension' | 'nested'> {
  /** Where the files are. Default: `NODE_CONFIG_DIR`, else `config` in the working directory. */
  dir?: Location | readonly Location[] | undefined;
}

export function nodeConfigSettings(options: NodeConfigOptions): Settings {
  must('an object', isMapping)(options, 'options');
  const { dir, ...rest } = options;
  const refused = ['profile', 'local', 'extension', 'nested'].find((name) => childValue(rest, name) !== undefined);
  if (refused) throw problem('USAGE', `options.${refused} is not an option here: node-config's rules choose the files`);

  const source = rest.env?.source ?? process.env;
  const argv = isList(rest.argv) ? rest.argv : process.argv.slice(2);
  const argument = (name: string): string | undefined =>
    argv.find((each) => each.startsWith(`--${name}=`))?.slice(name.length + 3) || undefined;
  const parameter = (name: string): string | undefined => argument(name) ?? (source[name] || undefined);
  if (parameter('NODE_CONFIG_PARSER'))
    throw problem('USAGE', 'NODE_CONFIG_PARSER is set, but yamlfold runs no parser of yours');

  const directories = parameter('NODE_CONFIG_DIR')
    ?.split(process.platform === 'win32' ? ';' : ':')
    .filter(Boolean);
  const settings = toSettings(dir ?? directories ?? 'config', { ...rest, env: rest.env ?? {} });
  return {
    ...settings,
    locations: settings.locations.map(({ path }) => ({ path, isFile: false })),
    profiles: (parameter('NODE_CONFIG_ENV') ?? parameter('NODE_ENV') ?? 'development').split(','),
    layout: new NodeConfigLayout({
      host: parameter('HOST') ?? parameter('HOSTNAME') ?? hostname(),
      instance: parameter('NODE_APP_INSTANCE'),
      argument: argument('NODE_CONFIG'),
    }),
  };
}
