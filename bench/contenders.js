import { SERVICE_CONTENDERS } from './service.js';

// Each contender is source text that defines `read(name)`. `use('x')` imports a module, `location` says where the files
// are, and `valueOf` takes what the task wants from one section.
const nodeConfig = `process.env.NODE_CONFIG_DIR = nodeConfigDir;
  const loaded = use('config');
  const config = loaded.default ?? loaded;
  const read = (name) => valueOf(config.get(name));`;

const yamlfold = (options) => `const yamlfold = use('yamlfold');
  const config = yamlfold.createConfig(location, ${options});
  if (task === 'validate') yamlfold.validate(config);
  const read = (name) => valueOf(config[name]);`;

const fromNodeConfig = (made) => `const { asNodeConfig, fromNodeConfig } = use('yamlfold/node-config');
  process.env.NODE_CONFIG_DIR = nodeConfigDir;
  const config = ${made};
  const read = (name) => valueOf(config.get(name));`;

const BY_HAND = `const { load } = use('js-yaml');
  const { existsSync, readFileSync } = use('node:fs');
  const parse = (file) => (existsSync(file) ? load(readFileSync(file, 'utf8')) : {});
  const isMapping = (value) => value?.constructor === Object;
  const merge = (a, b) => {
    for (const key in b) a[key] = isMapping(a[key]) && isMapping(b[key]) ? merge(a[key], b[key]) : b[key];
    return a;
  };
  const withLocal = (stem) => merge(parse(stem + '.yaml'), parse(stem + '.local.yaml'));
  const withVariables = (root, prefix) => {
    for (const [name, text] of Object.entries(process.env)) {
      if (!name.startsWith(prefix)) continue;
      const keys = name.slice(prefix.length).toLowerCase().split('__');
      const [key, parent] = [keys.pop(), keys.reduce((above, each) => above[each], root)];
      parent[key] = typeof parent[key] === 'number' ? Number(text) : text;
    }
    return root;
  };
  const whole = task === 'validate' && withVariables(withLocal('app/config'), 'APP_');
  const read = (name) => {
    const value = whole ? whole[name] : withLocal(location + '/' + name);
    if (task !== 'schema') return valueOf(value);
    value.g3.k4 = Number(process.env.APP_S0__G3__K4);
    return valueOf(schema.parse(value));
  };`;

export const CONTENDERS = {
  ...SERVICE_CONTENDERS,
  yamlfold: yamlfold(
    `{ schema: () => ({ schemas: { s0: schema }, env: { prefix: 'APP' } }), validate: () => ({ env: { prefix: 'APP' } }) }[task]?.() ?? {}`,
  ),
  'yamlfold, warm cache': yamlfold(`{ cache: '.cache' }`),
  'yamlfold, fromNodeConfig': fromNodeConfig('fromNodeConfig()'),
  'yamlfold, the shim': fromNodeConfig('asNodeConfig(fromNodeConfig())'),
  'node-config 3': nodeConfig,
  'node-config 5 with yaml': nodeConfig,
  'node-config 5 with js-yaml': nodeConfig,
  c12: `const { loadConfig } = await import('c12');
    const load = async (configFile, defaults) => (await loadConfig({ cwd: 'conf', configFile, defaults })).config;
    const read = async (name) => {
      const base = await load(name + '.yaml');
      return valueOf(name === 's0' ? await load('s0.local.yaml', base) : base);
    };`,
  convict: `const loaded = use('convict');
    const convict = loaded.default ?? loaded;
    convict.addParser({ extension: 'yaml', parse: (use('js-yaml')).load });
    const filesOf = (name) => ['conf/' + name + '.yaml', ...(name === 's0' ? ['conf/s0.local.yaml'] : [])];
    const read = (name) => convict('convict.json').loadFile(filesOf(name)).validate().get('g3.k4');`,
  'js-yaml by hand': BY_HAND,
  'JSON.parse alone': `const { readFileSync } = use('node:fs');
    const read = (name) => valueOf(JSON.parse(readFileSync('json/' + name + '.json', 'utf8')));`,
};
