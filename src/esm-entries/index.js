// What `import` gets on Node. CONTRIBUTING.md explains this folder, under "The build".
const load = process.getBuiltinModule('module').createRequire(import.meta.url);
export const {
  ConfigError,
  createConfig,
  dump,
  edit,
  explain,
  fetchSources,
  flatten,
  merge,
  override,
  redacted,
  reload,
  save,
  snapshot,
  unset,
  validate,
  validateOrExit,
  watch,
  withOverrides,
} = load('./index.cjs');

// Never called. It shows a file tracer what `load` needs.
function nodeBuild() {
  return import('./index.cjs');
}
