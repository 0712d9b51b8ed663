// A config that needs no file. One declaration gives each key its type, default, variable, secrecy and documentation.
// `npx yamlfold docs --config examples/schema-first.js --out examples/schema-first.md` writes the page beside this file.
import { createConfig } from 'yamlfold';
import { byteSize, duration } from 'yamlfold/zod';
import { z } from 'zod';

export const App = z.strictObject({
  port: z.int().default(8080).meta({ env: 'PORT', description: 'The port that the shop listens on.' }),
  logLevel: z.enum(['debug', 'info', 'warn']).default('info').meta({ env: 'LOG_LEVEL' }),
  payments: z
    .object({
      apiKey: z
        .string()
        .meta({ env: ['PAYMENTS_KEY', 'LEGACY_PAYMENTS_KEY'], description: "From the provider's console." }),
      timeout: duration().prefault('15s').meta({ env: 'PAYMENTS_TIMEOUT' }),
      sandbox: z.boolean().optional().meta({ deprecated: true, deprecationMessage: 'use a test key' }),
    })
    .describe('The payment provider.'),
  uploads: z.object({
    maxSize: byteSize().prefault('5MiB').meta({ env: 'MAX_UPLOAD', description: 'The largest picture.' }),
  }),
});

export const config = createConfig('shop.yaml', { schema: App, optional: true });
