import type { Feature } from '#core';
import { exportedVariables, isExportedFrom, variablesIn } from '#features/variables';
import type { CheckedEnv, EnvEntry, Environment } from '../../../common/environment.js';
import { processEnv } from '../../../platform/host/process.js';
import { envOf } from '../options.js';
import { readDotenvFiles } from './expand.js';

/** The option `env.export`. */
export const exportFeature: Feature = {
  prepareEffect(pipeline) {
    const { settings } = pipeline;
    const env = envOf(settings) as CheckedEnv;
    // Before the sources are fetched, a line can refer only to other lines and to the process.
    const environments = pipeline.isReady
      ? variablesIn(pipeline).set.environments.map(({ entries }) => entries)
      : readDotenvFiles(env, settings);
    const isExported = ({ origin, failure, text }: EnvEntry): boolean =>
      origin.kind === 'dotenv' && !failure && (text !== '' || env.empty !== 'unset');
    const lines = new Map(
      environments.flatMap((environment) => [...environment].filter(([, entry]) => isExported(entry))),
    );
    return () => exportLines(lines, env.files);
  },
};

function exportLines(lines: Environment, files: readonly string[]): void {
  const target = processEnv() as Record<string, string | undefined>;
  for (const name of [...exportedVariables.keys()]) {
    if (lines.has(name) || !isExportedFrom(files, name)) continue;
    delete target[name];
    exportedVariables.delete(name);
  }
  for (const [key, { text, origin }] of lines) {
    if (Object.hasOwn(target, key) && !isExportedFrom(files, key)) continue;
    target[origin.name ?? key] = text;
    exportedVariables.set(key, { text, file: origin.file as string });
  }
}
