// Config as an application has it: 40 top-level keys, long comments, a PEM block, an overlay and a mapping of 100 variables.
import { isMapping, range, toYaml } from './text.js';

const SERVICES = `http auth database cache queue mail storage search billing shipping catalog reviews images exports reports
  webhooks metrics tracing logging sessions captcha geocoding invoices scheduler uploads notifications audit backups`;

const PEM = [
  '-----BEGIN CERTIFICATE-----',
  ...range(18).map((line) => Buffer.from(`line ${line} of a made-up certificate `.padEnd(48, '*')).toString('base64')),
  '-----END CERTIFICATE-----\n',
].join('\n');

const service = (name, index) => ({
  enabled: index % 3 > 0,
  url: `https://${name}.internal.example.com:${8000 + index}/v1`,
  timeoutMs: 1000 * (index + 1),
  ...(index % 2 === 0 && { account: { user: `${name}-service`, password: 'change-me' } }),
  ...(index % 3 === 0 && { retry: { attempts: 3, factor: 1.5, statusCodes: [502, 503, 504] } }),
  ...(index % 4 === 0 && { pool: { min: 2, max: 10 }, regions: ['eu-west', 'us-east'], proxy: null }),
  ...(index === 1 && { certificate: PEM }),
});
const services = SERVICES.split(/\s+/).map((name, index) => [name, service(name, index)]);

const base = {
  name: 'shop',
  host: '0.0.0.0',
  port: 3000,
  publicUrl: 'https://shop.example.com',
  trustProxy: false,
  workers: 4,
  locale: 'en-GB',
  timeZone: 'Europe/London',
  currency: 'GBP',
  supportAddress: 'help@example.com',
  allowedOrigins: ['https://shop.example.com', 'https://admin.example.com'],
  admins: [{ name: 'operations', teams: ['platform', 'support'] }],
  ...Object.fromEntries(services),
};
const overlay = {
  trustProxy: true,
  ...Object.fromEntries(services.slice(0, 8).map(([name]) => [name, { url: `https://${name}.example.com` }])),
};

const constantCase = (key) => key.replace(/[A-Z]/g, '_$&').toUpperCase();
const mapping = {};
const leavesOf = (value, keys = []) =>
  isMapping(value) ? Object.entries(value).flatMap(([key, child]) => leavesOf(child, [...keys, key])) : [[keys, value]];
for (const [keys, value] of leavesOf(base).slice(0, 100)) {
  const __name = keys
    .map(constantCase)
    .join('_')
    .replace(/^[^_]+$/, 'SERVER_$&');
  const parent = keys.slice(0, -1).reduce((above, key) => (above[key] ??= {}), mapping);
  parent[keys.at(-1)] = typeof value === 'string' ? __name : { __name, __format: 'json' };
}

const toJson = (value) => JSON.stringify(value, null, 2);

export const applicationFiles = {
  'app-yaml/default.yaml': toYaml(base, 2),
  'app-yaml/production.yaml': toYaml(overlay, 1),
  'app-yaml/custom-environment-variables.yaml': toYaml(mapping, 1),
  'app-json/default.json': toJson(base),
  'app-json/production.json': toJson(overlay),
  'app-json/custom-environment-variables.json': toJson(mapping),
  'app/config.yaml': toYaml(base, 2),
  'app/config.local.yaml': toYaml(overlay, 1),
};

/** Three values come from variables, which are set in both spellings, among 100 that are for other programs. */
export const ENVIRONMENT = {
  ...Object.fromEntries(range(100).map((index) => [`PLATFORM_SETTING_${index}`, `/opt/platform/setting-${index}`])),
  NODE_ENV: 'production',
  ...{ SERVER_PORT: '8080', DATABASE_ACCOUNT_PASSWORD: 'from-the-deploy', HTTP_POOL_MAX: '50' },
  ...{ APP_PORT: '8080', APP_DATABASE__ACCOUNT__PASSWORD: 'from-the-deploy', APP_HTTP__POOL__MAX: '50' },
};

/** A number that changes with any value of a config. The contenders get its source text. */
export function checksum(value) {
  if (typeof value === 'object' && value !== null)
    return Object.values(value).reduce((sum, each) => sum + checksum(each), 0);
  return typeof value === 'number' ? value : String(value).length;
}

const expected = structuredClone(base);
for (const [key, value] of Object.entries(overlay))
  expected[key] = isMapping(value) ? { ...expected[key], ...value } : value;
[expected.port, expected.database.account.password, expected.http.pool.max] = [8080, 'from-the-deploy', 50];

export const APPLICATION = { names: Object.keys(base), sum: checksum(expected) };
