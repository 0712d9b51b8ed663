// A require() inside a function is the one way to load a module late, synchronously, and in sight of a bundler.
// scripts/vendor.js builds these files.
exports.yamlReader = () => require('./vendor/yaml-reader.cjs');
exports.dotenv = () => require('./vendor/dotenv.cjs');
exports.yamlWriter = () => require('./vendor/yaml-writer.cjs');
