// Sets keys from environment variables, dotenv files, secret files and `--set`; the code calls all of these variables.
// `VariableSet` collects them, `Matcher` finds their keys, `VariableReader` converts their text, and
// `VariableMerger` merges it.
export * from './feature.js';
export * from './inputs.js';
export * from './known-keys.js';
export * from './name-table.js';
export * from './named-values.js';
export * from './outcomes.js';
export * from './pass-variables.js';
export * from './process-environment.js';
export * from './variable-merger.js';
export * from './variable-report.js';
export * from './variable-set.js';
export * from './variable.js';
