// The table of commands and their flags, and `run`, which parses a command line. Each command has its own file, and
// works on its own store, which is made from the flags and the application's options.

import { Command, CommanderError, Option } from 'commander';
import { ConfigError } from '#core';
import { Output, type Streams } from '../common/terminal.js';
import { checkCommand } from './check.js';
import { Context } from './context.js';
import { diffCommand } from './diff.js';
import { docsCommand } from './docs.js';
import { embedCommand } from './embed.js';
import { envCommand } from './env.js';
import { explainCommand } from './explain.js';
import { getCommand } from './get.js';
import { printCommand } from './print.js';
import { schemaCommand } from './schema.js';
import { setCommand } from './set.js';
import { typesCommand } from './types.js';

/** The package's version, which the build fills in. */
declare const VERSION: string;

interface Definition {
  readonly usage: string;
  readonly summary: string;
  readonly options?: readonly Option[];
  readonly example: string;
  /** Returns the exit code, if that is not 0. */
  readonly action: (context: Context, flags: never, ...operands: string[]) => Promise<number | void>;
}

const choice = (flag: string, description: string, ...choices: string[]): Option =>
  new Option(flag, description).choices(choices).default(choices[0]);
const format = (...choices: string[]): Option => choice('--format <name>', 'the output format', ...choices);
const reveal = (): Option => new Option('--reveal', 'show secrets');

const outOrCheck = (): Option[] => [
  new Option('--out <file>', 'write to this file'),
  new Option('--check', 'do not write, but fail if the --out file is out of date'),
];

const definitions = (): Definition[] => [
  {
    usage: 'print [path]',
    summary: 'print the merged config, or a part of it',
    options: [format('yaml', 'json', 'flat'), reveal()],
    example: 'print mysql --profile prod --format flat',
    action: printCommand,
  },
  {
    usage: 'get <path>',
    summary: 'print one value for use in a script; secrets are not hidden',
    example: 'get mysql.port',
    action: getCommand,
  },
  {
    usage: 'explain <path>',
    summary: 'show where a value comes from, and which values it overrides',
    options: [format('text', 'json'), reveal()],
    example: 'explain mysql.pool --env-prefix APP',
    action: explainCommand,
  },
  {
    usage: 'check',
    summary: 'load and validate everything, and list every problem',
    options: [
      new Option('--strict', 'fail on warnings too'),
      new Option('--allow-unset', 'do not fail for secrets and environment variables that are not set, as in CI'),
      format('text', 'json', 'github'),
    ],
    example: 'check --config src/config.ts --strict',
    action: checkCommand,
  },
  {
    usage: 'diff <profile> [other]',
    summary: 'compare two profiles, or one profile with no profile',
    options: [reveal()],
    example: 'diff staging prod',
    action: diffCommand,
  },
  {
    usage: 'set <path> <value>',
    summary: 'change a value, and keep the rest of its file',
    options: [
      choice('--to <file>', 'the file to change', 'local', 'base'),
      new Option('--comment <text>', 'a comment to put above the key'),
    ],
    example: 'set mysql.port 3307 --comment "The tunnel."',
    action: setCommand,
  },
  {
    usage: 'types',
    summary: 'generate a TypeScript interface from the files',
    options: outOrCheck(),
    example: 'types --out src/config-types.ts',
    action: typesCommand,
  },
  {
    usage: 'schema',
    summary: 'generate JSON Schemas, for editors',
    options: [new Option('--out <dir>', 'write <name>.schema.json files here')],
    example: 'schema --out conf/schemas',
    action: schemaCommand,
  },
  {
    usage: 'docs',
    summary: 'write a reference of every key, as Markdown',
    options: outOrCheck(),
    example: 'docs --config src/config.ts --out CONFIGURATION.md',
    action: docsCommand,
  },
  {
    usage: 'embed',
    summary: 'write the config files into a module, for a bundle',
    options: outOrCheck(),
    example: 'embed --dir conf --out src/conf-files.ts',
    action: embedCommand,
  },
  {
    usage: 'env',
    summary: 'list the environment variables that the config reads',
    options: outOrCheck(),
    example: 'env --env-prefix APP --out .env.example',
    action: envCommand,
  },
];

/**
 * Removes the value from an "unknown option" error of `set`. A value that starts with a dash is parsed as an option,
 * and it may be a password.
 */
function withoutValue({ code }: CommanderError, message: string, argv: readonly string[]): string {
  if (!argv.includes('set') || code !== 'commander.unknownOption') return message;
  const hint = /\(Did you mean .*\)/.exec(message)?.[0];
  return `error: unknown option; put -- before a value that starts with a dash: set <path> -- <value>\n${hint ? `${hint}\n` : ''}`;
}

/** Runs one command line. The exit code is 0, 1 for a problem in the config, or 2 for wrong usage. */
export async function run(argv: readonly string[], streams: Streams): Promise<number> {
  const err = new Output(streams.stderr, streams.env);
  const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  let locations: string[] | undefined;
  const addLocation = (value: string): string[] => (locations = repeated(value, locations));
  let usageError = '';
  const commands = definitions();
  const program = new Command('yamlfold')
    .description('Show, check and change YAML config without starting the application.')
    .option(
      '--dir <path>',
      'a directory with one file for each section; can be repeated (default: conf or config)',
      addLocation,
    )
    .option('--file <path>', 'a file with all sections; can be repeated (default: config.yaml)', addLocation)
    .option('--nested', 'read subdirectories')
    .option('--include', 'expand !include and !file')
    .option('--node-config', 'choose files and environment variables as node-config does')
    .option('--sops', 'decrypt SOPS files, with the age keys that sops would find')
    .option('--profile <name>', 'also read the files of a profile, such as prod; can be repeated', repeated)
    .option('--no-local', 'skip *.local.yaml files')
    .option('--env-prefix <name>', 'read environment variables such as NAME_DB__PORT')
    .option('--interpolate', 'expand ${...} in the files')
    .option('--secret <path>', 'also hide the value at this path; * matches any one key; can be repeated', repeated)
    .option('--config <module>', "use the application's config and schemas (default: yamlfold.config in package.json)")
    .version(VERSION, '--version', 'print the version')
    .helpOption('-h, --help', 'print help')
    .helpCommand('help [command]', 'print help, with an example')
    .configureHelp({
      showGlobalOptions: true,
      subcommandTerm: (command) =>
        commands.find(({ usage }) => usage.split(' ')[0] === command.name())?.usage ?? 'help [command]',
    })
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => err.write(text),
      outputError: (text) => (usageError = text),
    })
    .addHelpText('after', '\nExample:\n  yamlfold explain mysql.port --profile prod')
    .exitOverride();

  let status = 0;
  for (const { usage, summary, options = [], example, action } of commands) {
    const command = program
      .command(usage)
      .description(summary)
      .addHelpText('after', `\nExample:\n  yamlfold ${example}`);
    for (const option of options) command.addOption(option);
    command.action(async () => {
      status =
        (await action(
          new Context(streams, { ...program.opts(), locations }),
          command.opts<never>(),
          ...command.args,
        )) ?? 0;
    });
  }

  try {
    await program.parseAsync(argv, { from: 'user' });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) {
      err.write(withoutValue(error, usageError, argv));
      return error.exitCode === 0 ? 0 : 2;
    }
    if (!(error instanceof ConfigError)) throw error;
    for (const issue of error.issues) err.issue('error', issue);
    return error.code === 'USAGE' ? 2 : 1;
  }
}
