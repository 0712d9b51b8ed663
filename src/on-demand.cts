// How Node loads a folder when it is first needed. Each path is written out, so that bundlers and file tracers can follow it.
// `on-demand.ts` has the same functions, and gives them their types.

exports.loadDropIns = (): unknown => require('#features/drop-ins');
exports.loadEmbedded = (): unknown => require('#features/embedded');
exports.loadIncludes = (): unknown => require('#features/includes');
exports.loadInheritance = (): unknown => require('#features/inheritance');
exports.loadReferences = (): unknown => require('#features/references');
exports.loadRenamed = (): unknown => require('#features/renamed');
exports.loadSchema = (): unknown => require('#features/schema');
exports.loadSchemaAdapters = (): unknown => require('#features/schema/adapters');
exports.loadSchemaReports = (): unknown => require('#features/schema/reports');
exports.loadSecrets = (): unknown => require('#features/secrets');
exports.loadSources = (): unknown => require('#features/sources');
exports.loadTags = (): unknown => require('#features/tags');
exports.loadVariables = (): unknown => require('#features/variables');
exports.loadDotenv = (): unknown => require('#features/variables/dotenv');
exports.loadVariablesLint = (): unknown => require('#features/variables/lint');
exports.loadEncrypted = (): unknown => require('#formats/encrypted');
exports.loadFullYaml = (): unknown => require('#formats/full-yaml');
exports.loadJson = (): unknown => require('#formats/json');
exports.loadJson5 = (): unknown => require('#formats/json5');
exports.loadParsers = (): unknown => require('#formats/parsers');
exports.loadYaml = (): unknown => require('#formats/yaml-parser');
exports.loadExplain = (): unknown => require('#operations/explain');
exports.loadLive = (): unknown => require('#operations/live');
exports.loadOverride = (): unknown => require('#operations/override');
exports.loadValidate = (): unknown => require('#operations/validate');
exports.loadWrite = (): unknown => require('#operations/write');

// Only a bundle for a host without Node ever calls these. See `alias` in tsup.config.ts.
exports.portablePaths = (): unknown => require('#portable').portablePaths();
exports.portableEqual = (a: unknown, b: unknown): unknown => require('#portable').portableEqual(a, b);
