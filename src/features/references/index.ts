// The option `interpolate`: expands `${NAME}` (an environment variable) and `${section.key}` (another config value) in
// the strings of config files.
export * from './feature.js';
