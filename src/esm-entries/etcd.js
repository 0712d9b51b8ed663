// What `import` gets on Node. CONTRIBUTING.md explains this folder, under "The build".
const load = process.getBuiltinModule('module').createRequire(import.meta.url);
export const { etcd } = load('./etcd.cjs');

// Never called. It shows a file tracer what `load` needs.
function nodeBuild() {
  return import('./etcd.cjs');
}
