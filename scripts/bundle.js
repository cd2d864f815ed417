// Node takes twice as long, and 15 MB more, to load a thousand small modules than a few large ones.
// So the command and its workers run from dist/bundle/. The rest of dist/ stays as tsc wrote it.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join, posix } from 'node:path';

/** Two levels down like src/base/version.ts, which reads package.json by a relative path. */
const FOLDER = 'dist/bundle';
/** Compiled code, and libraries that are loaded only when their feature is used. */
const LEFT_OUT = ['sqlite3', 'pg', '@keyv/postgres', 'nodemailer', 'pino-pretty', 'chardet'];
/** CommonJS libraries ask for Node's own modules by `require`. */
const REQUIRE =
  "import { createRequire as requireFrom } from 'node:module';" +
  'const require = requireFrom(import.meta.url);';

export function bundle() {
  const { bin, imports, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = [...Object.values(bin), ...Object.values(imports)];
  // Not imported at the top, since it may only just have been installed.
  const { metafile } = createRequire(import.meta.url)('esbuild').buildSync({
    entryPoints: entries.map((entry) => `./${entry}`),
    entryNames: '[name]',
    outdir: FOLDER,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: [...LEFT_OUT, ...Object.keys(optionalDependencies)],
    banner: { js: REQUIRE },
    // Names stay, so that a stack trace can be read.
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    metafile: true,
  });
  for (const file of Object.keys(metafile.outputs)) escapeNonAscii(file);
  writeFileSync(join(FOLDER, 'LICENSES.txt'), licencesOf(Object.keys(metafile.inputs)));
  for (const entry of entries) {
    const target = posix.relative(posix.dirname(entry), `${FOLDER}/${basename(entry)}`);
    writeFileSync(entry, `#!/usr/bin/env node\nimport './${target}';\n`);
  }
}

/**
 * V8 keeps a file's text, at two bytes a character if any is beyond Latin-1. esbuild leaves such
 * characters in regular expressions and tagged templates.
 */
function escapeNonAscii(file) {
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(file, readFileSync(file, 'utf8').replace(/(?<!\\)[\x80-\uffff]/g, escaped));
}

function licencesOf(inputs) {
  const packages = inputs.flatMap(
    (path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return [...new Set(packages)].map(licenceOf).sort().join('\n\n');
}

function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8'));
  return [`== ${name} ${version} (${license}) ==`, ...texts].join('\n\n');
}
