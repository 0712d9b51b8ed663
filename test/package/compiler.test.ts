import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { problemsOf, programOf, STRICT } from '../support/compile.js';
import { project } from '../support/project.js';

const object = (count, prefix, inner) =>
  `z.object({${Array.from({ length: count }, (_, n) => `${prefix}${n}: ${inner}`)}})`;

// The compiler's count of type instantiations stands in for time, which a test should not measure.
it('types a schema of 2,000 leaves without walking all its paths', () => {
  const dir = project({
    'main.ts': `import { createConfig } from 'yamlfold';
      import { z } from 'zod';
      export const config = createConfig('conf', { schemas: { big: ${object(20, 'a', object(10, 'b', object(10, 'c', 'z.number()')))} } });
      export const port: number = config.big.a1.b2.c3 + config.get('big.a19.b9.c9');
      config.runtime.big.a3.b3.c3 = 1;
      // @ts-expect-error
      config.get('big.a19.b9.c10');`,
  });
  const program = programOf([join(dir, 'main.ts')]);
  expect(problemsOf(program)).toEqual([]);
  expect(program.getInstantiationCount()).toBeLessThan(500_000);
});

it('completes paths in an editor', () => {
  const text = `import { createConfig } from 'yamlfold';
    createConfig<{ db: { port: number; user: { pass: string } } }>('conf').get('db.`;
  const file = join(project({ 'main.ts': `${text}');` }), 'main.ts');
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '0',
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ''),
    getCompilationSettings: () => STRICT,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  expect(service.getCompletionsAtPosition(file, text.length, {}).entries.map(({ name }) => name)).toEqual([
    'db.port',
    'db.user',
  ]);
});

it('lets a library that emits declarations export its config and sections', () => {
  const dir = project({
    'main.ts': `import { createConfig, snapshot } from 'yamlfold';
      import { z } from 'zod';
      export const config = createConfig('conf', { schemas: { db: z.object({ user: z.object({ pass: z.string() }) }) } });
      export const { db, runtime } = config;
      export const copy = snapshot(db);
      export const untyped = createConfig('conf');`,
  });
  expect(problemsOf(programOf([join(dir, 'main.ts')], { declaration: true }))).toEqual([]);
});
