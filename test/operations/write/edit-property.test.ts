import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Document, isCollection, isScalar, parseDocument, visit } from 'yaml';
import { createConfig, dump, edit, flatten, snapshot } from 'yamlfold';
import { tempDir, write } from '../../support/jail.js';

const numRuns = Number(process.env.FUZZ_RUNS ?? 500);
const tricky = [
  '',
  ' ',
  'true',
  '1.0',
  '~',
  'a: b',
  '#x',
  'a #b',
  '*x',
  '- x',
  '<<',
  '---',
  'a\nb',
  'a\n',
  ' a\n b\n\n',
  '\n',
  '"',
  "'",
  '[',
  ', ',
  '\t',
  '\r',
  'é',
];
const text = fc.oneof(
  fc.constantFrom(...tricky),
  fc.string({ unit: fc.constantFrom(...tricky, 'w'), maxLength: 4 }),
  fc.string({ unit: 'binary', maxLength: 4 }),
);
const scalar = fc.oneof(text, fc.integer(), fc.double(), fc.boolean(), fc.constantFrom(null, 2n ** 70n));
const valuesOf = (leaf, key) =>
  fc.letrec((tie) => ({
    any: fc.oneof({ maxDepth: 3 }, leaf, tie('map'), fc.array(tie('any'), { maxLength: 3 })),
    map: fc.dictionary(key, tie('any'), { maxKeys: 3, noNullPrototype: true }),
  }));
const word = fc.constantFrom('a', 'b', 'c', 'd');
const values = valuesOf(scalar, fc.oneof(word, text));
const tame = valuesOf(
  fc.oneof(fc.constantFrom('w', 'two words', 'a\nb\n', 'a\n\n', 'x: y', '', null), fc.nat(99)),
  word,
);

/** YAML for `data` with styles, comments and blank lines picked by `choices`. */
function styled(data, choices) {
  const pick = (list) => list[choices.next().value % list.length];
  const document = new Document(data);
  let count = 0;
  visit(document, (key, node) => {
    if (isCollection(node)) node.flow = pick([false, false, true]);
    if (isScalar(node) && typeof node.value === 'string')
      node.type = pick(['PLAIN', 'PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', key === 'key' ? 'PLAIN' : 'BLOCK_LITERAL']);
    if (isScalar(node) && key !== 'key' && pick([true, false, false])) node.comment = ` note${count++}.`;
    if (isScalar(node) && key !== 'value' && pick([true, false, false, false]))
      Object.assign(node, { commentBefore: ` above${count++}.`, spaceBefore: pick([true, false]) });
  });
  const yaml = document.toString({ indent: pick([2, 4]), indentSeq: pick([true, false]), nullStr: 'null' });
  return yaml.replaceAll('\n', pick(['\n', '\r\n']));
}

/** The lines of `before` that `after` does not have. */
function lostLines(before, after) {
  const kept = after.split('\n');
  return before.split('\n').filter((line) => !kept.includes(line) || !kept.splice(kept.indexOf(line), 1));
}

it('makes the edit that plain data would take, and leaves the lines around it', () => {
  const dir = tempDir();
  const load = () => snapshot(createConfig(dir).db);
  const step = fc.record({
    kind: fc.constantFrom('set', 'add', 'delete'),
    leaf: fc.nat(),
    depth: fc.nat(),
    value: values.any,
  });
  const property = fc.property(
    tame.map,
    fc.infiniteStream(fc.nat()),
    fc.array(step, { minLength: 1, maxLength: 3 }),
    (inner, choices, steps) => {
      const yaml = styled({ first: 1, ...inner, last: 1 }, choices);
      // The yaml package prints some mixtures of styles in a form that it cannot read.
      fc.pre(parseDocument(yaml).errors.length === 0);
      write(dir, { 'db.yaml': yaml });
      for (const { kind, leaf, depth, value } of steps) {
        const before = readFileSync(join(dir, 'db.yaml'), 'utf8');
        const data = load();
        const leaves = flatten(data);
        if (leaves.length === 0) return;
        const [whole] = leaves[leaf % leaves.length];
        const keys = whole.slice(0, 1 + (depth % whole.length));
        const parent = keys.slice(0, -1).reduce((each, key) => each[key], data);
        if (kind === 'add') keys[keys.length - 1] = Array.isArray(parent) ? parent.length : 'added';
        const key = keys.at(-1);
        const old = parent[key];
        if (kind !== 'delete')
          Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
        else if (Array.isArray(parent)) parent.splice(key, 1);
        else delete parent[key];

        const change = (file) => (kind === 'delete' ? file.delete(keys) : file.set(keys, value));
        expect(
          () => edit(createConfig(dir), 'db', change, { to: 'base' }),
          `${kind} ${keys} ${JSON.stringify(String(value))} in\n${before}`,
        ).not.toThrow();
        expect(load()).toEqual(data);
        const after = readFileSync(join(dir, 'db.yaml'), 'utf8');
        const isOneLine =
          old === undefined || ((typeof old !== 'object' || old === null) && !String(old).includes('\n'));
        // A neighbour may gain a comma, a block scalar has a line above it, and a parent may be left as `{}`.
        if (isOneLine)
          expect(lostLines(before, after).length, `${before}\n=>\n${after}`).toBeLessThanOrEqual(
            { add: 1, set: 2, delete: 3 }[kind],
          );
        if (isOneLine && kind !== 'delete') expect(after.match(/# \w+\d+\./g)).toEqual(before.match(/# \w+\d+\./g));
        if (old === undefined) expect(isSubsequence(before, after), `${before}\n=>\n${after}`).toBe(true);
      }
    },
  );
  fc.assert(property, { seed: 5, numRuns });
});

function isSubsequence(short, long) {
  let at = 0;
  for (const char of long.split('')) if (char === short[at]) at++;
  return at === short.length;
}

it('dumps any value so that it loads again', () => {
  const dir = tempDir();
  const options = fc.record({
    indent: fc.integer({ min: 1, max: 8 }),
    indentSeq: fc.boolean(),
    lineWidth: fc.constantFrom(0, 10, 80),
    sortKeys: fc.boolean(),
  });
  const property = fc.property(values.map, options, fc.constantFrom('1.1', '1.2'), (value, style, version) => {
    write(dir, { 'db.yaml': dump(value, style) });
    expect(snapshot(createConfig(dir, { yaml: { version } }).db)).toEqual(value);
  });
  fc.assert(property, { seed: 5, numRuns });
});
