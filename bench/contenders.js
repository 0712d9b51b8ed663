// Each contender is source text that defines `read(name)`. `use('x')` imports a module, and `task` names the work.
const nodeConfig = `process.env.NODE_CONFIG_DIR = task;
  const loaded = use('config');
  const config = loaded.default ?? loaded;
  const read = (name) => config.get(name + '.g3.k4');`;

const yamlfold = (options) => `const config = (use('yamlfold')).createConfig(location, ${options});
  const read = (name) => config[name].g3.k4;`;

export const CONTENDERS = {
  yamlfold: yamlfold(`task === 'schema' ? { schemas: { s0: schema }, env: { prefix: 'APP' } } : {}`),
  'yamlfold, warm cache': yamlfold(`{ cache: '.cache' }`),
  'node-config with yaml': nodeConfig,
  'node-config with js-yaml': nodeConfig,
  c12: `const { loadConfig } = await import('c12');
    const load = async (configFile, defaults) => (await loadConfig({ cwd: 'conf', configFile, defaults })).config;
    const read = async (name) => {
      const base = await load(name + '.yaml');
      return (name === 's0' ? await load('s0.local.yaml', base) : base).g3.k4;
    };`,
  convict: `const loaded = use('convict');
    const convict = loaded.default ?? loaded;
    convict.addParser({ extension: 'yaml', parse: (use('js-yaml')).load });
    const filesOf = (name) => ['conf/' + name + '.yaml', ...(name === 's0' ? ['conf/s0.local.yaml'] : [])];
    const read = (name) => convict('convict.json').loadFile(filesOf(name)).validate().get('g3.k4');`,
  'js-yaml by hand': `const { load } = use('js-yaml');
    const { existsSync, readFileSync } = use('node:fs');
    const parse = (file) => (existsSync(file) ? load(readFileSync(file, 'utf8')) : {});
    const isMapping = (value) => value?.constructor === Object;
    const merge = (a, b) => {
      for (const key in b) a[key] = isMapping(a[key]) && isMapping(b[key]) ? merge(a[key], b[key]) : b[key];
      return a;
    };
    const read = (name) => {
      const value = merge(parse(location + '/' + name + '.yaml'), parse(location + '/' + name + '.local.yaml'));
      if (task !== 'schema') return value.g3.k4;
      value.g3.k4 = Number(process.env.APP_S0__G3__K4);
      return schema.parse(value).g3.k4;
    };`,
  'JSON.parse alone': `const { readFileSync } = use('node:fs');
    const read = (name) => JSON.parse(readFileSync('json/' + name + '.json', 'utf8')).g3.k4;`,
};
