// Custom YAML tags (the option `yaml.tags`): replaces each tagged value with the result of the tag's function.
export * from './apply-tags.js';
