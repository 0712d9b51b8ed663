// A service as most are: one file of 96 keys, a schema that names 36 variables, and a check of everything at start-up.
import { checksum, ENVIRONMENT } from './application.js';
import { toYaml } from './text.js';

const GROUPS = 'http auth database cache queue mail storage search billing metrics logging uploads'.split(' ');
const KEYS = {
  host: ['string', (name) => `${name}.internal.example.com`],
  port: ['number', (_, index) => 8000 + index],
  password: ['string', () => 'change-me'],
  user: ['string', (name) => `${name}-service`],
  enabled: ['boolean', (_, index) => index % 3 > 0],
  timeoutMs: ['number', (_, index) => 1000 * (index + 1)],
  retries: ['number', () => 3],
  region: ['string', () => 'eu-west'],
};
const MARKED = ['host', 'port', 'password'];
const variableOf = (group, key) => (MARKED.includes(key) ? `${group}_${key}`.toUpperCase() : undefined);

const values = Object.fromEntries(
  GROUPS.map((name, index) => [
    name,
    Object.fromEntries(Object.entries(KEYS).map(([key, [, valueOf]]) => [key, valueOf(name, index)])),
  ]),
);
const expected = structuredClone(values);
[expected.http.port, expected.database.password, expected.cache.host] = [8080, 'from-the-deploy', 'cache.local'];

/** Source text of a schema. `leaf` gets a key's type and its variable. */
const schemaOf = (object, leaf) =>
  object(
    GROUPS.map(
      (group) =>
        `${group}: ${object(Object.entries(KEYS).map(([key, [type]]) => `${key}: ${leaf(type, variableOf(group, key))}`))}`,
    ),
  );
const zodObject = (entries) => `z.object({ ${entries.join(', ')} })`;
const COERCING = `const { z } = use('zod');
  const schema = ${schemaOf(zodObject, (type, variable) => (type === 'number' && variable ? 'z.coerce.number()' : `z.${type}()`))};`;
const NAMES = JSON.stringify(GROUPS.flatMap((group) => MARKED.map((key) => [variableOf(group, key), group, key])));
const BY_HAND = `const { load } = use('js-yaml');
  const { readFileSync } = use('node:fs');
  const byHand = () => {
    const data = load(readFileSync(location, 'utf8'));
    for (const [name, group, key] of ${NAMES}) if (process.env[name]) data[group][key] = process.env[name];
    return schema.parse(data);
  };`;
const YAMLFOLD = `const { createConfig, validate } = use('yamlfold');
  const config = createConfig(location, { schema });
  validate(config);`;

const sources = {
  'yamlfold with zod': `const { z } = use('zod');
    const schema = ${schemaOf(zodObject, (type, variable) => `z.${type}()${variable ? `.meta({ env: '${variable}' })` : ''}`)};
    ${YAMLFOLD}`,
  'yamlfold with valibot': `const v = use('valibot');
    const schema = ${schemaOf(
      (entries) => `v.object({ ${entries.join(', ')} })`,
      (type, variable) => (variable ? `v.pipe(v.${type}(), v.metadata({ env: '${variable}' }))` : `v.${type}()`),
    )};
    ${YAMLFOLD}`,
  'js-yaml and zod by hand': `${COERCING} ${BY_HAND} const config = byHand();`,
  'zod-config': `${COERCING}
    const { loadConfigSync } = use('zod-config');
    const { yamlAdapter } = use('zod-config/yaml-adapter');
    const variables = { name: 'variables', read() {
      const data = {};
      for (const [name, group, key] of ${NAMES}) if (process.env[name]) (data[group] ??= {})[key] = process.env[name];
      return data;
    } };
    const config = loadConfigSync({ schema, adapters: [yamlAdapter({ path: location }), variables] });`,
  '@nestjs/config': `${COERCING} ${BY_HAND}
    const { ConfigModule, ConfigService } = use('@nestjs/config');
    const { providers } = await ConfigModule.forRoot({ load: [byHand] });
    const service = new ConfigService(providers.find(({ useFactory }) => useFactory === byHand).useFactory());
    const config = Object.fromEntries(${JSON.stringify(GROUPS)}.map((name) => [name, service.get(name)]));`,
  'convict with a schema': `const loaded = use('convict');
    const convict = loaded.default ?? loaded;
    convict.addParser({ extension: 'yaml', parse: (use('js-yaml')).load });
    const schema = ${schemaOf(
      (entries) => `{ ${entries.join(', ')} }`,
      (type, variable) =>
        `{ format: ${type[0].toUpperCase() + type.slice(1)}, default: null${variable ? `, env: '${variable}'` : ''} }`,
    )};
    const config = convict(schema).loadFile(location).validate({ allowed: 'strict' }).getProperties();`,
};

export const SERVICE_CONTENDERS = Object.fromEntries(
  Object.entries(sources).map(([name, source]) => [name, `${source}\nconst read = (name) => valueOf(config[name]);`]),
);
export const serviceFiles = { 'service/config.yaml': toYaml(values, 1) };
export const SERVICE = {
  location: 'service/config.yaml',
  names: GROUPS,
  sum: checksum(expected),
  valueOf: String(checksum),
  contenders: Object.keys(sources),
  environment: { ...ENVIRONMENT, HTTP_PORT: '8080', DATABASE_PASSWORD: 'from-the-deploy', CACHE_HOST: 'cache.local' },
};
