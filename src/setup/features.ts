import type { Feature, ResolvedLocation } from '#core';
import {
  loadDotenv,
  loadDropIns,
  loadEmbedded,
  loadIncludes,
  loadInheritance,
  loadReferences,
  loadRenamed,
  loadSchema,
  loadSecrets,
  loadSources,
  loadTags,
  loadVariables,
} from '#on-demand';
import { usesSchemas } from '../features/schema/options.js';
import { usesSources } from '../features/sources/options.js';
import { setsKeysFromVariables } from '../features/variables/options.js';
import type { ConfigOptions } from './options.js';

/** The one list of features. Their hooks run in this order, and the code of a feature that is off is never loaded. */
export function featuresFor(options: ConfigOptions, locations: readonly ResolvedLocation[]): Feature[] {
  const needsVariables = setsKeysFromVariables(options) || usesSchemas(options) || usesSources(options);
  return [
    usesSchemas(options) && loadSchema().schemaFeature,
    usesSources(options) && loadSources().sourcesFeature,
    locations.some(({ listFiles }) => listFiles) && loadDropIns().dropInsFeature,
    options.renamed && loadRenamed().renamedFeature,
    options.inherit && loadInheritance().inheritanceFeature,
    options.include && loadIncludes().includesFeature,
    options.yaml?.tags && loadTags().tagsFeature,
    // A schema can name environment variables, a source can supply them, and a reference can read them.
    (needsVariables || options.interpolate) && loadVariables().variablesFeature,
    options.env?.export && loadDotenv().exportFeature,
    options.interpolate && loadReferences().referencesFeature,
    options.embedded && loadEmbedded().embeddedFeature,
    (options.secrets ?? options.notSecret) && loadSecrets().secretPathsFeature,
  ].filter((feature) => !!feature);
}
