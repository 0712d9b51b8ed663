// What `import` gets in a tool that knows neither the condition `module` nor `module-sync`.
export * from './esm/sops.js';

// Never called. If that tool is a file tracer, it must also keep the file that Node will take.
function nodeEntry() {
  return new URL('./sops.js', import.meta.url);
}
