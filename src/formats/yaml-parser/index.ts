// Parses YAML in two steps: a parser makes tokens, and `Walk` applies every rule for types, tags, aliases, duplicate
// keys and limits. js-yaml reads ordinary files. Whatever fails on that fast path is read again by the yaml package
// (`formats/full-yaml`), so every error comes from its tokens.
export * from './parse.js';
