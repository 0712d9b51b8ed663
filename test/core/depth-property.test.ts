// A tree as a whole file behaves as the same tree does in a section's own file, which is one level down.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createConfig, dump, edit, explain, flatten, redacted, reload, snapshot, validate } from 'yamlfold';
import { tempDir, write } from '../support/jail.js';
import { outcomeOf, seeded } from '../support/seeded.js';

const key = fc.constantFrom('host', 'password', 'logFile', 'broker', 'maxSize', 'login');
const scalar = fc.oneof(fc.nat(99), fc.boolean(), fc.constantFrom('text', 'tcp://a:1', 'SHARED'));
const mapping = (value, keys = key) => fc.dictionary(keys, value, { minKeys: 1, noNullPrototype: true });
const leaf = fc.oneof({ weight: 4, arbitrary: scalar }, fc.array(fc.nat(9), { minLength: 1, maxLength: 2 }));
const tree = mapping(fc.oneof(leaf, mapping(fc.oneof(leaf, mapping(leaf)))));
const overlay = fc.option(mapping(leaf, fc.oneof(key, fc.constantFrom('hots', 'max_size', 'brokre'))), {
  nil: undefined,
  freq: 2,
});
const pick = fc.tuple(fc.nat(), fc.nat(1), fc.constantFrom('7', 'on', 'tcp://b:2', '', '{"host":"b"}'));

/** The first SHARED is an anchor, and the others are its aliases. */
function toYaml(value) {
  let count = 0;
  return dump(value).replace(/SHARED/g, () => (count++ === 0 ? '&s shared-text' : '*s'));
}

function observe(above, { base, local, variables, files, edits, next }) {
  const chosen = ([index, shorter, text]) => {
    const leaves = flatten(base);
    const [keys] = leaves[index % leaves.length];
    const at = keys.slice(0, Math.max(keys.length - shorter, 1));
    // Other text for a mapping is a warning at the top and an error below it, as the manual says.
    const value = at.reduce((parent, each) => parent[each], base);
    return [[...above, ...at], value.constructor === Object ? '{"host":"b"}' : text];
  };
  const nameOf = (keys) => `APP_${keys.map((each) => String(each).replace(/[A-Z]/, '_$&').toUpperCase()).join('__')}`;
  const dir = tempDir({
    'conf/x.yaml': toYaml(base),
    ...(local && { 'conf/x.local.yaml': toYaml(local) }),
    ...Object.fromEntries(files.map(chosen).map(([keys, text]) => [`s/${keys.join('.')}`, text])),
  });
  const warnings = [];
  const config = createConfig(join(dir, above.length === 0 ? 'conf/x.yaml' : 'conf'), {
    env: {
      prefix: 'APP',
      source: Object.fromEntries(variables.map(chosen).map(([keys, text]) => [nameOf(keys), text])),
    },
    secretsDir: join(dir, 's'),
    onWarning: ({ issues }) => warnings.push(...issues),
  });

  const neutral = (found) =>
    JSON.parse(
      JSON.stringify(found)
        .replaceAll(dir, '')
        .replace(/(?<=["/ ])x\.(?!local|yaml)|(?<=APP_)X__/g, ''),
    );
  const sorted = (list) => neutral(list).sort((a, b) => a.path.localeCompare(b.path));
  const state = () =>
    outcomeOf(() => {
      validate(config);
      const value = snapshot(above.length === 0 ? config : config.x);
      return [value, redacted(config, above), sorted(explain(config, above)), sorted(warnings.splice(0))];
    });

  const seen = [state()];
  if (seen[0].code) return seen;
  for (const [[name, ...inner]] of edits.map(chosen)) {
    seen.push(
      outcomeOf(() => edit(config, name, (file) => file.set(inner, 5), { to: 'base' })),
      state(),
    );
  }
  // The top level keeps its keys, since a variable cannot add one there.
  write(dir, { 'conf/x.yaml': toYaml({ ...base, ...next }) });
  return [...seen, outcomeOf(() => sorted(reload(config))), state()];
}

it('gives the same values, origins, redaction, warnings and changes at any depth', () => {
  const few = fc.array(pick, { maxLength: 2 });
  const next = mapping(leaf, fc.constantFrom('fresh', 'other'));
  const property = fc.property(
    fc.record({ base: tree, local: overlay, variables: few, files: few, edits: few, next }),
    (given) => {
      const { base, local = {} } = given;
      // An overlay that makes a scalar of a mapping would leave a variable nothing to match.
      fc.pre(Object.keys(local).every((name) => typeof base[name] !== 'object'));
      expect(observe([], given)).toEqual(observe(['x'], given));
    },
  );
  fc.assert(property, seeded(150));
});
