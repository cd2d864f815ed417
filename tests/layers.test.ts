import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';

/** Each row imports only from the rows below it. */
const LAYERS = [
  ['cli.ts'],
  ['command'],
  ['app.ts'],
  ['wire-library.ts'],
  ['http'],
  ['web', 'kobo'],
  ['delivery'],
  ['catalog', 'settings'],
  ['shelves'],
  ['wanted', 'enrich', 'users'],
  ['aggregate'],
  ['poller', 'proxy', 'search'],
  ['metrics'],
  ['upstream'],
  ['store'],
  ['config', 'pagination', 'demo'],
  ['opds', 'base'],
];

const files = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'));
const imports = files.flatMap((file) =>
  [
    ...readFileSync(join('src', file), 'utf8').matchAll(/(?:from |import\(|require\()'([^']+)'/g),
  ].map(([, name]) => ({
    file,
    library: name.startsWith('.') ? '' : name,
    target: name.startsWith('.') ? join(dirname(file), name).replace(/\.js$/, '.ts') : undefined,
  })),
);
const ownImports = imports.filter(({ target }) => target);

const layerOf = (file) => file.split('/')[0];
const rowOf = (file) => LAYERS.findIndex((row) => row.includes(layerOf(file)));

it('has a row for every folder', () => {
  expect(files.filter((file) => rowOf(file) < 0)).toEqual([]);
});

it('imports only from the rows below', () => {
  const upwards = ownImports.filter(
    ({ file, target }) => layerOf(file) !== layerOf(target) && rowOf(target) <= rowOf(file),
  );
  expect(upwards.map(({ file, target }) => `${file} → ${target}`)).toEqual([]);
});

it('has no cycle between neighbouring folders, at any depth', () => {
  const edges = ownImports.flatMap(({ file, target }) =>
    neighbours(dirname(file), dirname(target)),
  );
  expect(onCycles(edges)).toEqual([]);
});

it('has no cycle between files, not even of types', () => {
  expect(onCycles(ownImports.map(({ file, target }) => [file, target]))).toEqual([]);
});

/** The edges that are left when all loose ends are cut off. */
function onCycles(all) {
  let edges = all;
  for (let before = Infinity; edges.length < before; ) {
    before = edges.length;
    const [starts, ends] = [0, 1].map((side) => new Set(edges.map((edge) => edge[side])));
    edges = edges.filter(([from, to]) => ends.has(from) && starts.has(to));
  }
  return [...new Set(edges.map((edge) => edge.join(' → ')))];
}

/** The two folders at which these paths part, unless one holds the other. */
function neighbours(...paths) {
  const [from, to] = paths.map((path) => (path === '.' ? [] : path.split('/')));
  const fork = from.findIndex((name, at) => at < to.length && name !== to[at]);
  return fork < 0 ? [] : [[from, to].map((names) => names.slice(0, fork + 1).join('/'))];
}

it('pins each library whose inner files it loads, as any release may move them', () => {
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const inner = imports.flatMap(({ library }) => /^([^/]+)\/lib\//.exec(library)?.[1] ?? []);
  expect(inner).toContain('undici');
  expect(inner.filter((name) => !/^\d/.test(dependencies[name]))).toEqual([]);
});

it.each([
  [/^express$/, 'http'],
  [/^undici$/, 'upstream'],
  [/keyv|^pg$|^sqlite3$/, 'store'],
  [/^flexsearch$/, 'search'],
  [/^(fast-xml-parser|xmlbuilder2)/, 'opds'],
  [/^prom-client$/, 'metrics'],
])('keeps %s in %s/', (pattern, layer) => {
  const users = imports.filter(({ library }) => pattern.test(library));
  expect([...new Set(users.map(({ file }) => layerOf(file)))]).toEqual([layer]);
});
