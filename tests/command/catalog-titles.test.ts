import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { withCatalogTitles } from '../../src/command/catalog-titles.js';
import { loadConfig } from '../../src/config/load-config.js';
import { context } from '../store/open.js';
import { atom, book, folder, staticSource } from '../support/static-source.js';
import { tempDir } from '../support/temp-dir.js';

async function namesOf(remembered = []) {
  const { origin } = await staticSource({
    '/': atom(book('Emma'), 'Catalog in /').replace('urn:static', '/'),
    '/tree/': atom(folder('Austen/', 'Austen/?opds'), ''),
    '/flat/': atom(book('Emma.epub'), ''),
    '/opds': atom(book('Emma'), 'Attic'),
  });
  const dir = tempDir();
  const urls = ['/', '/tree/?opds', '/flat/?opds', '/opds'].map((path) => origin + path);
  const { config } = loadConfig({ urls, env: {}, cwd: dir, home: dir });
  writeFileSync(join(dir, 'titles.json'), JSON.stringify(remembered));
  const { sources } = await withCatalogTitles({ ...config, storage: { dir } }, context);
  return sources.map(({ name }) => name);
}

describe('a source given by URL alone', () => {
  it('is named by its title, or for its program if it only shows directories', async () => {
    expect(await namesOf()).toEqual(['dir2opds', 'copyparty', 'copyparty (2)', 'Attic']);
  });

  it('keeps the name that it was once given', async () => {
    const names = await namesOf(['Catalog in /', '', null, 'Cellar']);
    expect(names).toEqual(['Catalog in /', 'Catalog 2', 'copyparty', 'Cellar']);
  });
});
