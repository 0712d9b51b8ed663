// Each folder that is loaded only when it is needed has one function here. A bundler gets this file, with static imports,
// and drops what a program never calls. Node gets `on-demand.cts`, which has the same functions.
/* eslint-disable @typescript-eslint/explicit-function-return-type -- Each type would only repeat the list. */
import { dropInsFeature, patternLocation } from '#features/drop-ins';
import { embeddedFeature, withEmbeddedFiles } from '#features/embedded';
import { includesFeature } from '#features/includes';
import { inheritanceFeature } from '#features/inheritance';
import { referencesFeature } from '#features/references';
import { renamedFeature, renamesOf } from '#features/renamed';
import {
  chooseBranches,
  createValidator,
  droppedKeys,
  outputsAt,
  schemaFeature,
  takesMapping,
  withDefaults,
} from '#features/schema';
import { describeByJsonSchema, fromValibot, fromZod3, withGeneratedDefaults } from '#features/schema/adapters';
import {
  caughtTexts,
  deprecatedKeys,
  droppedKeyWarning,
  locateThrow,
  mistakenMarks,
  refuseTextAsAmount,
  schemaError,
  withoutReportedKeys,
} from '#features/schema/reports';
import {
  findRedacted,
  holdsSecret,
  scrubMessage,
  secrecyOf,
  secrecyOfSection,
  secretPathsFeature,
} from '#features/secrets';
import { classifiedAnswers, sourcesFeature } from '#features/sources';
import { tagsFeature } from '#features/tags';
import { isExportedFrom, knownKeysIn, variablesFeature } from '#features/variables';
import { expandEnvironments, exportFeature, readDotenv, readDotenvFiles } from '#features/variables/dotenv';
import { adviceOnMissingKey, findOtherUses, lintVariables } from '#features/variables/lint';
import { parseEncrypted, requireCiphertext } from '#formats/encrypted';
import { parseInFull } from '#formats/full-yaml';
import { parseJson } from '#formats/json';
import { decodeJson5, findJson5Error } from '#formats/json5';
import { parseWith } from '#formats/parsers';
import { parseYaml } from '#formats/yaml-parser';
import { explainKeys, explainPath } from '#operations/explain';
import { fetchAll, prepareReload, watchStore } from '#operations/live';
import { addOverride, createRuntime, runWithOverrides } from '#operations/override';
import { validateStore, validateStoreOrExit } from '#operations/validate';
import { dumpValue, editFile, saveRuntime } from '#operations/write';

export const loadDropIns = () => ({ dropInsFeature, patternLocation });
export const loadEmbedded = () => ({ embeddedFeature, withEmbeddedFiles });
export const loadIncludes = () => ({ includesFeature });
export const loadInheritance = () => ({ inheritanceFeature });
export const loadReferences = () => ({ referencesFeature });
export const loadRenamed = () => ({ renamedFeature, renamesOf });
export const loadSchema = () => ({
  chooseBranches,
  createValidator,
  droppedKeys,
  outputsAt,
  schemaFeature,
  takesMapping,
  withDefaults,
});
export const loadSchemaAdapters = () => ({ describeByJsonSchema, fromValibot, fromZod3, withGeneratedDefaults });
export const loadSchemaReports = () => ({
  caughtTexts,
  deprecatedKeys,
  droppedKeyWarning,
  locateThrow,
  mistakenMarks,
  refuseTextAsAmount,
  schemaError,
  withoutReportedKeys,
});
export const loadSecrets = () => ({
  findRedacted,
  holdsSecret,
  scrubMessage,
  secrecyOf,
  secrecyOfSection,
  secretPathsFeature,
});
export const loadSources = () => ({ classifiedAnswers, sourcesFeature });
export const loadTags = () => ({ tagsFeature });
export const loadVariables = () => ({ isExportedFrom, knownKeysIn, variablesFeature });
export const loadDotenv = () => ({ expandEnvironments, exportFeature, readDotenv, readDotenvFiles });
export const loadVariablesLint = () => ({ adviceOnMissingKey, findOtherUses, lintVariables });
export const loadEncrypted = () => ({ parseEncrypted, requireCiphertext });
export const loadFullYaml = () => ({ parseInFull });
export const loadJson = () => ({ parseJson });
export const loadJson5 = () => ({ decodeJson5, findJson5Error });
export const loadParsers = () => ({ parseWith });
export const loadYaml = () => ({ parseYaml });
export const loadExplain = () => ({ explainKeys, explainPath });
export const loadLive = () => ({ fetchAll, prepareReload, watchStore });
export const loadOverride = () => ({ addOverride, createRuntime, runWithOverrides });
export const loadValidate = () => ({ validateStore, validateStoreOrExit });
export const loadWrite = () => ({ dumpValue, editFile, saveRuntime });
