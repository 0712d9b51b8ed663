import { childValue, isList, isMapping, type Location, must, problem, type Untyped } from '#core';
import type { StandardSchema } from '#features/schema';
import { textOf } from '../../common/environment.js';
import type { Schemas } from '../../features/schema/options.js';
import { nodeOs } from '../../platform/host/node-modules.js';
import { delimiter } from '../../platform/host/path.js';
import { hasDisk, processArguments, processEnv } from '../../platform/host/process.js';
import type { ConfigOptions } from '../../setup/options.js';
import { type Setup, toSetup } from '../../setup/settings.js';
import { NodeConfigLayout } from './layout.js';

/** The options of `createConfig` that do not choose files, and `dir`. */
export interface NodeConfigOptions<S extends Schemas = Schemas, App = StandardSchema, Defaults = Untyped> extends Omit<
  ConfigOptions<S, App, Defaults>,
  'profile' | 'local' | 'extension' | 'nested'
> {
  /** Where the files are. Default: `NODE_CONFIG_DIR`, else `config` in the working directory. */
  dir?: Location | readonly Location[] | undefined;
}

const PARAMETERS = [
  'NODE_APP_INSTANCE',
  'HOST',
  'NODE_CONFIG_STRICT_MODE',
  'SUPPRESS_STRICTNESS_CHECK',
  'NODE_CONFIG_RUNTIME_JSON',
  'ALLOW_CONFIG_MUTATIONS',
];

export function nodeConfigSetup(options: NodeConfigOptions): Setup {
  must('an object', isMapping)(options, 'options');
  const { dir, ...rest } = options;
  const refused = ['profile', 'local', 'extension', 'nested'].find((name) => childValue(rest, name) !== undefined);
  if (refused) throw problem('USAGE', `options.${refused} is not an option here: node-config's rules choose the files`);

  const source = rest.env?.source ?? processEnv();
  const argv = isList(rest.argv) ? rest.argv : processArguments().slice(2);
  const argument = (name: string): string | undefined =>
    argv.find((each) => each.startsWith(`--${name}=`))?.slice(name.length + 3) || undefined;
  const parameter = (name: string): string | undefined => argument(name) ?? (textOf(source[name]) || undefined);
  if (parameter('NODE_CONFIG_PARSER'))
    throw problem('USAGE', 'NODE_CONFIG_PARSER is set, but yamlfold runs no parser of yours');

  const directories = parameter('NODE_CONFIG_DIR')?.split(delimiter).filter(Boolean);
  const setup = toSetup(dir ?? directories ?? 'config', { ...rest, env: rest.env ?? {} });
  const environment = parameter('NODE_CONFIG_ENV') ?? parameter('NODE_ENV') ?? 'development';
  const host = parameter('HOST') ?? parameter('HOSTNAME') ?? (hasDisk() ? nodeOs().hostname() : '');
  const directory = setup.paths.join(delimiter);
  const parameters = {
    ...Object.fromEntries(PARAMETERS.map((name) => [name, parameter(name)])),
    NODE_ENV: parameter('NODE_ENV') ?? environment,
    NODE_CONFIG_ENV: environment,
    NODE_CONFIG_DIR: parameter('NODE_CONFIG_DIR') ?? directory,
    CONFIG_DIR: directory,
    NODE_CONFIG: parameter('NODE_CONFIG') ?? '{}',
    HOSTNAME: host,
  };
  const machine = {
    host,
    instance: parameter('NODE_APP_INSTANCE'),
    argument: argument('NODE_CONFIG'),
    expectsFiles: rest.optional === undefined && !parameter('SUPPRESS_NO_CONFIG_WARNING'),
  };
  return {
    ...setup,
    // As in node-config, a missing directory is not an error, unless the program passed it as `dir`.
    options: { ...setup.options, optional: rest.optional ?? dir === undefined },
    profiles: environment.split(','),
    layout: new NodeConfigLayout(machine, parameters),
  };
}
